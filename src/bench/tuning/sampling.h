/* Signal and noise against the sampling instants, under steady light. */
#pragma once

#include "hw/device.h"
#include "result/plot.h"

#define AFE_MAX_INSTANTS 64

/* One instant moves, in shares of a pixel. A point at which the line clips has NAN. */
typedef struct {
    guint count;
    double at[AFE_MAX_INSTANTS];
    double signal_lsb[AFE_MAX_INSTANTS]; /* the active pixels' mean above black */
    double noise_lsb[AFE_MAX_INSTANTS];  /* their rms change from line to line, over √2 */
    guint best; /* the middle of the widest stretch of full signal and low noise */
} AfeInstantSweep;

typedef struct {
    AfeInstantSweep video;
    AfeInstantSweep reset; /* at the best video instant; empty if it cannot move by itself */
    AfeSensorSettings best;
    gboolean simulated;
} AfeSamplingSweep;

/* Leaves the device's settings as they were. Too little light is AFE_ERROR_INCONCLUSIVE. */
gboolean afe_sampling_sweep(AfeDevice *device, AfeSamplingSweep *sweep, GCancellable *cancellable,
                            GError **error);

/* Two AfePlot: the signal and the noise. */
GPtrArray *afe_sampling_plots(const AfeSamplingSweep *sweep);
/* The best instants as --sample-at takes them. */
char *afe_sampling_format(const AfeSamplingSweep *sweep);
