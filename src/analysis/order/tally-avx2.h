/* The tally's inner loop, eight samples at a time. Private to this folder. */
#pragma once

#include "analysis/order/tally-data.h"

#define AFE_TALLY_BATCH 64

/* In LSB. */
typedef struct {
    float far; /* from the fit, for an outlier */
    float middle;
    float clear; /* from the middle, for a level that clipping does not bias */
} AfeTallyBounds;

/* Adds those of a batch of samples that lie near the fit, and returns whether any lies far. */
gboolean afe_tally_add_near_avx2(AfeTally *tally, const AfeFitted *fitted,
                                 const AfeTallyBounds *bounds, gsize first);
