/* A lot's summary as JSON. */
#include "result/json-private.h"

static void add_failure(JsonBuilder *builder, gconstpointer item)
{
    const AfeLotFailure *failure = item;
    afe_json_add_string(builder, "name", failure->name);
    afe_json_add_int(builder, "first", failure->first);
    afe_json_add_int(builder, "final", failure->final);
}

static void add_bin(JsonBuilder *builder, gconstpointer item)
{
    const AfeLotBin *bin = item;
    afe_json_add_int(builder, "bin", bin->number);
    afe_json_add_string(builder, "name", bin->name);
    afe_json_add_int(builder, "parts", bin->parts);
}

static void add_figures(JsonBuilder *builder, const AfeLotFigures *figures)
{
    afe_json_add_int(builder, "count", figures->count);
    afe_json_add_number(builder, "mean", figures->mean);
    afe_json_add_number(builder, "deviation", figures->deviation);
    afe_json_add_number(builder, "min", figures->min);
    afe_json_add_number(builder, "max", figures->max);
    afe_json_add_number(builder, "cpk", figures->cpk);
}

static void add_statistic(JsonBuilder *builder, gconstpointer item)
{
    const AfeLotStatistic *statistic = item;
    afe_json_add_string(builder, "name", statistic->name);
    afe_json_add_string(builder, "channel", statistic->channel);
    afe_json_add_int(builder, "occurrence", statistic->occurrence);
    afe_json_add_string(builder, "unit", statistic->unit);
    afe_json_add_limit(builder, &statistic->limit);
    afe_json_add_bool(builder, "limits_changed", statistic->limits_changed);
    afe_json_add_int(builder, "failed", statistic->failed);
    add_figures(builder, &statistic->all);
    add_figures(afe_json_begin_object(builder, "passed"), &statistic->passed);
    json_builder_end_object(builder);
}

static void add_lot_part(JsonBuilder *builder, gconstpointer item)
{
    const AfeLotPart *part = item;
    afe_json_add_string(builder, "serial", part->standing->serial);
    afe_json_add_string(builder, "lot", part->standing->lot);
    afe_json_add_string(builder, "verdict", afe_verdict_name(part->standing->verdict));
    afe_json_add_int(builder, "run", part->standing->run_id);
    afe_json_add_string(builder, "reason", part->standing->reason);
    afe_json_add_string(builder, "cause", part->cause);
    afe_json_add_string(builder, "finding", part->finding);
    afe_json_add_string(builder, "diagnosis", part->diagnosis);
}

static void add_stations(JsonBuilder *builder, const GArray *stations)
{
    afe_json_begin_array(builder, "station_yields");
    for (guint i = 0; i < stations->len; i++) {
        const AfeLotStation *station = &g_array_index(stations, AfeLotStation, i);
        afe_json_add_string(json_builder_begin_object(builder), "station", station->name);
        afe_json_add_int(builder, "attempts", station->attempts);
        afe_json_add_int(builder, "parts", station->parts);
        afe_json_add_int(builder, "first_passed", station->first_passed);
        afe_json_add_int(builder, "passed", station->passed);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

static void add_yield(JsonBuilder *builder, const AfeYield *yield)
{
    afe_json_add_int(builder, "parts", yield->parts);
    afe_json_add_int(builder, "attempts", yield->attempts);
    afe_json_add_int(builder, "retested", yield->retested);
    afe_json_add_int(builder, "first_passed", yield->first_passed);
    afe_json_add_int(builder, "marginal", yield->marginal);
    afe_json_add_number(builder, "first_pass_yield", (double)yield->first_passed / yield->parts);
    afe_json_add_number(builder, "final_yield",
                        (double)yield->final[AFE_VERDICT_PASS] / yield->parts);
    afe_json_begin_object(builder, "final");
    for (AfeVerdict verdict = AFE_VERDICT_PASS; verdict <= AFE_VERDICT_ERROR; verdict++)
        afe_json_add_int(builder, afe_verdict_name(verdict), yield->final[verdict]);
    json_builder_end_object(builder);
}

void afe_json_add_lot(JsonBuilder *builder, const AfeLot *lot)
{
    afe_json_add_string(builder, "lot", lot->lot);
    afe_json_add_string(builder, "chip", lot->chip);
    afe_json_add_bool(builder, "simulated", lot->simulated);
    afe_json_add_time(builder, "first_started", lot->first_us);
    afe_json_add_time(builder, "last_started", lot->last_us);
    afe_json_add_strings(builder, "lots", lot->lots);
    afe_json_add_strings(builder, "plans", lot->plans);
    afe_json_add_strings(builder, "stations", lot->stations);
    afe_json_add_strings(builder, "operators", lot->operators);
    add_yield(builder, &lot->yield);
    add_stations(builder, lot->station_yields);
    afe_json_add_objects(builder, "to_pull", lot->to_pull, add_lot_part);
    afe_json_add_objects(builder, "undecided", lot->undecided, add_lot_part);
    afe_json_add_objects(builder, "waived", lot->waived, add_lot_part);
    afe_json_add_objects(builder, "failures", lot->failures, add_failure);
    afe_json_add_objects(builder, "bins", lot->bins, add_bin);
    afe_json_add_objects(builder, "statistics", lot->statistics, add_statistic);
    afe_json_add_strings(builder, "warnings", lot->warnings);
}
