#include "analysis/linearity/density.h"

#include "analysis/linearity/evidence.h"
#include "analysis/linearity/faults.h"

#define FIRST_SUB_RECORD_SAMPLES 16
/* The share of the samples that an overdrive of 5 % at each end adds. */
#define OVERDRIVE 1.1

struct AfeDensity {
    guint bits;
    AfeDensityShape shape;

    /* When all sub-records are full, they are joined in pairs. */
    AfeSubRecord sub_records[AFE_SUB_RECORDS];
    guint n_full;
    guint64 sub_record_samples;
    AfeHistogram *filling;
    AfeHistogram *ready_made;

    AfeWaveform stream;
    AfeWaveform first_record;
    AfeWaveform later_record;
    AfeCycles cycles; /* of the records that have ended */
};

AfeDensity *afe_density_new(guint bits, AfeDensityShape shape)
{
    g_return_val_if_fail(bits >= 1 && bits <= 16, NULL);

    AfeDensity *density = g_new0(AfeDensity, 1);
    density->bits = bits;
    density->shape = shape;
    density->sub_record_samples = FIRST_SUB_RECORD_SAMPLES;
    density->filling = afe_histogram_new(bits);
    density->ready_made = afe_histogram_new(bits);
    afe_waveform_init(&density->stream, bits);
    afe_waveform_init(&density->first_record, bits);
    afe_waveform_init(&density->later_record, bits);
    return density;
}

void afe_density_free(AfeDensity *density)
{
    if (!density)
        return;
    for (guint i = 0; i < density->n_full; i++)
        g_free(density->sub_records[i].counts);
    afe_histogram_free(density->filling);
    afe_histogram_free(density->ready_made);
    afe_waveform_clear(&density->stream);
    afe_waveform_clear(&density->first_record);
    afe_waveform_clear(&density->later_record);
    g_free(density);
}

static void join_sub_records(AfeDensity *density)
{
    for (guint i = 0; i < AFE_SUB_RECORDS / 2; i++) {
        AfeSubRecord first = density->sub_records[2 * i], second = density->sub_records[2 * i + 1];
        for (guint code = 0; code < 1U << density->bits; code++)
            first.counts[code] += second.counts[code];
        first.samples += second.samples;
        g_free(second.counts);
        density->sub_records[i] = first;
    }
    density->n_full = AFE_SUB_RECORDS / 2;
    density->sub_record_samples *= 2;
}

static AfeSubRecord copy_filling(AfeDensity *density)
{
    return (AfeSubRecord){
        afe_histogram_samples(density->filling),
        g_memdup2(afe_histogram_counts(density->filling), sizeof(guint64) << density->bits),
    };
}

static AfeWaveform *current_record(AfeDensity *density)
{
    return density->cycles.records == 0 ? &density->first_record : &density->later_record;
}

void afe_density_add(AfeDensity *density, const guint16 *samples, gsize count)
{
    for (gsize done = 0, take; done < count; done += take) {
        guint64 room = density->sub_record_samples - afe_histogram_samples(density->filling);
        take = MIN(count - done, room);
        afe_histogram_add(density->filling, samples + done, take);
        if (take < room)
            continue;
        density->sub_records[density->n_full++] = copy_filling(density);
        afe_histogram_clear(density->filling);
        if (density->n_full == AFE_SUB_RECORDS)
            join_sub_records(density);
    }
    afe_waveform_add(&density->stream, samples, count);
    afe_waveform_add(current_record(density), samples, count);
}

void afe_density_next_record(AfeDensity *density)
{
    afe_cycles_add(&density->cycles, current_record(density), density->shape);
    afe_waveform_restart(&density->later_record);
}

void afe_density_add_counts(AfeDensity *density, const guint64 *counts)
{
    afe_histogram_add_counts(density->ready_made, counts);
}

static AfeLinearity *linearity_new(const AfeDensity *density, const AfeEvidence *evidence)
{
    g_autoptr(AfeHistogram) all = afe_histogram_new(density->bits);
    afe_histogram_add_counts(all, afe_histogram_counts(density->ready_made));
    for (guint i = 0; i < evidence->n_sub_records; i++)
        afe_histogram_add_counts(all, evidence->sub_records[i].counts);

    AfeLinearity *linearity = g_new0(AfeLinearity, 1);
    linearity->bits = density->bits;
    linearity->shape = density->shape;
    linearity->unordered = afe_histogram_samples(density->ready_made) > 0;
    linearity->summary = afe_histogram_summarise(all);
    linearity->counts = g_memdup2(afe_histogram_counts(all), sizeof(guint64) << density->bits);
    linearity->hits_per_code = NAN;
    linearity->dnl_min = linearity->dnl_max = AFE_ESTIMATE_NONE;
    linearity->inl_min = linearity->inl_max = linearity->missing_codes = AFE_ESTIMATE_NONE;
    linearity->missing = g_array_new(FALSE, FALSE, sizeof(guint));
    return linearity;
}

AfeLinearity *afe_density_analyse(AfeDensity *density, AfeInlLine line)
{
    AfeSubRecord *last = &density->sub_records[density->n_full];
    *last = copy_filling(density);
    AfeEvidence evidence = {
        .line = line,
        .sub_records = density->sub_records,
        .n_sub_records = density->n_full + (last->samples > 0),
        .stream = &density->stream,
        .cycles = density->cycles,
    };
    afe_cycles_add(&evidence.cycles, current_record(density), density->shape);
    if (evidence.cycles.records > 1 && !afe_cycles_average_out(&evidence.cycles))
        evidence.first_record = &density->first_record;

    AfeLinearity *linearity = linearity_new(density, &evidence);
    if (linearity->unordered)
        evidence.n_sub_records = 0;
    afe_faults_find(linearity, &density->stream, evidence.cycles.records);
    if (afe_stimulus_check(&evidence, linearity))
        afe_figures_find(&evidence, linearity);
    linearity->diagnosis = afe_faults_describe(linearity);

    afe_transfer_free(evidence.transfer);
    g_free(last->counts);
    return linearity;
}

void afe_linearity_free(AfeLinearity *linearity)
{
    if (!linearity)
        return;
    g_free(linearity->note);
    g_free(linearity->diagnosis);
    g_array_unref(linearity->missing);
    g_free(linearity->counts);
    g_free(linearity->dnl);
    g_free(linearity->inl);
    g_free(linearity);
}

guint afe_linearity_faulty_bits(const AfeLinearity *linearity)
{
    return linearity->stuck_low | linearity->stuck_high | linearity->bridged | linearity->swapped;
}

guint64 afe_density_samples_needed(guint bits, AfeDensityShape shape, double dnl_lsb)
{
    g_return_val_if_fail(dnl_lsb > 0, 0);

    /* A count of h is off by z·√h + z²/4 + 1.5 at most. Solved for an error of dnl·h. */
    double codes = 1U << bits, z = afe_normal_95_of(codes);
    double root = (z + sqrt(z * z + dnl_lsb * (z * z + 6))) / (2 * dnl_lsb);
    double samples = root * root * codes * OVERDRIVE * (shape == AFE_DENSITY_SINE ? G_PI / 2 : 1);
    return (guint64)ceil(MIN(samples, 1e18));
}
