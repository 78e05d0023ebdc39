/* The noise test's results for a file. */
#pragma once

#include "analysis/noise/noise.h"
#include "io/capture/info.h"
#include "result/run.h"

typedef struct {
    AfeNoise *noise;
    const char *name;          /* or NULL */
    const AfeChannel *channel; /* whose gain applies; NULL without a chip */
    double rate_hz;
} AfeDarkChannel;

/* Adds each channel's measurements and curves, and those further forms of its noise that the chip
 * limits. */
void afe_dark_report(const AfeDarkChannel *channels, guint count, const AfeFileInfo *info,
                     AfeRun *run);
