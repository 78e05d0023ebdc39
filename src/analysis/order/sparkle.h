/* The share of samples that lie far from where their neighbours put them. Private to this folder.
 */
#pragma once

#include "analysis/order/order-figure.h"
#include "analysis/order/tally.h"

/* The tally must have checked some samples. */
AfeOrderFigure afe_sparkle_rate(const AfeTally *tally);
