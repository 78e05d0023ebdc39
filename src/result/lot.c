#include "result/lot.h"

#include "result/measurements.h"

#include <string.h>

static void free_part(gpointer data)
{
    AfeLotPart *part = data;
    afe_part_standing_unref(part->standing);
    g_free(part->cause);
    g_free(part->finding);
    g_free(part->diagnosis);
    g_free(part);
}

static void clear_station(gpointer data)
{
    g_free(((AfeLotStation *)data)->name);
}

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
    g_free(statistic->values);
    g_free(statistic);
}

static void clear_lot(gpointer data)
{
    AfeLot *lot = data;
    GPtrArray *arrays[] = {lot->failures, lot->bins,      lot->statistics, lot->lots,
                           lot->plans,    lot->stations,  lot->operators,  lot->warnings,
                           lot->to_pull,  lot->undecided, lot->waived,     lot->revisions};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_ptr_array_unref(arrays[i]);
    g_array_unref(lot->attempts);
    g_array_unref(lot->station_yields);
    g_free(lot->lot);
    g_free(lot->chip);
}

AfeLot *afe_lot_new(void)
{
    AfeLot *lot = g_atomic_rc_box_new0(AfeLot);
    lot->attempts = g_array_new(FALSE, FALSE, sizeof(AfeLotAttempt));
    lot->station_yields = g_array_new(FALSE, FALSE, sizeof(AfeLotStation));
    g_array_set_clear_func(lot->station_yields, clear_station);
    lot->to_pull = g_ptr_array_new_with_free_func(free_part);
    lot->undecided = g_ptr_array_new_with_free_func(free_part);
    lot->waived = g_ptr_array_new_with_free_func(free_part);
    lot->failures = g_ptr_array_new_with_free_func(free_failure);
    lot->bins = g_ptr_array_new_with_free_func(free_bin);
    lot->statistics = g_ptr_array_new_with_free_func(free_statistic);
    lot->lots = g_ptr_array_new_with_free_func(g_free);
    lot->revisions = g_ptr_array_new_with_free_func(g_free);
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
        .values = g_new(double, lot->attempts->len),
    };
    for (guint i = 0; i < lot->attempts->len; i++)
        statistic->values[i] = NAN;
    g_ptr_array_insert(lot->statistics, place, statistic);
    return statistic;
}

/* Sums around the first value make the spread of equal values exactly zero. */
typedef struct {
    AfeLotFigures figures;
    double origin;
    double sum;
    double squares;
} Sums;

static void add_value(Sums *sums, double value)
{
    AfeLotFigures *figures = &sums->figures;
    if (figures->count++ == 0)
        figures->min = figures->max = sums->origin = value;
    figures->min = MIN(figures->min, value);
    figures->max = MAX(figures->max, value);
    sums->sum += value - sums->origin;
    sums->squares += (value - sums->origin) * (value - sums->origin);
}

static AfeLotFigures work_out(const Sums *sums, const AfeLotStatistic *statistic)
{
    AfeLotFigures figures = sums->figures;
    figures.mean = figures.deviation = figures.cpk = NAN;
    if (figures.count == 0) {
        figures.min = figures.max = NAN;
        return figures;
    }
    double shift = sums->sum / figures.count, mean = figures.mean = sums->origin + shift;
    if (figures.count > 1)
        figures.deviation = sqrt(fmax(sums->squares - sums->sum * shift, 0) / (figures.count - 1));
    /* fmin() passes over the NAN of an absent bound. */
    if (figures.deviation > 0 && !afe_measurement_is_count(statistic->name))
        figures.cpk = fmin(statistic->limit.high - mean, mean - statistic->limit.low) /
                      (3 * figures.deviation);
    return figures;
}

static void conclude_statistic(const AfeLot *lot, AfeLotStatistic *statistic)
{
    Sums all = {0}, passed = {0};
    double previous = NAN;
    for (guint i = 0; i < lot->attempts->len; i++) {
        const AfeLotAttempt *attempt = &g_array_index(lot->attempts, AfeLotAttempt, i);
        double value = statistic->values[i];
        if (isnan(value))
            continue;
        statistic->varies |= !isnan(previous) && value != previous;
        previous = value;
        if (attempt->decides)
            add_value(&all, value);
        if (attempt->good)
            add_value(&passed, value);
    }
    statistic->all = work_out(&all, statistic);
    statistic->passed = work_out(&passed, statistic);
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
            conclude_statistic(lot, statistic);
        else
            g_ptr_array_remove_index(lot->statistics, i);
    }
    g_ptr_array_sort(lot->failures, compare_failures);
    g_ptr_array_sort(lot->bins, compare_bins);
}

static double lower_cpk(const AfeLotStatistic *statistic)
{
    return fmin(statistic->all.cpk, statistic->passed.cpk);
}

static int compare_cpk(gconstpointer a, gconstpointer b)
{
    double left = lower_cpk(*(AfeLotStatistic *const *)a);
    double right = lower_cpk(*(AfeLotStatistic *const *)b);
    return (left > right) - (left < right);
}

GPtrArray *afe_lot_rank_by_cpk(const AfeLot *lot)
{
    GPtrArray *ranked = g_ptr_array_new();
    for (guint i = 0; i < lot->statistics->len; i++)
        if (!isnan(lower_cpk(lot->statistics->pdata[i])))
            g_ptr_array_add(ranked, lot->statistics->pdata[i]);
    g_ptr_array_sort(ranked, compare_cpk);
    return ranked;
}
