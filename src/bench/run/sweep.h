/* One measurement against one register field. */
#pragma once

#include "bench/run/runner.h"

/* The name of a sweep's curves, one a channel. */
#define AFE_SWEEP_CURVE "sweep"
/* And of those that hold its points' uncertainties. */
#define AFE_SWEEP_UNCERTAINTY_CURVE "sweep_uncertainty"

/* In place of a field: the supply voltage, with its ends in volts and its step in millivolts. */
#define AFE_SWEEP_SUPPLY "supply"

typedef struct {
    const char *measurement; /* one of afe_sweep_measurements() */
    const char *field;       /* a field's name */
    const char *from;        /* values as afe_field_parse() reads them; NULL: the field's ends */
    const char *to;
    guint step;                  /* in codes; 0 chooses one that gives at most 33 points */
    const char *channel;         /* NULL: the field's own channel, or else all */
    const char *const *settings; /* "REG=VALUE" conditions, NULL-terminated; or NULL */
    gsize samples;               /* a point and channel; 0 for the default */
} AfeSweep;

/* The names of the measurements that can be swept. */
GStrv afe_sweep_measurements(void);

/* Whether a sweep may move this field. */
gboolean afe_sweep_accepts_field(const AfeField *field);

/* Measures, logs and returns as afe_runner_test_part() does. No limit applies, so the verdict is
 * none, or inconclusive when no point could be measured. A cancelled sweep keeps its points. */
AfeRun *afe_sweep_run(AfeDevice *device, const AfeSweep *sweep, const AfeRunOptions *options,
                      GCancellable *cancellable, GError **error);
