/* What a noise record keeps while it streams, and the steps of its analysis. */
#pragma once

#include "analysis/noise/excerpt.h"
#include "analysis/noise/noise.h"
#include "analysis/noise/welch.h"

/* Stretches of the record, whose spread shows what correlated noise does to the uncertainty. */
#define AFE_NOISE_BATCHES 32
/* The samples in each block mean of one record. */
#define AFE_NOISE_BLOCK 2048

/* Of differences from the pixel's first sample, which keeps the sums small and exact. */
typedef struct {
    gint64 sum;
    guint64 squares;
} AfePixelSums;

typedef struct {
    guint64 line; /* counted with those that were skipped */
    double time_s;
} AfeBurstStart;

struct AfeNoise {
    GArray *opening; /* guint16: held back until it is known how it starts, then NULL */
    gsize opening_size;
    GArray *skipped;  /* guint16 */
    guint64 received; /* samples, with those two */

    AfeHistogram *histogram;
    AfeStats batches[AFE_NOISE_BATCHES];
    guint batch; /* the one being filled */
    guint64 batch_size;
    AfeExcerpt excerpt;

    /* The means of blocks from the start, as far as a bound allows: of AFE_NOISE_BLOCK samples, or
     * of the parts of each line less the first line's. */
    GArray *blocks; /* float */
    guint blocks_per_line;
    double block_sum;

    gsize pixels;
    guint64 lines;
    GArray *partial_line; /* guint16 */
    guint16 *first_line;  /* this and `sums` wait for a whole line, since `pixels` may be absurd */
    AfePixelSums *sums;
    double first_sum; /* of the first line */
    AfeSpread line_means;
    GArray *line_levels; /* double: the mean code of each line that has blocks */
    GArray *bursts;      /* AfeBurstStart */

    double rate_hz;
    gboolean lines_apart;
    double analog_lsb;
    const double *centres;
};

/* Ends the wait for the opening samples. */
void afe_noise_open(AfeNoise *noise);
/* How many samples to leave out of a record that opens with these. */
gsize afe_noise_wild_start(const guint16 *samples, gsize count, gsize pixels);

/* What the search for slow changes finds. Powers are in LSB². */
typedef struct {
    GArray *tones; /* AfeFoundTone, in cycles per sample, or per second for bursts */
    double drift_power;
    double gain; /* codes per LSB of the level, for small changes */
} AfeSlowFindings;

/* These fill in `result`, in this order. `fast` holds the tones within lines or stretches, in
 * cycles per sample, and `fast_bin` is that search's resolution. */
AfeSlowFindings afe_noise_search_blocks(const AfeNoise *noise, GArray *fast, double fast_bin,
                                        AfeNoiseResult *result);
AfeSlowFindings afe_noise_search_bursts(const AfeNoise *noise, AfeNoiseResult *result);
void afe_noise_find_sources(const AfeNoise *noise, AfeNoiseResult *result);
void afe_noise_find_problem(const AfeNoise *noise, const AfeHistogramSummary *summary,
                            AfeNoiseResult *result);

/* Bin k of `power`, times `scale`, lies at k · `step`. Bin 0 is left out. It gets
 * `points` at most. */
AfeDarkSpectrum afe_dark_spectrum_from_bins(const double *power, gsize bins, gsize points,
                                            double scale, double step, AfeCyclesPer unit);
/* The share of a tone's power that is left in the means of `block` samples. */
double afe_noise_block_response(double cycles_per_sample, double block);
