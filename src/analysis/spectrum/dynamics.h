/* From a power spectrum to the dynamic figures. Private to the analysis layer. */
#pragma once

#include "analysis/core/stats.h"
#include "analysis/spectrum/fft.h"
#include "analysis/spectrum/residue.h"
#include "analysis/spectrum/spectrum.h"

typedef struct {
    gsize length;
    guint64 blocks;
    double *power; /* |bin|², summed over the blocks */
    AfeWindowFacts window;
    AfeStats stats;
    guint64 at_rail[2]; /* samples at code 0, and at the top code */
    AfeResidue residue; /* also of what is left at a record's end */
} AfePeriodogram;

/* `periodogram->power` is changed while this runs, and then restored. */
AfeDynamics *afe_dynamics_new(AfePeriodogram *periodogram, guint bits);
