/* When a wave crosses the middle of the range. */
#pragma once

#include "analysis/linearity/waveform.h"

/* Crossings of the middle half of the range in one direction. Times are in samples. */
typedef struct {
    double count;
    double first;
    double last;
    double shortest;
    double longest;
} AfeCrossings;

typedef struct {
    AfeCrossings ways[2];
    double sweeps; /* the crossings that are not a jump, as a saw's return is */
    double samples_seen;
} AfeCrossingSurvey;

/* Stops after `most` crossings. `rises`, which may be NULL, gets the upward ones' times (double).
 */
AfeCrossingSurvey afe_crossings_survey(const AfeThinnedSamples *view, guint bits, double most,
                                       GArray *rises);

/* In samples; NAN without two crossings in one direction. */
double afe_crossings_period(const AfeCrossingSurvey *found);
