/* Automatic exposure. */
#pragma once

#include "hw/device.h"

/* Sets the exposure at which the brightest pixels reach 80 % of saturation, be it the sensor's or
 * the converter's. A light that allows none is AFE_ERROR_INCONCLUSIVE. After any error the exposure
 * is as before. */
gboolean afe_exposure_find(AfeDevice *device, GCancellable *cancellable, GError **error);
