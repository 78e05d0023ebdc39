/* A gauge study from the repeated runs in a log. */
#pragma once

#include "result/gauge.h"
#include "store/store.h"

/* Studies the finished runs that match the filter, of the parts that every appraiser measured.
 * Retests of a failure do not count. Real runs go before simulated ones, and of several plans the
 * one with the most repeats counts. Fewer than two such parts is an AFE_ERROR_INPUT. */
AfeGauge *afe_store_gauge(AfeStore *store, const AfeFilter *filter, AfeGaugeFactor by,
                          GError **error);
