/* Counts the stimulus's cycles, and bounds what the unfinished ones do to the histogram. */
#pragma once

#include "analysis/core/stats.h"
#include "analysis/linearity/linearity.h"
#include "analysis/linearity/splices.h"

/* Sums over records. Start from {0}. Errors are in samples. */
typedef struct {
    guint64 records;
    double samples;
    double cycles;
    double passes;      /* through the range, up or down */
    gboolean saw;       /* the last record passes through the range one way only */
    gboolean irregular; /* some record is too fast or too uneven to follow */
    gboolean uneven;    /* … the latter */
    AfeSpread starts;   /* the records' first samples, as a share of the range */
    double misplaced;
    double misplaced_squares;
    double cycle_lengths;
    AfeSplices splices; /* in the first records, which hold `searched` samples */
    double searched;
} AfeCycles;

void afe_cycles_add(AfeCycles *cycles, const AfeWaveform *record, AfeDensityShape shape);

/* Whether the records are so many, and start so much at random, that what is wrong with each one
 * averages out, and shows in the spread between sub-records. */
gboolean afe_cycles_average_out(const AfeCycles *cycles);
/* Whether each record steps evenly through a slow stimulus, and they are too few to differ at
 * random. The spread between sub-records then says little, since each sees other codes. */
gboolean afe_cycles_are_regular(const AfeCycles *cycles);
/* The most by which the share of the samples below any code is wrong. */
double afe_cycles_share_error(const AfeCycles *cycles);
/* The most by which any code's count is wrong, as a share of that count. */
double afe_cycles_count_error(const AfeCycles *cycles);
/* How far breaks within the records move the share of the samples below any code. */
double afe_cycles_splice_error(const AfeCycles *cycles);
