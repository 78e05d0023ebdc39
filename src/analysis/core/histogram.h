/* How often each code occurs. */
#pragma once

#include "analysis/core/estimate.h"

typedef struct AfeHistogram AfeHistogram;

AfeHistogram *afe_histogram_new(guint bits);
void afe_histogram_free(AfeHistogram *histogram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeHistogram, afe_histogram_free)

void afe_histogram_clear(AfeHistogram *histogram);
/* A sample above the top code counts as the top code. */
void afe_histogram_add(AfeHistogram *histogram, const guint16 *samples, gsize count);
/* Adds 2^bits counts, such as another histogram's. */
void afe_histogram_add_counts(AfeHistogram *histogram, const guint64 *counts);

guint afe_histogram_bits(const AfeHistogram *histogram);
guint64 afe_histogram_samples(const AfeHistogram *histogram);
/* The 2^bits counts. The histogram owns them, and they hold until it next changes. */
const guint64 *afe_histogram_counts(AfeHistogram *histogram);
/* Writes the 2^bits counts modulo 2^32, which is far quicker. */
void afe_histogram_snapshot(const AfeHistogram *histogram, guint32 *counts);

/* With no samples the numbers are NAN and the codes 0. */
typedef struct {
    guint64 samples;
    double mean;
    double deviation; /* with n − 1 */
    guint min;
    guint max;
    double low_share;      /* of the samples, at code 0 */
    double high_share;     /* at the top code */
    double variance_error; /* the standard error of deviation², for independent samples */
} AfeHistogramSummary;

AfeHistogramSummary afe_histogram_summarise(AfeHistogram *histogram);
/* Whether enough of a steady level lies at the rails to make it look quieter than it is. */
gboolean afe_histogram_is_clipped(const AfeHistogramSummary *summary);
