/* Places where a rising input gives a falling code. Private to this folder. */
#pragma once

#include "analysis/order/order-figure.h"
#include "analysis/order/tally.h"

AfeOrderFigure afe_reversals_count(const AfeTally *tally);
