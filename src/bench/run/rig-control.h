/* A device and a generator during one run, with what has been learnt about the part so far. */
#pragma once

#include "analysis/core/estimate.h"
#include "bench/run/judge.h"
#include "bench/run/runner.h"
#include "hw/instruments/meter.h"

/* The pin voltage that gives a code, as far as it has been measured. The chip file's zero level
 * and polarity are only where the search starts. */
typedef struct {
    const AfePath *path; /* what the rest belongs to */
    double zero_v;
    double scale; /* the measured slope over the nominal one, with the polarity as its sign */
    gboolean polarity_checked;
} AfeInputModel;

/* A converter's measured transfer curve, with which readings are straightened. */
typedef struct {
    double *centres;     /* by code, in LSB; NULL until linearity has been measured */
    double inl_lsb;      /* the largest INL, measured or else allowed */
    double residual_lsb; /* what may remain of it in a reading, at 95 % */
    double scale_error;  /* how far the end-point and best-fit slopes may differ, relative */
} AfeTransferCurve;

typedef struct {
    gboolean checked;        /* afe_dead_channel_check() has run */
    gboolean broken;         /* dead, or with a faulty data bit: its readings mean nothing */
    AfeEstimate codes_per_v; /* under the plain converter set-up; NAN until measured */
    double least_gain;       /* these three are in V/V, counted from unit gain; 0 until measured */
    double most_gain;        /* without the boost */
    double boost;
    double wander; /* the variance between bursts that their noise leaves, over recent readings */
    double zigzag; /* the same from their alternating sum alone, which mains hum does not reach */
    double wander_gain; /* the most codes per volt among those readings */
    guint readings;
} AfeChannelState;

typedef struct {
    AfeDevice *device;
    const AfeChip *chip;
    AfeGenerator *generator;
    const AfeGeneratorInfo *source;
    AfeMultimeter *meter; /* may be NULL */
    double supply_v;      /* what the device's supply was set to at the start; NAN without one */
    GCancellable *cancellable;
    const AfeRunOptions *options;
    const char *const *settings; /* the plan's own, or NULL */
    AfeRun *run;

    AfeStimulus stimulus; /* as last applied */
    gboolean has_stimulus;
    gboolean unsettled;    /* something changed since the last capture */
    double clock_hz;       /* as the last capture showed it; NAN if it is uneven, or before that */
    double record_start_s; /* of the record that a capture is handing out, on the device's clock */

    AfeInputModel input;
    AfeTransferCurve transfers[AFE_MAX_CHANNELS]; /* by converter */
    AfeChannelState channels[AFE_MAX_CHANNELS];

    char *activity;
    double step_start; /* the share of the whole run that the present step covers */
    double step_size;
    double reported;
} AfeRig;

/* One attempt at one test. */
typedef struct {
    AfeRig *rig;
    const AfePlanTest *test;
    AfeRun *results;
    guint effort;        /* multiplies record lengths; 1 at the first attempt */
    gboolean wants_more; /* set by a procedure when more samples would cure a problem */
    GArray *excuses;     /* AfeExcuse */
} AfeTrial;

/* Borrows everything. */
void afe_rig_init(AfeRig *rig, AfeDevice *device, AfeGenerator *generator,
                  const AfeRunOptions *options, AfeRun *run, GCancellable *cancellable);
void afe_rig_clear(AfeRig *rig);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeRig, afe_rig_clear)

/* These two do nothing when nothing changes. */
gboolean afe_rig_write(AfeRig *rig, const AfeRegisters *registers, GError **error);
gboolean afe_rig_apply(AfeRig *rig, const AfeStimulus *stimulus, GError **error);

/* Starts a step that covers `size` of the run from `start`. Takes `activity`. */
void afe_rig_begin_step(AfeRig *rig, double start, double size, char *activity);
/* `fraction` is of the present step. What is reported never goes back. */
void afe_rig_progress(AfeRig *rig, double fraction);

/* Adds the registers to the run, under a test's name or NULL. */
void afe_rig_record_registers(AfeRig *rig, const char *test, const AfeRegisters *registers);

/* The test's record length, or `fallback` if the plan names none, times the effort. */
gsize afe_trial_samples(const AfeTrial *trial, gsize fallback);

/* Adds a result. `channel` and `curve` may be NULL. */
AfeMeasurement *afe_trial_add(AfeTrial *trial, const char *name, const AfeChannel *channel,
                              AfeEstimate estimate, const char *curve);

/* Makes a value past the chip's limit inconclusive, with `cause` as its note, if some value from
 * `low` to `high` would not fail. A plan's limit takes no excuse. */
void afe_trial_excuse(AfeTrial *trial, AfeMeasurement *measurement, double low, double high,
                      const char *cause);

/* Gives a measurement a verdict that no limit changes, and its reason. */
void afe_measurement_rule(AfeMeasurement *measurement, AfeVerdict verdict, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Adds an independent relative uncertainty. */
static inline AfeEstimate afe_estimate_widen(AfeEstimate estimate, double relative)
{
    return (AfeEstimate){estimate.value, hypot(estimate.uncertainty, estimate.value * relative)};
}

/* The greatest less the least. */
AfeEstimate afe_estimate_spread(const AfeEstimate *estimates, guint count);
