#include "result/gauge.h"

#include "base/i18n.h"
#include "result/format.h"
#include "result/json.h"
#include "result/measurements.h"

/* The spread and the ratings are those of AIAG's Measurement Systems Analysis, 4th edition. */
#define SPREAD 6
#define ACCEPTABLE_SHARE 0.1
#define MARGINAL_SHARE 0.3
/* With fewer degrees of freedom, a standard deviation may well be twice its estimate. */
#define LEAST_FREEDOM 8

static const struct {
    const char *name;
    const char *label;
    AfeVerdict verdict;
} ratings[] = {
    [AFE_GAUGE_INCONCLUSIVE] = {"inconclusive", N_("Inconclusive"), AFE_VERDICT_INCONCLUSIVE},
    [AFE_GAUGE_ACCEPTABLE] = {"acceptable", N_("Acceptable"), AFE_VERDICT_PASS},
    [AFE_GAUGE_MARGINAL] = {"marginal", N_("Marginal"), AFE_VERDICT_PASS},
    [AFE_GAUGE_UNACCEPTABLE] = {"unacceptable", N_("Unacceptable"), AFE_VERDICT_FAIL},
};

static void clear_result(gpointer data)
{
    AfeGaugeResult *result = data;
    g_free(result->name);
    g_free(result->channel);
    g_free(result->unit);
    g_free(result->means);
    g_free(result->note);
}

AfeGauge *afe_gauge_new(void)
{
    AfeGauge *gauge = g_new0(AfeGauge, 1);
    gauge->appraisers = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    gauge->results = g_array_new(FALSE, FALSE, sizeof(AfeGaugeResult));
    g_array_set_clear_func(gauge->results, clear_result);
    gauge->warnings = g_ptr_array_new_with_free_func(g_free);
    return gauge;
}

void afe_gauge_free(AfeGauge *gauge)
{
    g_free(gauge->lot);
    g_free(gauge->chip);
    g_ptr_array_unref(gauge->appraisers);
    g_array_unref(gauge->results);
    g_ptr_array_unref(gauge->warnings);
    g_free(gauge);
}

static gboolean is_one_sided(const AfeLimit *limit)
{
    return isnan(limit->low) || isnan(limit->high);
}

static double share_of_width(const AfeGaugeResult *result, double deviation)
{
    return SPREAD * deviation / result->width;
}

static const char *find_obstacle(const AfeGaugeResult *result)
{
    if (isnan(result->gauge))
        return _("Too few parts have this value from repeated runs.");
    if (isnan(result->width))
        return _("The limit leaves no room around the mean. Study parts that pass.");
    if (result->gauge == 0)
        return _("No value changed from run to run, so the spread is below the resolution.");
    if (result->freedom < LEAST_FREEDOM)
        return _("Too few runs for a rating. A usual study tests 10 parts 3 times each.");
    return NULL;
}

static char *describe_bias(const AfeGauge *gauge, const AfeGaugeResult *result)
{
    guint low = 0, high = 0;
    for (guint i = 1; i < gauge->appraisers->len; i++) {
        low = result->means[i] < result->means[low] ? i : low;
        high = result->means[i] > result->means[high] ? i : high;
    }
    double bias = result->means[high] - result->means[low];
    if (bias < result->reproducibility)
        return NULL;
    g_autofree char *number = afe_format_number(bias);
    g_autofree char *amount = g_strchomp(g_strjoin(" ", number, result->unit, NULL));
    return g_strdup_printf(_("%s reads %s higher than %s."),
                           (const char *)gauge->appraisers->pdata[high], amount,
                           (const char *)gauge->appraisers->pdata[low]);
}

static void rate(const AfeGauge *gauge, AfeGaugeResult *result)
{
    const AfeLimit *limit = &result->limit;
    /* fmin() passes over the NAN of an absent bound. */
    double width = is_one_sided(limit)
                       ? 2 * fmin(limit->high - result->mean, result->mean - limit->low)
                       : limit->high - limit->low;
    result->width = width > 0 ? width : NAN;
    result->note = g_strdup(find_obstacle(result));
    if (result->note)
        return;

    double share = share_of_width(result, result->gauge);
    result->rating = share < ACCEPTABLE_SHARE  ? AFE_GAUGE_ACCEPTABLE
                     : share <= MARGINAL_SHARE ? AFE_GAUGE_MARGINAL
                                               : AFE_GAUGE_UNACCEPTABLE;
    if (result->rating != AFE_GAUGE_ACCEPTABLE && result->reproducibility > result->repeatability)
        result->note = describe_bias(gauge, result);
}

static guint find_name(const GArray *results, const char *name)
{
    guint i = 0;
    while (!g_str_equal(g_array_index(results, AfeGaugeResult, i).name, name))
        i++;
    return i;
}

static int compare_names(gconstpointer a, gconstpointer b, gpointer order)
{
    return (int)find_name(order, ((const AfeGaugeResult *)a)->name) -
           (int)find_name(order, ((const AfeGaugeResult *)b)->name);
}

void afe_gauge_conclude(AfeGauge *gauge)
{
    g_autoptr(GArray) order = g_array_copy(gauge->results);
    g_array_sort_with_data(gauge->results, compare_names, order);
    for (guint i = 0; i < gauge->results->len; i++)
        rate(gauge, &g_array_index(gauge->results, AfeGaugeResult, i));
}

char *afe_gauge_describe(const AfeGauge *gauge)
{
    g_autofree char *joined = g_strjoinv(", ", (GStrv)gauge->appraisers->pdata);
    g_autofree char *names = afe_format_line(joined);
    return g_strdup_printf(gauge->by == AFE_GAUGE_BY_STATION
                               ? _("%u parts, %u runs. Stations: %s")
                               : _("%u parts, %u runs. Operators: %s"),
                           gauge->parts, gauge->runs, names);
}

const char *afe_gauge_legend(void)
{
    return _(
        /* xgettext: no-c-format */
        "Each share is six standard deviations over the limit’s width. A one-sided limit has no "
        "width, so twice its distance from the mean stands in. Under 10 % is acceptable, and "
        "over 30 % is not.");
}

static void put_share(AfeGrid *grid, const AfeGaugeResult *result, double deviation)
{
    double share = share_of_width(result, deviation);
    afe_grid_take(grid, isnan(share) ? afe_format_number(NAN)
                                     : g_strdup_printf(_("%.1f %%"), 100 * share));
}

AfeGrid *afe_grid_gauge(const AfeGauge *gauge)
{
    const char *const headings[] = {_("Measurement"),     _("Unit"),      _("Parts"),
                                    _("Limit"),           _("Std. dev."), _("Repeatability"),
                                    _("Reproducibility"), _("R&R"),       _("Rating")};
    AfeGrid *grid = afe_grid_new("llrrrrrrl", headings);
    for (guint i = 0; i < gauge->results->len; i++) {
        const AfeGaugeResult *result = &g_array_index(gauge->results, AfeGaugeResult, i);
        AfeGridRow *row = afe_grid_add_row(grid);
        row->note = g_strdup(result->note);
        row->verdict = ratings[result->rating].verdict;
        row->marginal = result->rating == AFE_GAUGE_MARGINAL;
        afe_grid_take(grid,
                      afe_measurement_nth_title(result->name, result->channel, result->occurrence));
        afe_grid_put(grid, result->unit);
        afe_grid_put_count(grid, result->parts);
        afe_grid_take(grid, afe_format_limit(&result->limit));
        afe_grid_take(grid, afe_format_number(result->gauge));
        put_share(grid, result, result->repeatability);
        put_share(grid, result, result->reproducibility);
        put_share(grid, result, result->gauge);
        afe_grid_put(grid, _(ratings[result->rating].label));
    }
    return grid;
}

static void add_component(JsonBuilder *builder, const char *name, const AfeGaugeResult *result,
                          double deviation)
{
    afe_json_add_number(afe_json_begin_object(builder, name), "deviation", deviation);
    afe_json_add_number(builder, "share", share_of_width(result, deviation));
    json_builder_end_object(builder);
}

static void add_result(JsonBuilder *builder, const AfeGauge *gauge, const AfeGaugeResult *result)
{
    afe_json_add_string(builder, "name", result->name);
    afe_json_add_string(builder, "channel", result->channel);
    afe_json_add_int(builder, "occurrence", result->occurrence);
    afe_json_add_string(builder, "unit", result->unit);
    afe_json_add_limit(builder, &result->limit);
    afe_json_add_bool(builder, "one_sided", is_one_sided(&result->limit));
    afe_json_add_number(builder, "width", result->width);
    afe_json_add_int(builder, "parts", result->parts);
    afe_json_add_number(builder, "mean", result->mean);
    afe_json_begin_array(builder, "means");
    for (guint i = 0; result->means && i < gauge->appraisers->len; i++)
        json_builder_add_double_value(builder, result->means[i]);
    json_builder_end_array(builder);
    add_component(builder, "repeatability", result, result->repeatability);
    add_component(builder, "reproducibility", result, result->reproducibility);
    add_component(builder, "gauge", result, result->gauge);
    add_component(builder, "part", result, result->part);
    afe_json_add_number(builder, "interaction_p", result->interaction_p);
    afe_json_add_string(builder, "rating", ratings[result->rating].name);
    afe_json_add_string(builder, "note", result->note);
}

void afe_json_add_gauge(JsonBuilder *builder, const AfeGauge *gauge)
{
    afe_json_add_string(builder, "lot", gauge->lot);
    afe_json_add_string(builder, "chip", gauge->chip);
    afe_json_add_bool(builder, "simulated", gauge->simulated);
    afe_json_add_string(builder, "by", gauge->by == AFE_GAUGE_BY_STATION ? "station" : "operator");
    afe_json_add_strings(builder, "appraisers", gauge->appraisers);
    afe_json_add_int(builder, "parts", gauge->parts);
    afe_json_add_int(builder, "runs", gauge->runs);
    afe_json_begin_array(builder, "measurements");
    for (guint i = 0; i < gauge->results->len; i++) {
        add_result(json_builder_begin_object(builder), gauge,
                   &g_array_index(gauge->results, AfeGaugeResult, i));
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    afe_json_add_strings(builder, "warnings", gauge->warnings);
}
