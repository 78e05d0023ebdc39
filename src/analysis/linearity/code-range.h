/* The codes that a stimulus covers evenly when it stops short of the rails. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "analysis/linearity/waveform.h"

/* A range of fewer codes is not judged. */
#define AFE_MIN_CODE_RANGE 16

static inline guint afe_code_range_size(AfeCodeSpan range)
{
    return range.last >= range.first ? range.last - range.first + 1 : 0;
}

static inline AfeCodeSpan afe_code_range_common(AfeCodeSpan a, AfeCodeSpan b)
{
    return (AfeCodeSpan){MAX(a.first, b.first), MIN(a.last, b.last)};
}

/* From the histogram: where the stimulus gets to, without wild samples. */
AfeCodeSpan afe_code_range_reached(const AfeLinearity *linearity);

/* That range, less what noise, a rest or a rounded corner makes uneven at its ends. An end that
 * `linearity` shows to be overdriven is kept. */
AfeCodeSpan afe_code_range_even(const AfeLinearity *linearity, AfeCodeSpan reached,
                                double noise_lsb);

/* From a record: its extremes, and what lies between its highest trough and its lowest crest. */
AfeCodeSpan afe_code_range_spanned(const AfeWaveform *record);
AfeCodeSpan afe_code_range_swept(const AfeWaveform *record, double noise_lsb);

/* The noise of a record that keeps within `range`. */
double afe_code_range_noise_lsb(const AfeWaveform *record, AfeCodeSpan range);
