/* Breaks in a wave within one record: samples that were lost or repeated, or bursts that were
 * joined end to end. Each leaves an unfinished cycle in the histogram, and those add up if they are
 * alike. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "analysis/linearity/waveform.h"

/* The most samples that they put on the wrong side of any code, … */
typedef struct {
    double misplaced;
    double alike; /* … and the same where they are alike beyond chance, or 0 */
} AfeSplices;

/* `period` is in samples, roughly. */
AfeSplices afe_splices_find(const AfeWaveform *record, AfeDensityShape shape, double period);

/* Copies the cycles that hold no break to `kept`, end to end, and returns their samples' number.
 * If they are under half of the record, it copies all. */
gsize afe_splices_cut(const guint16 *samples, gsize count, guint bits, guint16 *kept);
