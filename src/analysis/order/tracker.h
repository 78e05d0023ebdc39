/* Follows a periodic wave through spans, in pieces that end at gaps. Private to this folder. */
#pragma once

#include "analysis/order/order-figure.h"
#include "analysis/order/tally.h"

typedef struct AfeTracker AfeTracker;

/* The tally must outlive it. */
AfeTracker *afe_tracker_new(gboolean triangle, AfeTally *tally);
void afe_tracker_free(AfeTracker *tracker);

/* Adds what it can fit to the tally. */
void afe_tracker_check(AfeTracker *tracker, const AfeSampleSpan *span);
guint64 afe_tracker_samples(const AfeTracker *tracker);
AfeOrderFigure afe_tracker_hysteresis(const AfeTracker *tracker);
