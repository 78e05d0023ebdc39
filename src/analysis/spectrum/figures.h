/* From a power spectrum to the dynamic figures. Private to the analysis layer. */
#pragma once

#include "analysis/spectrum/dynamics.h"
#include "analysis/spectrum/periodogram.h"

/* `periodogram->power` is changed while this runs, and then restored. */
AfeDynamics *afe_periodogram_figures(AfePeriodogram *periodogram, guint bits);
