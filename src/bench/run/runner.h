/* Tests one part: runs a plan on an open device, judges the results and logs them.
 * It blocks, and calls its callbacks on the calling thread. */
#pragma once

#include "bench/plan/plan.h"
#include "hw/instruments/generator.h"
#include "result/run.h"

/* What the operator notes about a run. Strings may be NULL. */
typedef struct {
    const char *serial;
    const char *lot;
    const char *operator_name;
    const char *station; /* NULL: the host's name */
    const char *note;
    double temperature_c; /* NAN when not noted */
    double supply_v;
} AfeRunLabels;

#define AFE_RUN_LABELS_INIT ((AfeRunLabels){.temperature_c = NAN, .supply_v = NAN})

/* Reads the two as people type them: "23.5" or "23.5 °C", "3.3" or "3.3 V". NULL leaves one alone.
 */
gboolean afe_run_labels_set_conditions(AfeRunLabels *labels, const char *temperature,
                                       const char *supply, GError **error);

/* `fraction` rises from 0 to 1. `activity` is translated: "Linearity, channel red". */
typedef void (*AfeProgressFunc)(double fraction, const char *activity, gpointer user_data);

typedef struct {
    AfeRunLabels labels;
    const char *generator;    /* as for afe_generator_open() */
    const char *db_path;      /* the run log; NULL for the default one */
    AfePromptFunc prompt;     /* needed for the manual generator */
    AfeProgressFunc progress; /* may be NULL */
    gpointer user_data;       /* for both */
    double distortion_dbc;    /* the generator's largest harmonic; 0: as it states */
    const char *meter;        /* as for afe_multimeter_open(), or NULL */
    const char *psu;          /* for a device that is still to open, or NULL */
    gboolean powers_down;     /* a device with a supply is closed before the run is logged */
    const char *command; /* gets the logged run's JSON, as for afe_command_line_run(); or NULL */
    double command_timeout_s; /* 0: the plan's */
} AfeRunOptions;

#define AFE_RUN_OPTIONS_INIT ((AfeRunOptions){.labels = AFE_RUN_LABELS_INIT})

/* Returns the run only once it is in the log. A cancelled run comes back with the verdict aborted,
 * and one that a device or generator fault ended with the verdict error; `message` says why.
 * The chip's registers are restored and the generator is switched off in every case.
 *
 * NULL means that there is no verdict: the request was bad or the plan bars the part
 * (AFE_ERROR_INPUT), or the log could not be written (AFE_ERROR_STORAGE). */
AfeRun *afe_runner_test_part(AfeDevice *device, const AfePlan *plan, const AfeRunOptions *options,
                             GCancellable *cancellable, GError **error);

/* The same for the part that has just been put in: powers it, opens the device, and closes it.
 * A device that does not open is logged as the part's error, unless the request was at fault.
 * `unclosed` takes a failure to close that came after the run was logged. */
AfeRun *afe_runner_test_socket(const AfeChip *chip, const AfeDeviceOptions *where,
                               const AfePlan *plan, const AfeRunOptions *options,
                               GCancellable *cancellable, GError **unclosed, GError **error);

/* Logs a part whose device did not even open, because of `cause`, and returns that run. A short
 * circuit fails it. */
AfeRun *afe_runner_log_failure(const AfeChip *chip, const char *device_name, const AfePlan *plan,
                               const AfeRunOptions *options, const GError *cause, GError **error);
