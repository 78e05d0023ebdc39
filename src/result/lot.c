#include "result/lot.h"

#include "base/i18n.h"
#include "result/measurements.h"

#include <string.h>

#define MIN_HISTOGRAM_BINS 15
#define MAX_HISTOGRAM_BINS 60
/* Not the channel's colour: red points would read as failed parts. */
#define COLOUR afe_plot_channel_colour(NULL, 0)

static void free_failure(gpointer data)
{
    AfeLotFailure *failure = data;
    g_free(failure->name);
    g_free(failure);
}

static void free_bin(gpointer data)
{
    AfeLotBin *bin = data;
    g_free(bin->name);
    g_free(bin);
}

static void free_statistic(gpointer data)
{
    AfeLotStatistic *statistic = data;
    g_free(statistic->name);
    g_free(statistic->channel);
    g_free(statistic->unit);
    g_array_unref(statistic->values);
    g_free(statistic);
}

static void clear_lot(gpointer data)
{
    AfeLot *lot = data;
    GPtrArray *arrays[] = {lot->failures, lot->bins,     lot->statistics, lot->lots,
                           lot->plans,    lot->stations, lot->operators,  lot->warnings};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_ptr_array_unref(arrays[i]);
    g_free(lot->lot);
    g_free(lot->chip);
}

AfeLot *afe_lot_new(void)
{
    AfeLot *lot = g_atomic_rc_box_new0(AfeLot);
    lot->failures = g_ptr_array_new_with_free_func(free_failure);
    lot->bins = g_ptr_array_new_with_free_func(free_bin);
    lot->statistics = g_ptr_array_new_with_free_func(free_statistic);
    lot->lots = g_ptr_array_new_with_free_func(g_free);
    lot->plans = g_ptr_array_new_with_free_func(g_free);
    lot->stations = g_ptr_array_new_with_free_func(g_free);
    lot->operators = g_ptr_array_new_with_free_func(g_free);
    lot->warnings = g_ptr_array_new_with_free_func(g_free);
    return lot;
}

AfeLot *afe_lot_ref(AfeLot *lot)
{
    return g_atomic_rc_box_acquire(lot);
}

void afe_lot_unref(AfeLot *lot)
{
    g_atomic_rc_box_release_full(lot, clear_lot);
}

AfeLotFailure *afe_lot_failure(AfeLot *lot, const char *name)
{
    for (guint i = 0; i < lot->failures->len; i++) {
        AfeLotFailure *failure = lot->failures->pdata[i];
        if (g_str_equal(failure->name, name))
            return failure;
    }
    AfeLotFailure *failure = g_new0(AfeLotFailure, 1);
    failure->name = g_strdup(name);
    g_ptr_array_add(lot->failures, failure);
    return failure;
}

AfeLotBin *afe_lot_bin(AfeLot *lot, guint number, const char *name)
{
    for (guint i = 0; i < lot->bins->len; i++) {
        AfeLotBin *bin = lot->bins->pdata[i];
        if (bin->number == number && g_strcmp0(bin->name, name) == 0)
            return bin;
    }
    AfeLotBin *bin = g_new(AfeLotBin, 1);
    *bin = (AfeLotBin){.number = number, .name = g_strdup(name)};
    g_ptr_array_add(lot->bins, bin);
    return bin;
}

AfeLotStatistic *afe_lot_statistic(AfeLot *lot, const char *name, const char *channel,
                                   const char *unit, guint occurrence)
{
    int place = -1;
    for (guint i = 0; i < lot->statistics->len; i++) {
        AfeLotStatistic *statistic = lot->statistics->pdata[i];
        if (!g_str_equal(statistic->name, name))
            continue;
        place = (int)i + 1;
        if (g_strcmp0(statistic->channel, channel) == 0 && g_strcmp0(statistic->unit, unit) == 0 &&
            statistic->occurrence == occurrence)
            return statistic;
    }
    AfeLotStatistic *statistic = g_new(AfeLotStatistic, 1);
    *statistic = (AfeLotStatistic){
        .name = g_strdup(name),
        .channel = g_strdup(channel),
        .unit = g_strdup(unit),
        .occurrence = occurrence,
        .limit = AFE_LIMIT_NONE,
        .values = g_array_new(FALSE, FALSE, sizeof(double)),
    };
    g_ptr_array_insert(lot->statistics, place, statistic);
    return statistic;
}

static void conclude_statistic(AfeLotStatistic *statistic)
{
    guint count = statistic->values->len;
    statistic->mean = statistic->deviation = statistic->min = statistic->max = statistic->cpk = NAN;
    if (count == 0)
        return;

    /* Summing around the first value makes the spread of equal values exactly zero. */
    const double *values = &g_array_index(statistic->values, double, 0);
    double sum = 0;
    statistic->min = statistic->max = values[0];
    for (guint i = 0; i < count; i++) {
        sum += values[i] - values[0];
        statistic->min = MIN(statistic->min, values[i]);
        statistic->max = MAX(statistic->max, values[i]);
    }
    double mean = statistic->mean = values[0] + sum / count;
    if (count < 2)
        return;

    double squares = 0;
    for (guint i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    statistic->deviation = sqrt(squares / (count - 1));
    /* fmin() passes over the NAN of an absent bound. */
    if (statistic->deviation > 0)
        statistic->cpk = fmin(statistic->limit.high - mean, mean - statistic->limit.low) /
                         (3 * statistic->deviation);
}

static int compare_failures(gconstpointer a, gconstpointer b)
{
    const AfeLotFailure *left = *(AfeLotFailure *const *)a, *right = *(AfeLotFailure *const *)b;
    if (left->first != right->first)
        return left->first > right->first ? -1 : 1;
    if (left->final != right->final)
        return left->final > right->final ? -1 : 1;
    return strcmp(left->name, right->name);
}

static int compare_bins(gconstpointer a, gconstpointer b)
{
    const AfeLotBin *left = *(AfeLotBin *const *)a, *right = *(AfeLotBin *const *)b;
    return (left->number > right->number) - (left->number < right->number);
}

void afe_lot_conclude(AfeLot *lot)
{
    for (guint i = lot->statistics->len; i-- > 0;) {
        AfeLotStatistic *statistic = lot->statistics->pdata[i];
        if (statistic->parts > 0)
            conclude_statistic(statistic);
        else
            g_ptr_array_remove_index(lot->statistics, i);
    }
    g_ptr_array_sort(lot->failures, compare_failures);
    g_ptr_array_sort(lot->bins, compare_bins);
}

char *afe_lot_statistic_title(const AfeLotStatistic *statistic)
{
    return afe_measurement_nth_title(statistic->name, statistic->channel, statistic->occurrence);
}

static gboolean all_whole(const GArray *values)
{
    for (guint i = 0; i < values->len; i++)
        if (g_array_index(values, double, i) != floor(g_array_index(values, double, i)))
            return FALSE;
    return TRUE;
}

/* The square-root rule. Whole numbers get an odd whole width, which puts none on a bar's edge. */
static double bin_width(const AfeLotStatistic *statistic)
{
    double span = statistic->max - statistic->min;
    double width =
        span / CLAMP(ceil(sqrt(statistic->values->len)), MIN_HISTOGRAM_BINS, MAX_HISTOGRAM_BINS);
    if (all_whole(statistic->values))
        return 2 * floor(ceil(width) / 2) + 1;
    return width > 0 ? width : fabs(statistic->max) / 100;
}

static void add_histogram(AfePlot *plot, const AfeLotStatistic *statistic)
{
    double width = bin_width(statistic);
    if (!isnormal(width))
        return;
    double first = statistic->min;
    /* An empty bin at each end brings the outline down to the axis. */
    gsize length = (gsize)lround((statistic->max - first) / width) + 3;
    AfeSeries *series = afe_plot_add_series(plot, "", COLOUR, length);
    series->style = AFE_SERIES_STEPS;
    for (gsize i = 0; i < length; i++)
        series->x[i] = first + ((double)i - 1) * width;
    for (guint i = 0; i < statistic->values->len; i++)
        series->y[lround((g_array_index(statistic->values, double, i) - first) / width) + 1]++;
}

static void add_limits(AfePlot *plot, const AfeLot *lot, const AfeLimit *limit, gboolean upright)
{
    plot->simulated = lot->simulated;
    afe_plot_add_limit(plot, limit->low, upright);
    afe_plot_add_limit(plot, limit->high, upright);
}

AfePlot *afe_lot_plot_distribution(const AfeLot *lot, const AfeLotStatistic *statistic)
{
    g_autofree char *title = afe_lot_statistic_title(statistic);
    AfePlot *plot = afe_plot_new(title, _("Value"), statistic->unit, _("Parts"), NULL);
    if (statistic->values->len > 0)
        add_histogram(plot, statistic);
    add_limits(plot, lot, &statistic->limit, TRUE);
    return plot;
}

AfePlot *afe_lot_plot_trend(const AfeLot *lot, const AfeLotStatistic *statistic)
{
    g_autofree char *title = afe_lot_statistic_title(statistic);
    AfePlot *plot =
        afe_plot_new(title, _("Part, in the order of testing"), NULL, _("Value"), statistic->unit);
    AfeSeries *series = afe_plot_add_series(plot, "", COLOUR, statistic->values->len);
    series->style = AFE_SERIES_POINTS;
    for (guint i = 0; i < statistic->values->len; i++) {
        series->x[i] = i + 1;
        series->y[i] = g_array_index(statistic->values, double, i);
    }
    add_limits(plot, lot, &statistic->limit, FALSE);
    return plot;
}
