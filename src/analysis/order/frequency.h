/* A first guess at a wave's frequency. Private to this folder. */
#pragma once

#include "analysis/order/span.h"

/* In cycles a sample, good to a tenth of a cycle over two or more; NAN if the samples from `start`
 * on show no wave that covers much of the span's range. */
double afe_frequency_guess(const AfeSampleSpan *span, gsize start);
