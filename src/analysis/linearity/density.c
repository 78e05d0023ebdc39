#include "analysis/linearity/density.h"

#include "analysis/linearity/faults.h"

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

void afe_density_next_record(AfeDensity *density)
{
    if (!density->later_record.bits) {
        afe_waveform_init(&density->first_record, density->bits);
        afe_waveform_init(&density->later_record, density->bits);
    }
    if (density->cycles.records == 0)
        afe_waveform_copy(&density->first_record, &density->stream);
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

AfeLinearity *afe_density_examine(AfeDensity *density, AfeInlLine line, AfeEvidence *evidence)
{
    *evidence = (AfeEvidence){
        .line = line,
        .stream = &density->stream,
        .cycles = density->cycles,
        .whole_cycles = density->whole_cycles,
    };
    if (!density->unordered)
        evidence->n_sub_records =
            afe_sub_records_list(&density->sub_records, evidence->sub_records);
    afe_cycles_add(&evidence->cycles, current_record(density), density->shape);
    evidence->one_record = density->cycles.records > 0 ? &density->first_record : &density->stream;
    if (evidence->cycles.records > 1 && !afe_cycles_average_out(&evidence->cycles))
        evidence->first_record = &density->first_record;

    AfeLinearity *linearity = afe_linearity_new(density->sub_records.all, density->shape, line);
    linearity->unordered = density->unordered;
    afe_faults_find(linearity, &density->stream, evidence->cycles.records);
    afe_stimulus_check(evidence, linearity);
    return linearity;
}

AfeLinearity *afe_density_analyse(AfeDensity *density, AfeInlLine line)
{
    AfeEvidence evidence;
    AfeLinearity *linearity = afe_density_examine(density, line, &evidence);
    if (!linearity->problem)
        afe_figures_find(&evidence, 1, NULL, linearity);
    linearity->diagnosis = afe_faults_describe(linearity);
    afe_transfer_free(evidence.transfer);
    return linearity;
}
