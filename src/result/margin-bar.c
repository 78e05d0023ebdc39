#include "result/margin-bar.h"

/* Where the limits stand; a value beyond one still needs room. */
#define LOW_PLACE 0.17
#define HIGH_PLACE 0.83
#define LETTERS 13

/* The way from a lone bound to the ideal value. That is 0 where the limit allows it. Otherwise it
 * lies twice as far as the typical value, or a third of the bound away. */
static double find_room(const AfeLimit *limit)
{
    if (!isnan(limit->low) && !isnan(limit->high))
        return (limit->high - limit->low) / 2;
    double bound = isnan(limit->low) ? limit->high : limit->low;
    double inward = isnan(limit->low) ? -1 : 1;
    if (-bound * inward > 0)
        return fabs(bound);
    double to_typical = (limit->typical - bound) * inward;
    return to_typical > 0 ? 2 * to_typical : fabs(bound) / 3;
}

static double find_margin(const AfeMeasurement *measurement)
{
    return fmin(measurement->value - measurement->limit.low,
                measurement->limit.high - measurement->value);
}

double afe_margin_share(const AfeMeasurement *measurement)
{
    double room = find_room(&measurement->limit), margin = find_margin(measurement);
    /* A count that must be 0, and is, cannot be better. */
    return room > 0 || isnan(margin) ? margin / room : margin >= 0 ? 1 : margin;
}

/* place = start + slope × value */
typedef struct {
    double start, slope;
} BarScale;

static BarScale find_scale(const AfeMeasurement *const *measurements, guint count)
{
    const AfeLimit *limit = &measurements[0]->limit;
    double span = 2 * find_room(limit);
    if (isnan(limit->low) || isnan(limit->high)) {
        span /= 2;
        for (guint i = 0; i < count; i++)
            span = fmax(span, find_margin(measurements[i]));
    }
    double slope = (HIGH_PLACE - LOW_PLACE) / (span > 0 ? span : 1);
    return isnan(limit->high) ? (BarScale){LOW_PLACE - slope * limit->low, slope}
                              : (BarScale){HIGH_PLACE - slope * limit->high, slope};
}

static double place(BarScale scale, double value)
{
    return CLAMP(scale.start + scale.slope * value, 0.02, 0.98);
}

static void add_shape(GArray *bar, AfeBarShape shape)
{
    g_array_append_val(bar, shape);
}

static void add_lane(GArray *bar, const AfeMeasurement *measurement, BarScale scale, double top,
                     double height)
{
    double value = measurement->value, reach = fmax(measurement->uncertainty, 0);
    /* On its limit, a count of no faults would look like a close call. */
    double at = find_room(&measurement->limit) == 0 && find_margin(measurement) == 0
                    ? 0.5
                    : place(scale, value);
    AfeVerdict verdict = measurement->verdict;
    if (reach > 0)
        add_shape(bar, (AfeBarShape){AFE_BAR_UNCERTAINTY, verdict, place(scale, value - reach),
                                     place(scale, value + reach), top, top + height});
    add_shape(bar, (AfeBarShape){AFE_BAR_VALUE, verdict, at, at, top, top + height});
}

GArray *afe_margin_bar_new(const AfeMeasurement *const *measurements, guint count)
{
    guint values = 0;
    for (guint i = 0; i < count; i++)
        values += isfinite(measurements[i]->value) != 0;
    if (values == 0 || !afe_limit_has_bound(&measurements[0]->limit))
        return NULL;

    const AfeLimit *limit = &measurements[0]->limit;
    BarScale scale = find_scale(measurements, count);
    double low = isnan(limit->low) ? 0 : LOW_PLACE, high = isnan(limit->high) ? 1 : HIGH_PLACE;
    GArray *bar = g_array_new(FALSE, FALSE, sizeof(AfeBarShape));
    add_shape(bar, (AfeBarShape){AFE_BAR_TRACK, .right = 1, .top = 0.1, .bottom = 0.9});
    add_shape(bar, (AfeBarShape){AFE_BAR_ALLOWED, AFE_VERDICT_NONE, low, high, 0.1, 0.9});
    if (!isnan(limit->low))
        add_shape(bar, (AfeBarShape){AFE_BAR_LIMIT, AFE_VERDICT_NONE, low, low, 0, 1});
    if (!isnan(limit->high))
        add_shape(bar, (AfeBarShape){AFE_BAR_LIMIT, AFE_VERDICT_NONE, high, high, 0, 1});
    for (guint i = 0; i < count; i++) {
        if (isfinite(measurements[i]->value))
            add_lane(bar, measurements[i], scale, 0.1 + 0.8 * i / count, 0.8 / count);
    }
    return bar;
}

char *afe_margin_bar_text(const GArray *bar)
{
    static const char letters[] = {[AFE_BAR_TRACK] = ' ',
                                   [AFE_BAR_ALLOWED] = '-',
                                   [AFE_BAR_LIMIT] = '|',
                                   [AFE_BAR_UNCERTAINTY] = '=',
                                   [AFE_BAR_VALUE] = 'o'};
    static const AfeBarRole order[] = {AFE_BAR_ALLOWED, AFE_BAR_UNCERTAINTY, AFE_BAR_VALUE,
                                       AFE_BAR_LIMIT};
    char *text = g_strnfill(LETTERS, ' ');
    for (gsize pass = 0; bar && pass < G_N_ELEMENTS(order); pass++) {
        for (guint i = 0; i < bar->len; i++) {
            const AfeBarShape *shape = &g_array_index(bar, AfeBarShape, i);
            int first = (int)lround(shape->left * (LETTERS - 1));
            int last = (int)lround(shape->right * (LETTERS - 1));
            /* A value keeps to its own side of a limit's letter. */
            if (shape->role == AFE_BAR_VALUE && first == lround(LOW_PLACE * (LETTERS - 1)))
                first = last = first + (shape->left < LOW_PLACE - 1e-9 ? -1 : 1);
            else if (shape->role == AFE_BAR_VALUE && first == lround(HIGH_PLACE * (LETTERS - 1)))
                first = last = first + (shape->left > HIGH_PLACE + 1e-9 ? 1 : -1);
            for (int at = first; shape->role == order[pass] && at <= last; at++)
                text[at] = letters[shape->role];
        }
    }
    return text;
}
