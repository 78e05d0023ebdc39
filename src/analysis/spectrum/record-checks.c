#include "analysis/spectrum/record-checks.h"

#include "base/i18n.h"

/* Hidden power of this share of the noise is 0.8 dB, of which the figures would be off by half. */
#define MOST_HIDDEN 0.2
/* Shares of the noise that change a figure by about 0.2 dB. */
#define NOTICEABLE 0.045
/* How far the tails of a steady record may exceed the prediction: by a share that quantisation's
 * slow patterns take, and by so many standard errors. */
#define STEADY_SHARE 0.4
#define STEADY_ERRORS 10
/* A fit through the window misses the tone by about this many samples' worth of the noise. */
#define FIT_SAMPLES 60
/* In squared sample periods: a timing error of 0.06 rms, which no clock's jitter reaches. */
#define LEAST_TIMING_ERROR 0.008
#define TIMING_SHARE 0.3
#define MOST_JUMPS 0.015    /* of the power of all steps */
#define STRONGEST_SPUR 0.01 /* −20 dBc */
/* The first sideband of a phase that keeps starting again has 0.3 of the power of them all. */
#define SIDEBAND_SHARE 0.15
#define LOBE_ERRORS 8
#define LINES (AFE_SPECTRUM_HARMONICS + 1)

typedef struct {
    const AfePeriodogram *periodogram;
    const AfeDynamics *dynamics;
    const AfePowers *powers;
    AfeRecordCheck check;
} Record;

static gboolean refuse(Record *record, AfeProblem problem, char *note)
{
    record->check.problem = problem;
    record->check.note = note;
    return TRUE;
}

static gboolean is_flattened(Record *record)
{
    const AfeSineResidual *residual = &record->periodogram->residual;
    const AfeLevelFaults *levels = &record->periodogram->levels;
    return (residual->piled || levels->flat) &&
           refuse(record, AFE_PROBLEM_CLIPPED,
                  g_strdup_printf(_("The tone is clipped short of the rail, at code %.0f. Lower "
                                    "it, or look for a clamp or a limit in the capture path."),
                                  residual->piled ? residual->pile_code : levels->flat_code));
}

static gboolean is_staircase(Record *record)
{
    double height = record->periodogram->levels.stair_lsb;
    double share = height * height / 12 / record->powers->noise.value;
    /* Real steps cannot have more power than the noise that holds them. */
    return share > NOTICEABLE && share < 1.25 &&
           refuse(record, AFE_PROBLEM_WRONG_SHAPE,
                  g_strdup_printf(_("The tone moves in steps of %.2g LSB, which count as noise. "
                                    "Use a generator with more bits, or filter its output."),
                                  height));
}

/* Samples swapped in pairs put tan²ω of the tone's power at half the rate less its frequency. */
static gboolean is_swapped_in_pairs(const Record *record)
{
    const AfeDynamics *dynamics = record->dynamics;
    double apart = dynamics->spur_cycles_per_sample + dynamics->cycles_per_sample - 0.5;
    double image = record->powers->tone.value * pow(tan(2 * G_PI * dynamics->cycles_per_sample), 2);
    AfeEstimate spur = record->powers->spur;
    return fabs(apart) * (double)dynamics->length < 1 && !dynamics->sfdr_is_bound &&
           fabs(spur.value - image) < NOTICEABLE * image + spur.uncertainty;
}

/* A quiet converter's own errors follow the slope too: quantisation until the tone moves a third of
 * a code per sample, and DNL of ±0.5 LSB that adds up with every code that is crossed. */
static double swing_of_codes(double slope, guint code_step)
{
    return (MIN(slope, 0.35 * code_step) + slope / 12) * code_step;
}

/* Errors of timing go with the tone's slope, so their power swings at twice its frequency. */
static gboolean has_timing_errors(const Record *record)
{
    const AfeSineResidual *residual = &record->periodogram->residual;
    double omega = 2 * G_PI * record->dynamics->cycles_per_sample;
    double swing = 2 * hypot(residual->steps_cos, residual->steps_sin) / residual->samples;
    double tone_steps = record->powers->tone.value * pow(2 * sin(omega / 2), 2);
    double harmonic_steps = 0;
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        harmonic_steps += record->powers->harmonics[i] * pow(2 * sin((i + 2) * omega / 2), 2);
    /* Jitter makes no jumps, so less will do with them. */
    double least = LEAST_TIMING_ERROR / (residual->jumps > residual->steps / 2 ? 4 : 1);
    double chance = 10 / sqrt(residual->samples);
    return (omega > 1 || residual->steps_cos < 0) && swing > least * tone_steps &&
           swing > (TIMING_SHARE + chance) * residual->steps / residual->samples &&
           swing > 2 * harmonic_steps &&
           swing > swing_of_codes(sqrt(tone_steps), record->periodogram->levels.code_step);
}

/* Jumps that keep to a few levels are steps of the transfer curve, and the converter's own. The
 * tone meets those both ways, while bursts from one phase all join in the same direction. */
static gboolean jumps_keep_to_levels(const AfeSineResidual *residual)
{
    if (fabs(residual->net_jumps) > residual->jumps / 2)
        return FALSE;
    double levels = 0;
    for (gsize i = 0; i < AFE_JUMP_LEVELS; i++)
        levels += residual->jump_levels[i];
    return levels < -0.4 * AFE_JUMP_LEVELS * expm1(-(double)residual->n_jumps / AFE_JUMP_LEVELS);
}

/* Such a step leaves harmonics too, as samples out of order do not. */
static gboolean has_step_in_curve(const Record *record)
{
    const AfeSineResidual *residual = &record->periodogram->residual;
    return jumps_keep_to_levels(residual) && residual->jumps > residual->steps / 2 &&
           record->powers->distortion.value > record->powers->noise.value / 4;
}

/* Whether the strongest spur is neither a harmonic nor at half the sample rate. */
static gboolean has_foreign_spur(const AfeDynamics *dynamics)
{
    double spur = dynamics->spur_cycles_per_sample, nearest = 0.5 - spur;
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        nearest = MIN(nearest, fabs(spur - dynamics->harmonics[i].cycles_per_sample));
    return nearest * (double)dynamics->length > 2 && !dynamics->sfdr_is_bound;
}

/* At a high frequency, samples that are out of order in every word make other tones. */
static gboolean has_strong_image(const Record *record)
{
    return has_foreign_spur(record->dynamics) &&
           record->powers->spur.value > STRONGEST_SPUR * record->powers->tone.value;
}

/* Bursts of n samples from one phase put the tone on a multiple of 1/n, and the most of the rest
 * on the multiple next to it. Returns n, or 0. */
static double burst_length(const Record *record)
{
    const AfeDynamics *dynamics = record->dynamics;
    const AfePowers *powers = record->powers;
    double tone = dynamics->cycles_per_sample, length = (double)dynamics->length;
    double apart = fabs(dynamics->spur_cycles_per_sample - tone);
    double cycles = round(tone / apart), samples = round(cycles / tone);
    gboolean stands_out =
        has_foreign_spur(dynamics)
            ? powers->spur.value > SIDEBAND_SHARE * (powers->noise.value + powers->distortion.value)
            : powers->spur.value > STRONGEST_SPUR * powers->tone.value && cycles > 2;
    return stands_out && fabs(cycles / samples - tone) * length < 0.005 &&
                   fabs(1 / samples - apart) * length < 0.1
               ? samples
               : 0;
}

static gboolean is_out_of_order(Record *record)
{
    const AfeSineResidual *residual = &record->periodogram->residual;
    double burst = burst_length(record);
    if (burst > 0) {
        return refuse(record, AFE_PROBLEM_UNSTEADY,
                      g_strdup_printf(_("The tone starts again every %.0f samples, as when bursts "
                                        "are joined. Take one unbroken record."),
                                      burst));
    }
    if (has_step_in_curve(record))
        return FALSE;
    if (residual->jumps > MOST_JUMPS * residual->steps && !jumps_keep_to_levels(residual)) {
        return refuse(record, AFE_PROBLEM_UNSTEADY,
                      g_strdup_printf(_("The record is not steady: it jumps at sample %llu (places "
                                        "in all: %llu). Look for dropped, repeated or swapped "
                                        "samples or lines, and for wild samples."),
                                      (unsigned long long)residual->first_jump,
                                      (unsigned long long)residual->n_jumps));
    }
    if (is_swapped_in_pairs(record)) {
        return refuse(record, AFE_PROBLEM_UNSTEADY,
                      g_strdup(_("The samples are swapped in pairs. Check the order in which the "
                                 "capture path packs them into words.")));
    }
    if (has_timing_errors(record)) {
        return refuse(
            record, AFE_PROBLEM_UNSTEADY,
            g_strdup(_("The samples are out of order or unevenly timed: the noise follows "
                       "the tone’s slope. Look for a capture path that drops, repeats or "
                       "swaps samples.")));
    }
    return has_strong_image(record) &&
           refuse(record, AFE_PROBLEM_BAD_TONE,
                  g_strdup(_("A second tone lies within 20 dB of the first. Look for another "
                             "source, or for samples that are out of order.")));
}

/* What a lobe holds beyond its line and beyond what its noise can give; else 0. */
static double sure_excess(const Record *record, double sum, double bins)
{
    double blocks = (double)record->periodogram->blocks, density = record->powers->density;
    double error = density * sqrt(bins * record->periodogram->window.correlation / blocks);
    double excess = sum / blocks - bins * density;
    return excess > LOBE_ERRORS * error ? excess : 0;
}

static double line_bin(const Record *record, guint line)
{
    const AfeDynamics *dynamics = record->dynamics;
    return (double)dynamics->length * (line < AFE_SPECTRUM_HARMONICS
                                           ? dynamics->harmonics[line].cycles_per_sample
                                           : dynamics->spur_cycles_per_sample);
}

/* The most that lines can add to the power of a whole block and not to its spectrum: two that lie
 * d bins apart beat, and a part of a beat is left over. So it is with a line and its own mirror,
 * until their lobes overlap and it is the spectrum that errs. */
static double beats(const Record *record)
{
    double power[LINES], sum = 0, length = (double)record->dynamics->length;
    for (guint i = 0; i < LINES; i++) {
        power[i] = i < AFE_SPECTRUM_HARMONICS ? record->powers->harmonics[i]
                                              : MAX(record->powers->spur.value, 0);
        double bin = line_bin(record, i), mirror = 2 * MIN(bin, length / 2 - bin);
        sum += mirror < AFE_FFT_LOBE ? 0 : 2 * power[i] / (G_PI * mirror);
        for (guint k = 0; k < i; k++) {
            double apart = fabs(bin - line_bin(record, k));
            sum += apart < 1 ? 0 : 2 * sqrt(power[i] * power[k]) / (G_PI * apart);
        }
    }
    return sum;
}

static gboolean refuse_hidden(Record *record, double ratio)
{
    const AfeLobeExcess *lobes = &record->periodogram->lobes;
    double dc = sure_excess(record, lobes->dc + lobes->dc_drift, AFE_FFT_LOBE);
    double tone = sure_excess(record, lobes->tone + lobes->tone_drift, 2 * AFE_FFT_LOBE);
    double decibels = 10 * log10(ratio);
    char *note = NULL;
    if (ratio > 1 && dc > tone)
        note = g_strdup_printf(_("The level wanders, too slowly for the spectrum to show, and that "
                                 "adds %.1f dB to noise and distortion. Look for hum or drift."),
                               decibels);
    else if (ratio > 1 && tone > 0)
        note = g_strdup_printf(_("The tone is not steady: what lies within %d bins of it adds "
                                 "%.1f dB to noise and distortion. Look for a dropped or repeated "
                                 "sample, a gap, sidebands or a drifting source."),
                               AFE_FFT_LOBE, decibels);
    else
        note = g_strdup_printf(_("The record is not steady: its noise as a whole and in its "
                                 "spectrum differ by about %.0f dB. Look for a glitch, a gap, or a "
                                 "tone that starts late or stops early."),
                               MAX(fabs(decibels), 1));
    return refuse(record, AFE_PROBLEM_UNSTEADY, note);
}

/* Compares the spectrum's noise and distortion with those of a sine fit. */
static gboolean hides_power(Record *record)
{
    const AfePowers *powers = record->powers;
    const AfePeriodogram *periodogram = record->periodogram;
    const AfeSineResidual *residual = &periodogram->residual;
    double shown = powers->noise.value + powers->distortion.value;
    double hidden = residual->squares / residual->samples - shown;
    double doubt = 2 * hypot(powers->noise.uncertainty, powers->distortion.uncertainty) +
                   FIT_SAMPLES * powers->noise.value / (double)periodogram->length + beats(record);
    /* A block without the tone has no fit. */
    if (residual->samples < (double)(periodogram->stats.samples - 8 * periodogram->blocks))
        return refuse_hidden(record, 1 - residual->samples / (double)periodogram->stats.samples);
    if (fabs(hidden) > MAX(doubt, MOST_HIDDEN * powers->noise.value + doubt / 4))
        return refuse_hidden(record, 1 + hidden / shown);
    record->check.hidden = hidden > doubt ? hidden : 0;

    double tails = periodogram->tails.count;
    double ratio = 1 + (powers->tail_ratio - 1) * tails / (tails + residual->samples);
    double error = sqrt(2 * periodogram->window.correlation / residual->samples);
    return tails > 0 && ratio > 1 + STEADY_SHARE + STEADY_ERRORS * error &&
           refuse_hidden(record, ratio);
}

static gboolean stands_alone(const Record *record, guint harmonic)
{
    double bin = line_bin(record, harmonic), length = (double)record->dynamics->length;
    double nearest =
        MIN(MIN(bin, length - 2 * bin), fabs(bin - record->dynamics->cycles_per_sample * length));
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        nearest = i == harmonic ? nearest : MIN(nearest, fabs(bin - line_bin(record, i)));
    return nearest > AFE_HARMONIC_REACH + AFE_FFT_LOBE;
}

/* A line there would count as distortion, and not as noise. */
static gboolean has_line_on_harmonic(Record *record)
{
    const AfePowers *powers = record->powers;
    double matters = MOST_HIDDEN * powers->noise.value;
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        double excess = sure_excess(record, record->periodogram->lobes.harmonics[i],
                                    2 * AFE_HARMONIC_REACH + 1);
        /* Where the source drifts a little, so do its harmonics. */
        if (excess > matters + powers->noise.uncertainty && excess > powers->harmonics[i] / 100 &&
            stands_alone(record, i)) {
            return refuse(record, AFE_PROBLEM_BAD_TONE,
                          g_strdup_printf(_("Another line lies within %d bins of harmonic %u, so "
                                            "noise and distortion cannot be told apart. Change the "
                                            "frequency."),
                                          AFE_HARMONIC_REACH, i + 2));
        }
    }
    return FALSE;
}

AfeRecordCheck afe_record_check(const AfePeriodogram *periodogram, const AfeDynamics *dynamics,
                                const AfePowers *powers)
{
    Record record = {periodogram, dynamics, powers, {0}};
    if (is_staircase(&record) || is_flattened(&record) || is_out_of_order(&record) ||
        hides_power(&record) || has_line_on_harmonic(&record))
        return record.check;

    double dc = sure_excess(&record, periodogram->lobes.dc, AFE_FFT_LOBE);
    double tone = sure_excess(&record, periodogram->lobes.tone, 2 * AFE_FFT_LOBE);
    record.check.under_dc = dc > tone;
    record.check.hidden_line = MAX(dc, tone) > 0 ? MAX(MAX(dc, tone), record.check.hidden) : 0;
    return record.check;
}
