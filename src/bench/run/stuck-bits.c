/* Stuck data bits of a chip that cancels a slow signal. Its clamp level or offset DAC walks through
 * the low codes. For the rest, a fast sine changes enough between the two samples of a pixel to
 * overdrive the converter at the highest gain. */
#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/procedure.h"

#define LEVELS 37
#define LEVEL_SAMPLES 256
#define WAVE_SAMPLES 16384
/* Not a whole number, so that the samples fall on every phase. */
#define SAMPLES_PER_CYCLE 16.137
#define UNCLOCKED_HZ 47317.0
/* Of the room between the zero level and the nearer input limit. */
#define WAVE_REACH 0.8
/* So many samples on the last code are a rail, if the wave shows at least LEAST_CODES besides. */
#define RAIL_SHARE 0.1
#define LEAST_CODES 24
/* A clamp reaches a bit for certain if that is at most this share of its highest level. */
#define CLAMP_REACH 0.75

/* Masks of bits. */
typedef struct {
    guint all;
    guint seen_high;
    guint seen_low;
    guint due_high; /* a sound part has shown these high by now */
    guint due_low;
} Bits;

/* Returns how many different codes there are. */
static guint note_codes(Bits *bits, AfeHistogram *histogram)
{
    const guint64 *counts = afe_histogram_counts(histogram);
    guint codes = 0;
    for (guint code = 0; code <= bits->all; code++) {
        if (counts[code] == 0)
            continue;
        bits->seen_high |= code;
        bits->seen_low |= ~code & bits->all;
        codes++;
    }
    return codes;
}

static gboolean step_offset(AfeProbe probe, Bits *bits, GError **error)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(&probe, &min, &max);
    if (!afe_probe_ground(&probe, error))
        return FALSE;
    for (int i = 0; i < LEVELS; i++) {
        afe_probe_set_offset(&probe, min + (max - min) * i / (LEVELS - 1));
        g_autoptr(AfeHistogram) histogram = afe_probe_histogram(&probe, LEVEL_SAMPLES, error);
        if (!histogram)
            return FALSE;
        note_codes(bits, histogram);
    }
    /* Only a clamp says which codes it gives, whatever the part's own offsets. */
    if (probe.channel->offset_kind != AFE_OFFSET_CLAMP)
        return TRUE;
    double lowest = afe_probe_offset_lsb(&probe, min);
    double highest = afe_probe_offset_lsb(&probe, max);
    for (guint bit = 1; bit <= bits->all; bit <<= 1) {
        gboolean walked =
            bit <= CLAMP_REACH * (highest - lowest) && (highest - lowest) / (max - min) <= 1;
        bits->due_high |= walked ? bit : 0;
        bits->due_low |= walked || lowest < CLAMP_REACH * bit ? bit : 0;
    }
    return TRUE;
}

static gboolean overdrive(AfeProbe probe, Bits *bits, GError **error)
{
    AfeRig *rig = probe.rig;
    const AfePath *path = afe_probe_path(&probe);
    double room_v = fmin(path->zero_v - rig->chip->input_min_v, path->input_max_v - path->zero_v);
    double hz = afe_probe_sample_rate_hz(&probe) / SAMPLES_PER_CYCLE;
    AfeStimulus wave = {
        .kind = AFE_STIMULUS_SINE,
        .level_v = path->zero_v,
        .amplitude_vpp = 2 * WAVE_REACH * room_v,
        .frequency_hz = fmin(isnan(hz) ? UNCLOCKED_HZ : hz, 0.9 * rig->source->max_sine_hz),
    };
    if (!(room_v > 0))
        return TRUE;
    afe_probe_set_gain(&probe, afe_gain_point_extreme(&probe, TRUE).code);
    if (!afe_rig_apply(rig, &wave, error))
        return FALSE;
    g_autoptr(AfeHistogram) histogram = afe_probe_histogram(&probe, WAVE_SAMPLES, error);
    if (!histogram)
        return FALSE;
    AfeHistogramSummary codes = afe_histogram_summarise(histogram);
    const guint64 *counts = afe_histogram_counts(histogram);
    double rail = RAIL_SHARE * (double)codes.samples;
    if (note_codes(bits, histogram) < LEAST_CODES)
        return TRUE;
    bits->due_high |= (double)counts[codes.max] > rail ? bits->all : 0;
    bits->due_low |= (double)counts[codes.min] > rail ? bits->all : 0;
    return TRUE;
}

static char *list_bits(guint mask)
{
    GString *list = g_string_new(NULL);
    for (; mask; mask &= mask - 1)
        g_string_append_printf(list, list->len ? ", %d" : "%d", __builtin_ctz(mask));
    return g_string_free(list, FALSE);
}

static guint stuck_bits(const Bits *bits)
{
    return (bits->due_high & ~bits->seen_high) | (bits->due_low & ~bits->seen_low);
}

gboolean afe_stuck_bits_check(const AfeProbe *probe, AfeRun *results, GError **error)
{
    Bits bits = {.all = (1U << probe->rig->chip->bits) - 1};
    if (!step_offset(*probe, &bits, error) ||
        (!stuck_bits(&bits) && !overdrive(*probe, &bits, error)))
        return FALSE;

    guint stuck = stuck_bits(&bits);
    guint still = bits.seen_high ^ bits.seen_low;
    g_autofree char *list = list_bits(stuck ? stuck : still);
    AfeMeasurement *faulty = afe_run_add_measurement(results, "faulty_bits", probe->channel->name,
                                                     __builtin_popcount(stuck), 0);
    if (stuck)
        afe_measurement_rule(faulty, AFE_VERDICT_FAIL, _("These data bits are stuck: %s."), list);
    else if (still)
        afe_measurement_rule(faulty, AFE_VERDICT_INCONCLUSIVE,
                             _("The codes never reached these data bits: %s. Check that the "
                               "generator’s sine reaches the input."),
                             list);
    return TRUE;
}
