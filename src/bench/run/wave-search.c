/* The search for a sine's or a ramp's level and amplitude. */
#include "analysis/spectrum/tone.h"
#include "base/i18n.h"
#include "bench/run/input-range.h"

/* A generator rounds its levels by less than this. */
#define AT_LIMIT_V 0.002
#define MAX_ATTEMPTS 8
#define LOOK_SAMPLES 16384
/* A tone of this many samples a cycle puts a thousand cycles in one burst, … */
#define SAMPLES_PER_CYCLE 64
/* … but generators distort more above these. */
#define FASTEST_SINE_HZ 500e3
#define FASTEST_RAMP_HZ 100e3
/* For a device with no steady rate. It samples in bursts of 0.1 to 5 ms, and each must hold many
 * cycles, or its samples count as one. */
#define UNCLOCKED_HZ 47317.0
/* The share of samples beyond each of the two codes that locate the wave. */
#define TAIL 0.02

/* A wave's peaks, in LSB. They may lie beyond the rails. */
typedef struct {
    double low;
    double high;
    gboolean flat;      /* it hardly shows */
    gboolean stuck_bit; /* a bit stands still that so wide a wave must move */
    gboolean half_only; /* it fills exactly one half of the codes, as under a stuck top bit */
} Shape;

static double choose_frequency(const AfeProbe *probe, AfeStimulusKind kind, double near_hz)
{
    const AfeGeneratorInfo *source = probe->rig->source;
    double rate_hz = afe_probe_sample_rate_hz(probe);
    if (isnan(rate_hz))
        return isnan(near_hz) ? UNCLOCKED_HZ : near_hz;
    if (isnan(near_hz)) {
        double fastest_hz = kind == AFE_STIMULUS_RAMP ? fmin(FASTEST_RAMP_HZ, source->max_ramp_hz)
                                                      : fmin(FASTEST_SINE_HZ, source->max_sine_hz);
        near_hz = fmin(rate_hz / SAMPLES_PER_CYCLE, 0.9 * fastest_hz);
    }
    return afe_tone_choose(rate_hz, near_hz);
}

/* Where a wave from −1 to 1 has `share` of its samples below it. */
static double wave_quantile(AfeStimulusKind kind, double share)
{
    return kind == AFE_STIMULUS_RAMP ? 2 * share - 1 : -cos(G_PI * share);
}

static void find_stuck_bits(Shape *shape, const guint64 *counts, const AfeHistogramSummary *codes,
                            guint n_codes)
{
    guint ones = 0;
    guint zeros = 0;
    for (guint code = codes->min; code <= codes->max; code++) {
        ones |= counts[code] ? code : 0;
        zeros |= counts[code] ? ~code : 0;
    }
    guint half = n_codes / 2;
    guint span = codes->max - codes->min + 1;
    shape->stuck_bit = span > half / 2 + 1 && (ones & zeros & (half - 1)) != half - 1;
    shape->half_only = span == half && codes->min % half == 0;
}

/* Two transitions, and the share of samples below each, fix the wave's centre and amplitude. */
static Shape measure_shape(AfeHistogram *histogram, AfeStimulusKind kind)
{
    AfeHistogramSummary codes = afe_histogram_summarise(histogram);
    const guint64 *counts = afe_histogram_counts(histogram);
    guint n_codes = 1u << afe_histogram_bits(histogram);
    guint first = 0;
    guint last = 0;
    double below_first = 0;
    double below_last = 0;
    double below = 0;
    for (guint code = 1; code < n_codes; code++) {
        below += (double)counts[code - 1] / (double)codes.samples;
        if (below < TAIL || below > 1 - TAIL)
            continue;
        if (!first) {
            first = code;
            below_first = below;
        }
        last = code;
        below_last = below;
    }

    Shape shape = {.flat = last - first < n_codes / 8 || below_last <= below_first};
    double from = wave_quantile(kind, below_first);
    double amplitude = (last - first) / (wave_quantile(kind, below_last) - from);
    shape.low = first - amplitude * (from + 1);
    shape.high = shape.low + 2 * amplitude;
    find_stuck_bits(&shape, counts, &codes, n_codes);
    return shape;
}

static gboolean within(const AfeProbe *probe, const Shape *shape, double least, double most)
{
    double half = afe_probe_full_scale(probe) / 2;
    double down = (half - shape->low) / half;
    double up = (shape->high - half) / half;
    return fmin(down, up) >= least && fmax(down, up) <= most;
}

static void set_peaks(AfeStimulus *wave, const AfeProbe *probe, double one_v, double other_v)
{
    const AfeChip *chip = probe->rig->chip;
    double max_v = afe_chip_path(chip, &probe->registers)->input_max_v;
    double low_v = CLAMP(fmin(one_v, other_v), chip->input_min_v, max_v);
    double high_v = CLAMP(fmax(one_v, other_v), chip->input_min_v, max_v);
    wave->level_v = (low_v + high_v) / 2;
    wave->amplitude_vpp = high_v - low_v;
}

static void predict(AfeStimulus *wave, const AfeProbe *probe, double reach)
{
    double half = afe_probe_full_scale(probe) / 2;
    set_peaks(wave, probe, afe_input_range_predict_v(probe, half * (1 - reach)),
              afe_input_range_predict_v(probe, half * (1 + reach)));
}

static void correct(AfeStimulus *wave, const AfeProbe *probe, const Shape *shape, double reach)
{
    double half = afe_probe_full_scale(probe) / 2;
    double v_per_code =
        copysign(wave->amplitude_vpp / (shape->high - shape->low), afe_input_range_slope(probe));
    double centre_v = wave->level_v + (half - (shape->low + shape->high) / 2) * v_per_code;
    set_peaks(wave, probe, centre_v - half * reach * v_per_code,
              centre_v + half * reach * v_per_code);
}

static gboolean look(AfeProbe *probe, const AfeStimulus *wave, Shape *shape, GError **error)
{
    if (!afe_rig_write(probe->rig, &probe->registers, error) ||
        !afe_rig_apply(probe->rig, wave, error))
        return FALSE;
    g_autoptr(AfeHistogram) histogram = afe_probe_histogram(probe, LOOK_SAMPLES, error);
    if (histogram)
        *shape = measure_shape(histogram, wave->kind);
    return histogram != NULL;
}

static gboolean give_up(const AfeProbe *probe, const Shape *shape, GError **error)
{
    const AfeStimulus *wave = &probe->rig->stimulus;
    if (shape->flat)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("The generator’s signal of %.4f Vpp hardly shows in the output. Check "
                          "the cable, the generator’s waveform and its amplitude."),
                        wave->amplitude_vpp);
    double low_v = wave->level_v - wave->amplitude_vpp / 2;
    double high_v = wave->level_v + wave->amplitude_vpp / 2;
    g_autofree char *cause = g_strdup_printf(
        _("The signal could not be matched to the converter’s range: %.4f V to %.4f V gives codes "
          "%.0f to %.0f. Check the generator, and the chip file’s input range and zero level."),
        low_v, high_v, shape->low, shape->high);
    double room_v =
        fmin(low_v - probe->rig->chip->input_min_v, afe_probe_path(probe)->input_max_v - high_v);
    if (room_v > AT_LIMIT_V)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE, "%s", cause);
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE, "%s %s", cause,
                    _("It is at the chip’s input limit, so the set-up “linearity” may need more "
                      "gain or an offset."));
}

static gboolean is_lost(const AfeProbe *probe, const Shape *shape)
{
    double full_scale = afe_probe_full_scale(probe);
    return shape->flat || fabs(shape->low + shape->high - full_scale) > 0.6 * full_scale;
}

gboolean afe_input_range_fit_wave(AfeProbe *probe, AfeStimulusKind kind, double near_hz,
                                  const AfePeakRange *reach, GError **error)
{
    AfeRig *rig = probe->rig;
    AfeStimulus wave = {.kind = kind, .frequency_hz = choose_frequency(probe, kind, near_hz)};
    if (rig->has_stimulus && rig->stimulus.kind == kind &&
        rig->stimulus.frequency_hz == wave.frequency_hz)
        wave = rig->stimulus;
    else
        predict(&wave, probe, reach->wanted);

    Shape shape = {.flat = TRUE};
    gboolean located = FALSE;
    gboolean was_half = FALSE;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        if (wave.amplitude_vpp <= rig->source->min_amplitude_vpp)
            shape = (Shape){.flat = TRUE};
        else if (!look(probe, &wave, &shape, error))
            return FALSE;
        if (shape.stuck_bit || (shape.half_only && was_half))
            return TRUE;
        if (!shape.flat && within(probe, &shape, reach->least, reach->most))
            return TRUE;
        gboolean tolerable =
            !shape.flat && within(probe, &shape, reach->least_by_hand, reach->most_by_hand);
        if (tolerable && (rig->source->by_hand || attempt >= 2))
            return TRUE;

        was_half = shape.half_only;
        if (shape.half_only) {
            /* A wave that merely peaks at mid-scale will cross it when it grows. */
            set_peaks(&wave, probe, wave.level_v - 0.53 * wave.amplitude_vpp,
                      wave.level_v + 0.53 * wave.amplitude_vpp);
        } else if (is_lost(probe, &shape) && !located) {
            AfeLevelReading reading;
            located = afe_input_range_centre(probe, &reading, error);
            if (!located)
                return FALSE;
            predict(&wave, probe, reach->wanted);
        } else if (shape.flat) {
            break;
        } else {
            correct(&wave, probe, &shape, reach->wanted);
        }
    }
    return give_up(probe, &shape, error);
}
