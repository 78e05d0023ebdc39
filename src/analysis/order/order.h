/* Faults that a histogram cannot see: reversed codes, sparkle and hysteresis.
 *
 * The stimulus is fitted piece by piece, so its level, amplitude, phase and frequency may change
 * between records and drift within one. What the fit leaves shows the faults. */
#pragma once

#include "analysis/order/order-figure.h"
#include "result/run.h"

typedef struct AfeOrder AfeOrder;

/* For a sine, or with `ramp` for a triangle, a sawtooth or one pass. */
AfeOrder *afe_order_new(guint bits, gboolean ramp);
void afe_order_free(AfeOrder *order);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeOrder, afe_order_free)

/* After the first million samples, checks only one stretch in `every`. */
void afe_order_thin(AfeOrder *order, guint every);

/* Each chunk follows the one before it in time, … */
void afe_order_add(AfeOrder *order, const guint16 *samples, gsize count);
/* … unless this call comes between them. */
void afe_order_next_record(AfeOrder *order);

typedef struct {
    AfeOrderFigure reversals;
    AfeOrderFigure sparkle_rate;
    AfeOrderFigure hysteresis; /* LSB */
    guint64 samples;
    guint64 checked;
} AfeOrderResult;

/* Ends the record. More records may be added afterwards. */
AfeOrderResult *afe_order_analyse(AfeOrder *order);
void afe_order_result_free(AfeOrderResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeOrderResult, afe_order_result_free)

/* Adds code_reversals, sparkle_rate and hysteresis. One that has no value gets its cause for a
 * note and no verdict, so only a limit makes it inconclusive. */
void afe_run_add_order(AfeRun *run, const char *channel, const AfeOrderResult *result);
