#include "analysis/linearity/density.h"

#include "analysis/linearity/code-range.h"
#include "analysis/linearity/faults.h"
#include "base/i18n.h"

struct AfeDensity {
    guint bits;
    AfeDensityShape shape;
    AfeSubRecords sub_records;
    gboolean unordered;

    AfeWaveform stream;
    AfeWaveform first_record; /* once it has ended; until then it is the stream */
    AfeWaveform later_record;
    AfeCycles cycles;             /* of the records that have ended */
    AfeWholeCycles *whole_cycles; /* only for one of a shifted pair */

    gboolean allows_part;
    AfeCodeSpan wanted;
    AfeCycles own_cycles; /* like `cycles`, with each record's own extremes for rails */
    AfeCodeSpan swept;    /* by every pass of those records */
};

AfeDensity *afe_density_new(guint bits, AfeDensityShape shape)
{
    g_return_val_if_fail(bits >= 1 && bits <= 16, NULL);

    AfeDensity *density = g_new0(AfeDensity, 1);
    density->bits = bits;
    density->shape = shape;
    afe_sub_records_init(&density->sub_records, bits);
    afe_waveform_init(&density->stream, bits);
    return density;
}

AfeDensity *afe_density_new_shifted(guint bits, AfeDensityShape shape)
{
    AfeDensity *density = afe_density_new(bits, shape);
    if (density)
        density->whole_cycles = afe_whole_cycles_new(bits);
    return density;
}

void afe_density_free(AfeDensity *density)
{
    if (!density)
        return;
    afe_sub_records_clear(&density->sub_records);
    afe_waveform_clear(&density->stream);
    afe_waveform_clear(&density->first_record);
    afe_waveform_clear(&density->later_record);
    g_free(density->whole_cycles);
    g_free(density);
}

void afe_density_allow_part(AfeDensity *density, AfeCodeSpan wanted)
{
    density->allows_part = wanted.last > 0 || density->shape == AFE_DENSITY_RAMP;
    density->wanted = wanted;
    density->swept = (AfeCodeSpan){0, G_MAXUINT16};
}

static const AfeWaveform *current_record(const AfeDensity *density)
{
    return density->cycles.records == 0 ? &density->stream : &density->later_record;
}

void afe_density_add(AfeDensity *density, const guint16 *samples, gsize count)
{
    afe_sub_records_add(&density->sub_records, samples, count);
    afe_waveform_add(&density->stream, samples, count);
    if (density->cycles.records > 0)
        afe_waveform_add(&density->later_record, samples, count);
    if (density->whole_cycles)
        afe_whole_cycles_add(density->whole_cycles, samples, count);
}

/* The range to judge is not known until the last record, but lies within each one's extremes. */
static void add_own_cycles(AfeDensity *density)
{
    const AfeWaveform *record = current_record(density);
    AfeCodeSpan own = afe_code_range_spanned(record);
    if (record->samples == 0 || afe_code_range_size(density->swept) == 0)
        return;
    density->swept = afe_code_range_common(density->swept, own);
    if (afe_code_range_size(density->swept) < AFE_MIN_CODE_RANGE)
        return;
    g_auto(AfeWaveform) stretched = afe_waveform_stretch(record, own.first, own.last);
    afe_cycles_add(&density->own_cycles, &stretched, density->shape);
    density->swept = afe_code_range_common(
        density->swept, afe_code_range_swept(record, afe_code_range_noise_lsb(record, own)));
}

void afe_density_next_record(AfeDensity *density)
{
    if (!density->later_record.bits) {
        afe_waveform_init(&density->first_record, density->bits);
        afe_waveform_init(&density->later_record, density->bits);
    }
    if (density->cycles.records == 0)
        afe_waveform_copy(&density->first_record, &density->stream);
    if (density->allows_part)
        add_own_cycles(density);
    afe_cycles_add(&density->cycles, current_record(density), density->shape);
    afe_waveform_restart(&density->later_record);
    if (density->whole_cycles)
        afe_whole_cycles_next_record(density->whole_cycles);
}

void afe_density_add_counts(AfeDensity *density, const guint64 *counts)
{
    guint64 before = afe_histogram_samples(density->sub_records.all);
    afe_histogram_add_counts(density->sub_records.all, counts);
    density->unordered |= afe_histogram_samples(density->sub_records.all) > before;
    if (density->whole_cycles)
        afe_whole_cycles_add_counts(density->whole_cycles, counts);
}

static AfeEvidence gather(AfeDensity *density, AfeInlLine line)
{
    AfeEvidence evidence = {
        .line = line,
        .stream = &density->stream,
        .one_record = density->cycles.records > 0 ? &density->first_record : &density->stream,
        .cycles = density->cycles,
        .cycle_codes = 1U << density->bits,
        .whole_cycles = density->whole_cycles,
    };
    if (!density->unordered)
        evidence.n_sub_records = afe_sub_records_list(&density->sub_records, evidence.sub_records);
    return evidence;
}

static void add_last_record(AfeEvidence *evidence, const AfeWaveform *record, AfeDensityShape shape)
{
    afe_cycles_add(&evidence->cycles, record, shape);
    if (evidence->cycles.records > 1 && !afe_cycles_average_out(&evidence->cycles))
        evidence->first_record = evidence->one_record;
}

static AfeLinearity *new_result(const AfeDensity *density, AfeInlLine line)
{
    AfeLinearity *linearity = afe_linearity_new(density->sub_records.all, density->shape, line);
    linearity->unordered = density->unordered;
    return linearity;
}

AfeLinearity *afe_density_examine(AfeDensity *density, AfeInlLine line, AfeEvidence *evidence)
{
    *evidence = gather(density, line);
    add_last_record(evidence, current_record(density), density->shape);
    AfeLinearity *linearity = new_result(density, line);
    afe_faults_find(linearity, &density->stream, evidence->cycles.records);
    afe_stimulus_check(evidence, linearity);
    return linearity;
}

static void finish(AfeEvidence *evidence, AfeLinearity *linearity)
{
    if (!linearity->problem)
        afe_figures_find(evidence, 1, NULL, linearity);
    linearity->diagnosis = afe_faults_describe(linearity);
    afe_transfer_free(evidence->transfer);
}

/* Clipped just outside the range, the stimulus is one that overdrives both rails. */
static AfeLinearity *analyse_range(AfeDensity *density, AfeEvidence *evidence, AfeCodeSpan range)
{
    guint low = range.first - 1, high = range.last + 1;
    g_auto(AfeWaveform) stream = afe_waveform_clip(evidence->stream, low, high);
    g_auto(AfeWaveform) one_record = afe_waveform_clip(evidence->one_record, low, high);
    g_auto(AfeWaveform) last = afe_waveform_stretch(current_record(density), low, high);
    evidence->stream = &stream;
    evidence->one_record = &one_record;
    if (density->cycles.records == 0)
        evidence->cycle_codes = afe_code_range_size(range);
    add_last_record(evidence, &last, density->shape);

    AfeLinearity *linearity = new_result(density, evidence->line);
    linearity->partial = TRUE;
    linearity->range = range;
    afe_stimulus_check(evidence, linearity);
    finish(evidence, linearity);
    evidence->stream = evidence->one_record = evidence->first_record = NULL;
    return linearity;
}

static AfeLinearity *refuse_range(const AfeDensity *density, AfeInlLine line, AfeCodeSpan even)
{
    AfeLinearity *linearity = new_result(density, line);
    if (afe_code_range_size(even) < AFE_MIN_CODE_RANGE)
        afe_linearity_refuse(linearity, AFE_PROBLEM_MISSES_RAIL, "%s",
                             _("The stimulus covers too few codes evenly. Raise its amplitude."));
    else
        afe_linearity_refuse(
            linearity, AFE_PROBLEM_MISSES_RAIL,
            _("The stimulus covers only codes %u to %u evenly. Choose among those."), even.first,
            even.last);
    return linearity;
}

/* `whole` is the result for all codes. NULL if its problem says all that there is to say. */
static AfeLinearity *analyse_part(AfeDensity *density, const AfeLinearity *whole)
{
    AfeEvidence evidence = gather(density, whole->line);
    AfeCodeSpan reached = afe_code_range_reached(whole);
    double noise_lsb = evidence.noise_lsb = afe_code_range_noise_lsb(evidence.one_record, reached);
    /* Records that each show a small part of the wave are judged against the true rails. */
    AfeCodeSpan shared = afe_code_range_common(reached, density->swept);
    if (2 * afe_code_range_size(shared) > afe_code_range_size(reached)) {
        evidence.cycles = density->own_cycles;
        evidence.cycle_codes = afe_code_range_size(reached);
        reached =
            afe_code_range_common(shared, afe_code_range_swept(current_record(density), noise_lsb));
    }
    AfeCodeSpan range = afe_code_range_even(whole, reached, noise_lsb);
    if (afe_code_range_size(range) < AFE_MIN_CODE_RANGE && whole->problem)
        return NULL;
    AfeCodeSpan judged =
        density->wanted.last > 0 ? afe_code_range_common(range, density->wanted) : range;
    return afe_code_range_size(judged) < AFE_MIN_CODE_RANGE
               ? refuse_range(density, whole->line, range)
               : analyse_range(density, &evidence, judged);
}

/* A ramp that rests just short of a rail looks the same as a part that lacks its end codes. */
static gboolean asks_for_part(const AfeDensity *density, const AfeLinearity *whole,
                              const AfeTransitions *transfer)
{
    guint top = (1U << density->bits) - 1;
    if (density->wanted.last > 0 && (density->wanted.first > 1 || density->wanted.last < top - 1))
        return TRUE;
    return density->allows_part && density->shape == AFE_DENSITY_RAMP &&
           (whole->problem == AFE_PROBLEM_MISSES_RAIL || whole->misses_low || whole->misses_high ||
            (transfer && (transfer->low > 0 || transfer->high < top)));
}

AfeLinearity *afe_density_analyse(AfeDensity *density, AfeInlLine line)
{
    AfeEvidence evidence;
    g_autoptr(AfeLinearity) whole = afe_density_examine(density, line, &evidence);
    gboolean partial = asks_for_part(density, whole, evidence.transfer);
    if (partial && whole->problem && !afe_linearity_faulty_bits(whole))
        afe_faults_find_pairs(whole, &density->stream, evidence.cycles.records);
    finish(&evidence, whole);
    AfeLinearity *part =
        partial && !afe_linearity_faulty_bits(whole) ? analyse_part(density, whole) : NULL;
    return part ? part : g_steal_pointer(&whole);
}
