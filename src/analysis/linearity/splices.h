/* Breaks in a wave within one record: samples that were lost or repeated, or bursts that were
 * joined end to end. Each leaves an unfinished cycle in the histogram, and those add up if they are
 * alike. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "analysis/linearity/waveform.h"

/* The most samples that they put on the wrong side of any code. `period` is in samples, roughly. */
double afe_splices_find(const AfeWaveform *record, AfeDensityShape shape, double period);
