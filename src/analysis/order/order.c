/* Cuts the stream into spans that hold a few cycles or more, and has each one checked. */
#include "analysis/order/order.h"

#include "analysis/order/passes.h"
#include "analysis/order/reversals.h"
#include "analysis/order/sparkle.h"
#include "analysis/order/tracker.h"
#include "base/i18n.h"

#include <string.h>

#define FIRST_SPAN 65536
/* A wave that is slower still keeps every second sample, then every fourth, and so on. */
#define LONGEST_SPAN (1 << 21)
#define SHORTEST_SPAN 64
#define ALWAYS_CHECKED (1 << 20)
/* A figure from less than this share of what was tried could miss a fault that upset the fit. */
#define LEAST_FITTED_SHARE 0.25

struct AfeOrder {
    guint bits;
    gboolean ramp;
    guint every;
    guint64 samples;
    guint64 tried;
    guint64 to_skip;

    guint16 *kept;
    gsize count;
    gsize room;
    gsize wanted; /* the count at which the span is next looked at */
    gsize stride;

    AfeTally *tally;
    AfeTracker *tracker;
    double pass_noise_lsb;
};

AfeOrder *afe_order_new(guint bits, gboolean ramp)
{
    g_return_val_if_fail(bits >= 1 && bits <= 16, NULL);

    AfeOrder *order = g_new(AfeOrder, 1);
    *order = (AfeOrder){.bits = bits, .ramp = ramp, .every = 1, .wanted = FIRST_SPAN, .stride = 1};
    order->tally = afe_tally_new(bits);
    order->tracker = afe_tracker_new(ramp, order->tally);
    return order;
}

void afe_order_free(AfeOrder *order)
{
    if (!order)
        return;
    afe_tracker_free(order->tracker);
    afe_tally_free(order->tally);
    g_free(order->kept);
    g_free(order);
}

void afe_order_thin(AfeOrder *order, guint every)
{
    order->every = MAX(every, 1);
}

/* A sine is followed through its cycles, and a ramp fitted pass by pass. Each method stands in
 * where the other finds nothing: for a part of a sine's cycle, and for a very fast triangle. */
static void check(AfeOrder *order, const AfeSampleSpan *span)
{
    AfeTally *tally = order->tally;
    guint64 before = tally->checked;
    AfePassOptions passes = {order->ramp ? 3 : 5, TRUE, &order->pass_noise_lsb};
    if (order->ramp)
        afe_passes_check(span, &passes, tally);
    if (tally->checked == before)
        afe_tracker_check(order->tracker, span);
    if (tally->checked == before && !order->ramp) {
        /* The two methods straighten the transfer curve differently, so their levels do not mix. */
        passes.gives_levels = afe_tracker_samples(order->tracker) == 0;
        afe_passes_check(span, &passes, tally);
    }
}

static void finish_span(AfeOrder *order, const AfeSampleSpan *span)
{
    if (span)
        check(order, span);
    order->tried += order->count;
    order->to_skip = order->tried < ALWAYS_CHECKED ? 0 : (guint64)order->count * (order->every - 1);
    order->count = 0;
    order->wanted = FIRST_SPAN;
    order->stride = 1;
}

static AfeSampleSpan look_at_span(const AfeOrder *order)
{
    return afe_sample_span_make(order->kept, order->count, order->bits, order->stride > 1);
}

static void span_filled(AfeOrder *order)
{
    AfeSampleSpan span = look_at_span(order);
    if (span.has_cycles) {
        finish_span(order, &span);
    } else if (order->wanted < LONGEST_SPAN) {
        order->wanted *= 2;
    } else {
        order->count /= 2;
        for (gsize i = 0; i < order->count; i++)
            order->kept[i] = order->kept[2 * i];
        order->stride *= 2;
    }
}

/* Returns how many of the samples it has used up. */
static gsize keep(AfeOrder *order, const guint16 *samples, gsize count)
{
    if (order->room < order->wanted) {
        order->room = order->wanted;
        order->kept = g_renew(guint16, order->kept, order->room);
    }
    gsize stride = order->stride;
    gsize taken = MIN((count + stride - 1) / stride, order->wanted - order->count);
    guint16 *to = order->kept + order->count;
    if (stride == 1)
        memcpy(to, samples, taken * sizeof *to);
    for (gsize i = 0; stride > 1 && i < taken; i++)
        to[i] = samples[i * stride];
    order->count += taken;
    order->to_skip = stride - 1;
    return (taken - 1) * stride + 1;
}

void afe_order_add(AfeOrder *order, const guint16 *samples, gsize count)
{
    order->samples += count;
    while (count > 0) {
        gsize used = MIN(count, order->to_skip);
        order->to_skip -= used;
        if (used == 0)
            used = keep(order, samples, count);
        if (order->count == order->wanted)
            span_filled(order);
        samples += used;
        count -= used;
    }
}

void afe_order_next_record(AfeOrder *order)
{
    if (order->count >= SHORTEST_SPAN) {
        AfeSampleSpan span = look_at_span(order);
        finish_span(order, &span);
    } else if (order->count > 0) {
        finish_span(order, NULL);
    }
}

AfeOrderResult *afe_order_analyse(AfeOrder *order)
{
    afe_order_next_record(order);
    AfeOrderResult *result = g_new0(AfeOrderResult, 1);
    result->samples = order->samples;
    result->checked = order->tally->checked;
    if ((double)result->checked > LEAST_FITTED_SHARE * (double)order->tried) {
        result->reversals = afe_reversals_count(order->tally);
        result->sparkle_rate = afe_sparkle_rate(order->tally);
        result->hysteresis = afe_tracker_hysteresis(order->tracker);
        return result;
    }

    AfeOrderFigure *figures[] = {&result->reversals, &result->sparkle_rate, &result->hysteresis};
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
        *figures[i] = (AfeOrderFigure){
            AFE_ESTIMATE_NONE,
            g_strdup(_("No sine or ramp could be fitted to the samples in their order. They must "
                       "be evenly spaced in time, in unbroken runs of a few hundred or more."))};
    }
    return result;
}

void afe_order_result_free(AfeOrderResult *result)
{
    if (!result)
        return;
    g_free(result->reversals.note);
    g_free(result->sparkle_rate.note);
    g_free(result->hysteresis.note);
    g_free(result);
}
