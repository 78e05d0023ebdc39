/* A logic analyser behind libsigrok, as a tap. */
#pragma once

#include "hw/device.h"
#include "hw/listen/tap.h"

#define AFE_SIGROK_DEMO "demo"

/* `argument` is "DRIVER[:key=value,…]". A build without libsigrok fails, and says so. */
AfeTap *afe_sigrok_open(const AfeChip *chip, const char *argument, const AfeDeviceOptions *options,
                        GError **error);
