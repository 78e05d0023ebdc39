/* Decides whether the stimulus is fit for the test, without blaming it for a fault of the part. */
#include "analysis/linearity/evidence.h"
#include "analysis/linearity/faults.h"
#include "base/i18n.h"

#define MIN_HITS 4
#define MIN_HITS_WHEN_BUNCHED 8
#define MAX_LOCK_ERROR_LSB 0.5
#define MAX_GAP_SHARE 0.25
#define MAX_FALSE_DNL_LSB 0.1
/* The share of an unfinished cycle's error that stays in the levels of a shifted pair. */
#define LEFT_BY_TRIMMING 0.05
/* An S-shaped error of this share of the range is no working converter's. */
#define MAX_S_SHAPE 0.04

static gboolean has_lost_codes(const AfeLinearity *linearity)
{
    return linearity->stuck_low || linearity->stuck_high || linearity->bridged;
}

/* A fault in a top bit makes the waveform jump, so that it cannot be followed. */
static gboolean hides_cycles(const AfeLinearity *linearity)
{
    return afe_linearity_faulty_bits(linearity) >= MAX((1U << linearity->bits) / 8, 1);
}

static guint64 *unswapped_counts(const AfeLinearity *linearity)
{
    guint64 *counts = g_new(guint64, 1U << linearity->bits);
    for (guint code = 0; code < 1U << linearity->bits; code++)
        counts[code] = linearity->counts[afe_swap_bits(code, linearity->swapped)];
    return counts;
}

/* As if the converter ended just outside the range. */
static guint64 *folded_counts(const AfeLinearity *linearity)
{
    guint64 *counts = g_new0(guint64, 1U << linearity->bits);
    for (guint code = 0; code < 1U << linearity->bits; code++)
        counts[CLAMP(code, linearity->range.first - 1, linearity->range.last + 1)] +=
            linearity->counts[code];
    return counts;
}

static void check_lock(AfeEvidence *evidence, AfeLinearity *linearity)
{
    gboolean measured = evidence->transfer && !linearity->misses_low && !linearity->misses_high;
    double swing = measured ? evidence->transfer->swing_lsb : 3 * linearity->summary.deviation;
    double path = swing * (linearity->shape == AFE_DENSITY_SINE ? G_PI
                           : evidence->cycles.saw               ? 1
                                                                : 2);

    AfeRepeat repeat = afe_repeat_find(evidence->stream, path);
    if (evidence->first_record) {
        AfeRepeat within = afe_repeat_find(evidence->first_record, path);
        repeat = within.dnl_error_lsb > repeat.dnl_error_lsb ? within : repeat;
    }
    evidence->dnl_bias_lsb += repeat.dnl_error_lsb;
    evidence->inl_bias_lsb += repeat.inl_error_lsb;
    if (repeat.dnl_error_lsb >= MAX_LOCK_ERROR_LSB) {
        afe_linearity_refuse(
            linearity, AFE_PROBLEM_LOCKED,
            _("The stimulus is locked to the clock: it repeats every %u samples, so it exercises "
              "too few codes. Move its frequency off a simple fraction of the sample rate."),
            repeat.period);
    }
}

static gboolean refuse_too_few(AfeLinearity *linearity)
{
    return afe_linearity_refuse(
        linearity, AFE_PROBLEM_TOO_FEW,
        _("There are too few samples between the rails for %u codes. Take about %llu, "
          "with an overdrive of a few percent, to know the DNL within 0.25 LSB."),
        1U << linearity->bits,
        (unsigned long long)afe_density_samples_needed(linearity->bits, linearity->shape, 0.25));
}

/* The stimulus is of the other shape if the part looks far straighter that way. */
static gboolean check_other_shape(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    const AfeTransitions *transfer = evidence->transfer;
    gboolean sine = linearity->shape == AFE_DENSITY_SINE;
    AfeDensityShape other = sine ? AFE_DENSITY_RAMP : AFE_DENSITY_SINE;
    double rms = afe_transfer_curvature(transfer, linearity->shape).rms;
    if (rms < MIN(0.5, 0.01 * (transfer->high - transfer->low)) ||
        rms < 3 * afe_transfer_curvature(transfer, other).rms)
        return TRUE;
    linearity->misses_low = linearity->misses_high = FALSE;
    return afe_linearity_refuse(
        linearity, AFE_PROBLEM_WRONG_SHAPE, "%s",
        sine ? _("The histogram is flat like a ramp's, not a sine's. Analyse it as a "
                 "ramp, or apply a sine.")
             : _("The histogram rises at both ends like a sine's, not a ramp's. Analyse "
                 "it as a sine, or apply a ramp."));
}

static gboolean check_cycles(AfeEvidence *evidence, AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits;
    if (linearity->unordered || hides_cycles(linearity)) {
        evidence->cycles.irregular = TRUE;
        return TRUE;
    }

    const AfeCycles *cycles = &evidence->cycles;
    gboolean sine = linearity->shape == AFE_DENSITY_SINE;
    double error = afe_cycles_share_error(cycles) *
                   (sine ? G_PI / 2 * evidence->transfer->swing_lsb : evidence->cycle_codes);
    evidence->width_bias = MIN(2 * error, afe_cycles_count_error(cycles));
    if (evidence->whole_cycles && afe_whole_cycles_trim_one_record(evidence->whole_cycles))
        error *= LEFT_BY_TRIMMING;
    evidence->inl_bias_lsb += error;
    /* A ramp seems to stop short of a rail whose code the part cannot give. */
    guint cut_off =
        linearity->partial ? 0 : evidence->transfer->low + (codes - 1 - evidence->transfer->high);
    if (error <= MAX(0.5, codes / 1024.0) + (sine ? 0 : 2 * cut_off / cycles->passes))
        return TRUE;
    if (!sine) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_FEW_CYCLES,
            _("The ramp makes few cycles and stops part of the way, which can add %.1f "
              "LSB of false INL. Record from rail to rail, whole cycles, or many more."),
            error);
    }
    return afe_linearity_refuse(
        linearity, AFE_PROBLEM_FEW_CYCLES,
        _("A record holds only about %.2f cycles, and the unfinished one can add %.1f "
          "LSB of false INL. Record whole cycles, or raise the frequency."),
        cycles->cycles / (double)cycles->records, error);
}

static gboolean check_regular_jump(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    int code = afe_linearity_faulty_bits(linearity) ? -1 : afe_jump_find_regular(evidence);
    return code < 0 || afe_linearity_refuse(
                           linearity, AFE_PROBLEM_UNSTEADY,
                           _("The wave keeps breaking off at code %d. Look for lost or repeated "
                             "samples, or for "
                             "bursts joined end to end; those need whole cycles, or many more."),
                           code);
}

static gboolean check_splices(AfeEvidence *evidence, AfeLinearity *linearity)
{
    if (afe_linearity_faulty_bits(linearity))
        return TRUE;
    int code = afe_jump_find(evidence);
    if (code >= 0) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_UNSTEADY,
            _("The stimulus jumps at code %d and runs on from there, as when samples are lost or "
              "repeated. Check the capture path, or record many more cycles."),
            code);
    }
    const AfeTransitions *transfer = evidence->transfer;
    double error = afe_cycles_splice_error(&evidence->cycles) * transfer->swing_lsb *
                   afe_shape_slope(transfer->shape, 0.5);
    evidence->inl_bias_lsb += error;
    if (error > 0)
        evidence->width_bias += MIN(error / 2, 1 / evidence->cycles.passes);
    return error <= MAX(0.5, (1U << linearity->bits) / 4096.0) ||
           afe_linearity_refuse(
               linearity, AFE_PROBLEM_UNSTEADY,
               _("The wave breaks off and starts again, which adds about %.1f LSB of false INL. "
                 "Look for lost or repeated samples, or for bursts joined end to end; those need "
                 "whole cycles, or many more."),
               error);
}

static gboolean check_ripple(AfeEvidence *evidence, AfeLinearity *linearity)
{
    if (afe_linearity_faulty_bits(linearity))
        return TRUE;
    AfeRipple ripple = afe_ripple_find(evidence->transfer);
    /* Few hits per code beat with the codes too, and the scatter covers that. */
    if (ripple.dnl_lsb < 3 * sqrt(evidence->dispersion / linearity->hits_per_code) &&
        ripple.dnl_lsb < 3 / linearity->hits_per_code * evidence->cycles.passes)
        return TRUE;
    evidence->dnl_bias_lsb += ripple.dnl_lsb;
    evidence->inl_bias_lsb += ripple.dnl_lsb * ripple.period_lsb / (2 * G_PI);
    return ripple.dnl_lsb <= MAX_FALSE_DNL_LSB ||
           afe_linearity_refuse(
               linearity, AFE_PROBLEM_LOCKED,
               _("The DNL ripples by %.2f LSB every %.2f codes, which is no pattern of bits: the "
                 "stimulus is a staircase, or the codes were rescaled. Use a generator with finer "
                 "steps, or filter or dither its output."),
               ripple.dnl_lsb, ripple.period_lsb);
}

static gboolean check_spread(AfeEvidence *evidence, AfeLinearity *linearity, const guint64 *counts)
{
    const AfeTransitions *transfer = evidence->transfer;
    evidence->dispersion = afe_scatter_dispersion(evidence, linearity->swapped);
    if (evidence->dispersion > 4 && !hides_cycles(linearity) &&
        linearity->hits_per_code / evidence->dispersion < MIN_HITS_WHEN_BUNCHED) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_LOCKED, "%s",
            _("The samples cluster on a few levels: the stimulus is nearly locked to the clock, or "
              "too slow for the records. Change its frequency."));
    }

    guint allowed = transfer->high - transfer->low - 1, gaps = 0;
    for (guint code = transfer->low + 1; code < transfer->high; code++) {
        if (counts[code] > 0)
            continue;
        gboolean hidden = afe_faults_hide_code(linearity, code);
        allowed -= hidden;
        gaps += !hidden;
    }
    if (gaps > MAX(MAX_GAP_SHARE * allowed, 4)) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_LOCKED,
            _("Only %u of %u codes occur, in no pattern of bits. Check that the stimulus "
              "is not locked to the clock, and has finer steps than the converter."),
            allowed - gaps, allowed);
    }

    double s_shape = afe_transfer_curvature(transfer, linearity->shape).peak_without_bow;
    if (gaps == 0 && !has_lost_codes(linearity) &&
        s_shape > MAX(MAX_S_SHAPE * afe_linearity_span(linearity), 2)) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_WRONG_SHAPE,
            _("The histogram is %.0f LSB from that of a clean sine or ramp. Check the "
              "stimulus's waveform, and the format and coding of the data."),
            s_shape);
    }
    return TRUE;
}

static gboolean check_pause(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    int code =
        afe_linearity_faulty_bits(linearity) ? -1 : afe_pause_find(evidence, linearity->counts);
    return code < 0 || afe_linearity_refuse(
                           linearity, AFE_PROBLEM_UNSTEADY,
                           _("Code %d has excess hits in only one part of the record. Check that "
                             "the stimulus and the data run without a pause from start to end."),
                           code);
}

gboolean afe_stimulus_check(AfeEvidence *evidence, AfeLinearity *linearity)
{
    const AfeHistogramSummary *summary = &linearity->summary;
    if (summary->samples < 64)
        return refuse_too_few(linearity);
    if (summary->min == summary->max) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_DEAD,
            _("Every sample reads code %u: the bus or the channel is dead, or no signal "
              "reaches it. Check the wiring, the clock and the generator."),
            summary->min);
    }

    g_autofree guint64 *own = linearity->swapped   ? unswapped_counts(linearity)
                              : linearity->partial ? folded_counts(linearity)
                                                   : NULL;
    const guint64 *counts = own ? own : linearity->counts;
    if (!linearity->partial)
        evidence->noise_lsb = has_lost_codes(linearity)
                                  ? 0.5
                                  : afe_roughness_noise_lsb(evidence->stream, linearity->swapped);
    afe_rails_find(evidence, linearity, counts);
    gboolean enough = linearity->hits_per_code >= MIN_HITS;
    gboolean touches_rails =
        linearity->partial || (summary->low_share > 0 && summary->high_share > 0);
    if (touches_rails && !evidence->transfer)
        return refuse_too_few(linearity);
    check_lock(evidence, linearity);
    if (touches_rails && (linearity->note || (enough && !check_other_shape(evidence, linearity))))
        return FALSE;
    afe_rails_check(evidence, linearity);
    if (linearity->note)
        return FALSE;
    if (!enough)
        return refuse_too_few(linearity);
    afe_scatter_compare(evidence, linearity->swapped);
    return (linearity->partial || afe_rails_check_ceiling(evidence, linearity)) &&
           check_regular_jump(evidence, linearity) && check_cycles(evidence, linearity) &&
           check_pause(evidence, linearity) && check_splices(evidence, linearity) &&
           check_spread(evidence, linearity, counts) && afe_stretches_check(evidence, linearity) &&
           check_ripple(evidence, linearity);
}
