/* One channel under one set of registers. Changing a probe touches nothing; its registers are
 * written when it captures. Levels are in LSB on the converter's input, where code k covers k to
 * k + 1. */
#pragma once

#include "analysis/core/histogram.h"
#include "bench/run/rig-control.h"

typedef struct {
    AfeRig *rig;
    const AfeChannel *channel;
    AfeRegisters registers;
    gboolean driven; /* a generator's slow signal reaches it */
} AfeProbe;

/* The chip's defaults, the plan's settings, the "converter" set-up, `setup` (if not NULL and the
 * chip has it), the channel's selection, and the test's settings. A channel that this does not
 * reach gets the "sensor" set-up instead. */
gboolean afe_probe_init(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                        const char *setup, GError **error);
/* The same from one named set-up alone, at unit gain and zero offset. It is inconclusive when the
 * chip lacks the set-up, or the set-up leaves the channel out. */
gboolean afe_probe_init_from(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                             const char *setup, GError **error);

static inline double afe_probe_full_scale(const AfeProbe *probe)
{
    return ldexp(1, (int)probe->rig->chip->bits);
}

static inline const AfePath *afe_probe_path(const AfeProbe *probe)
{
    return afe_chip_path(probe->rig->chip, &probe->registers);
}

/* Nominal values under the probe's registers. */
double afe_probe_codes_per_v(const AfeProbe *probe);
double afe_probe_offset_lsb(const AfeProbe *probe, int steps); /* at the output, with its sign */
double afe_probe_offset_step_lsb(const AfeProbe *probe);

/* The offset DAC, in the signed steps of afe_field_to_steps(). */
int afe_probe_offset(const AfeProbe *probe);
int afe_probe_zero_offset(const AfeProbe *probe);
void afe_probe_offset_range(const AfeProbe *probe, int *min, int *max);
void afe_probe_set_offset(AfeProbe *probe, int steps); /* clamps */

/* This channel's samples a second; NAN if they are uneven, or before the first capture. */
double afe_probe_sample_rate_hz(const AfeProbe *probe);

/* Rests the inputs at the zero level of the probe's path. */
gboolean afe_probe_ground(AfeProbe *probe, GError **error);

/* Gets one unbroken record of the channel's samples. */
typedef void (*AfeRecordFunc)(const guint16 *samples, gsize count, gpointer user_data);

typedef struct {
    gsize samples; /* at least this many in all */
    gsize length;  /* of a record, unless the device's lines are too short for that */
    AfeRecordFunc func;
    gpointer user_data;
    gboolean whole_step; /* this capture is all that the present step does: report its progress */
} AfeRecordRequest;

/* The record length that a request for `length` will get. */
gsize afe_probe_record_length(const AfeProbe *probe, gsize length);

/* Lets the chip settle after a change, and drops each line's first pixels. */
gboolean afe_probe_capture(AfeProbe *probe, const AfeRecordRequest *request, GError **error);
AfeHistogram *afe_probe_histogram(AfeProbe *probe, gsize samples, GError **error);
/* Adds to a histogram. */
gboolean afe_probe_count(AfeProbe *probe, gsize samples, AfeHistogram *histogram, GError **error);

/* A steady level. The two uncertainties are at 95 %. */
typedef struct {
    AfeHistogramSummary codes;
    gboolean clipped;
    double level;      /* straightened by the converter's measured transfer curve */
    double scatter;    /* from noise, and from hum if it was measured */
    double resolution; /* and from quantisation */
} AfeLevelReading;

#define AFE_READING_SAMPLES 2048

/* One burst, which is enough for a search. It catches hum at any phase. */
gboolean afe_probe_read(AfeProbe *probe, gsize samples, AfeLevelReading *reading, GError **error);
/* For a result: the samples are spread over a mains period, as a multimeter's are. */
gboolean afe_probe_measure(AfeProbe *probe, gsize samples, AfeLevelReading *reading,
                           GError **error);

/* The change from one level to another. Its uncertainty adds the converter's INL to theirs. */
AfeEstimate afe_probe_rise(const AfeProbe *probe, const AfeLevelReading *from,
                           const AfeLevelReading *to);

/* Moves the offset DAC until the level is as near `target` as it gets. It may stay clipped. */
gboolean afe_probe_lift(AfeProbe *probe, double target, AfeLevelReading *reading, GError **error);

/* After that: how many steps the DAC can take the level down before noise reaches the rail. */
guint afe_probe_steps_below(const AfeProbe *probe, const AfeLevelReading *reading);
/* Takes the level down by some steps. */
void afe_probe_lower(AfeProbe *probe, int steps);
