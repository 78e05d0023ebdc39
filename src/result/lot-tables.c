#include "result/lot-tables.h"

#include "base/i18n.h"
#include "result/describe.h"
#include "result/format.h"
#include "result/measurements.h"

static AfeGrid *shorten(AfeGrid *grid, guint most)
{
    guint rows = grid->rows->len - 1;
    if (rows > most) {
        g_ptr_array_set_size(grid->rows, (int)most + 1);
        AfeGridRow *last = grid->rows->pdata[most];
        g_free(last->note);
        last->note = g_strdup_printf(_("… and %u more below"), rows - most);
    }
    return grid;
}

static void put_share(AfeGrid *grid, guint count, guint whole)
{
    afe_grid_put_count(grid, count);
    afe_grid_take(grid, afe_format_share(count, whole));
}

AfeGrid *afe_grid_failures(const AfeLot *lot, guint most)
{
    const char *const headings[] = {_("Failed measurement"), _("First attempt"), _("Of all parts"),
                                    _("Final"), _("Of all parts")};
    AfeGrid *grid = afe_grid_new("lrrrr", headings);
    for (guint i = 0; i < lot->failures->len; i++) {
        const AfeLotFailure *failure = lot->failures->pdata[i], *worst = lot->failures->pdata[0];
        afe_grid_add_row(grid)->share = (double)failure->first / MAX(worst->first, 1);
        afe_grid_put(grid, afe_measurement_label(failure->name));
        put_share(grid, failure->first, lot->yield.parts);
        put_share(grid, failure->final, lot->yield.parts);
    }
    return shorten(grid, most);
}

static void add_bin(AfeGrid *grid, const AfeLot *lot, const char *name, guint parts)
{
    afe_grid_add_row(grid)->share = (double)parts / lot->yield.parts;
    afe_grid_put(grid, name);
    put_share(grid, parts, lot->yield.parts);
}

AfeGrid *afe_grid_bins(const AfeLot *lot)
{
    const char *const headings[] = {_("Bin"), _("Parts"), _("Of all parts")};
    AfeGrid *grid = afe_grid_new("lrr", headings);
    guint binned = 0;
    for (guint i = 0; i < lot->bins->len; i++) {
        const AfeLotBin *bin = lot->bins->pdata[i];
        g_autofree char *name = afe_describe_bin(bin->number, bin->name);
        add_bin(grid, lot, name, bin->parts);
        binned += bin->parts;
    }
    if (binned > 0 && binned < lot->yield.parts)
        add_bin(grid, lot, _("No bin"), lot->yield.parts - binned);
    return grid;
}

AfeGrid *afe_grid_stations(const AfeLot *lot, guint most)
{
    const char *const headings[] = {_("Station"), _("Runs"), _("Parts first tested"),
                                    _("First-pass yield"), _("Final yield")};
    AfeGrid *grid = afe_grid_new("lrrrr", headings);
    for (guint i = 0; i < lot->station_yields->len; i++) {
        const AfeLotStation *station = &g_array_index(lot->station_yields, AfeLotStation, i);
        afe_grid_add_row(grid);
        afe_grid_put(grid, station->name);
        afe_grid_put_count(grid, station->attempts);
        afe_grid_put_count(grid, station->parts);
        afe_grid_take(grid, afe_format_share(station->first_passed, station->parts));
        afe_grid_take(grid, afe_format_share(station->passed, station->parts));
    }
    return shorten(grid, most);
}

static char *name_part(const AfeLot *lot, const AfePartStanding *part)
{
    return !lot->lot && part->lot ? g_strdup_printf("%s (%s)", part->serial, part->lot)
                                  : g_strdup(part->serial);
}

AfeGrid *afe_grid_lot_parts(const AfeLot *lot, const GPtrArray *parts)
{
    const char *const headings[] = {_("Serial number"), _("Bin"),      _("Station"),
                                    _("Run"),           _("Attempts"), _("Why")};
    AfeGrid *grid = afe_grid_new("lllrrl", headings);
    for (guint i = 0; i < parts->len; i++) {
        const AfeLotPart *part = parts->pdata[i];
        const AfePartStanding *standing = part->standing;
        afe_grid_add_row(grid)->note =
            part->disputed && part->diagnosis
                ? g_strjoin(" ", part->diagnosis, standing->reason, NULL)
                : g_strdup(part->disputed ? standing->reason : part->diagnosis);
        afe_grid_take(grid, name_part(lot, standing));
        afe_grid_take(grid, standing->bin ? g_strdup_printf("%u", standing->bin) : NULL);
        afe_grid_put(grid, standing->station);
        afe_grid_take(grid, g_strdup_printf("%lld", (long long)standing->run_id));
        afe_grid_put_count(grid, standing->attempts);
        afe_grid_put(grid, part->finding);
    }
    return grid;
}

static int compare_lengths(gconstpointer a, gconstpointer b)
{
    return (int)(*(GPtrArray *const *)b)->len - (int)(*(GPtrArray *const *)a)->len;
}

/* Lists of AfeLotPart, the longest first. */
static GPtrArray *group_by_cause(const GPtrArray *parts)
{
    GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GHashTable) by_cause = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < parts->len; i++) {
        AfeLotPart *part = parts->pdata[i];
        if (!g_hash_table_contains(by_cause, part->cause)) {
            g_ptr_array_add(groups, g_ptr_array_new());
            g_hash_table_insert(by_cause, part->cause, groups->pdata[groups->len - 1]);
        }
        g_ptr_array_add(g_hash_table_lookup(by_cause, part->cause), part);
    }
    g_ptr_array_sort(groups, compare_lengths);
    return groups;
}

AfeGrid *afe_grid_causes(const AfeLot *lot, const GPtrArray *parts, guint most, guint most_named,
                         gboolean examples)
{
    const char *const headings[] = {_("Why"), _("Parts"), _("Serial numbers")};
    AfeGrid *grid = afe_grid_new("lrl", headings);
    g_autoptr(GPtrArray) groups = group_by_cause(parts);
    for (guint g = 0; g < groups->len; g++) {
        const GPtrArray *group = groups->pdata[g];
        GString *names = g_string_new(NULL);
        for (guint i = 0; i < MIN(group->len, most_named); i++) {
            g_autofree char *name = name_part(lot, ((AfeLotPart *)group->pdata[i])->standing);
            g_string_append_printf(names, "%s%s", i ? ", " : "", name);
        }
        if (group->len > most_named)
            g_string_append_printf(g_string_append_c(names, ' '), _("… and %u more below"),
                                   group->len - most_named);
        const AfeLotPart *first = group->pdata[0];
        afe_grid_add_row(grid)->note =
            examples ? g_strconcat(first->standing->serial, ": ", first->finding,
                                   first->diagnosis ? ". " : NULL, first->diagnosis, NULL)
                     : NULL;
        afe_grid_put(grid, afe_measurement_label(first->cause));
        afe_grid_put_count(grid, group->len);
        afe_grid_take(grid, g_string_free(names, FALSE));
    }
    return shorten(grid, most);
}

static AfeGridRows statistic_kind(const AfeLotStatistic *statistic)
{
    return statistic->failed > 0 || afe_limit_has_bound(&statistic->limit) ? AFE_GRID_JUDGED
                                                                           : AFE_GRID_UNJUDGED;
}

static void start_statistic(AfeGrid *grid, const AfeLotStatistic *statistic)
{
    AfeGridRow *row = afe_grid_add_row(grid);
    row->source = statistic;
    if (statistic->limits_changed)
        row->note = g_strdup(_("The limits changed during the lot. Cpk uses the newest."));
    afe_grid_take(grid, afe_measurement_nth_title(statistic->name, statistic->channel,
                                                  statistic->occurrence));
    afe_grid_put(grid, statistic->unit);
}

static void add_statistic(AfeGrid *grid, const AfeLotStatistic *statistic, gboolean passed)
{
    const AfeLotFigures *figures = passed ? &statistic->passed : &statistic->all;
    start_statistic(grid, statistic);
    afe_grid_put_count(grid, figures->count);
    afe_grid_take(grid, afe_format_number(figures->mean));
    afe_grid_take(grid, afe_format_number(figures->deviation));
    afe_grid_take(grid, afe_format_number(figures->min));
    afe_grid_take(grid, afe_format_number(figures->max));
    afe_grid_take(grid, afe_format_limit(&statistic->limit));
    if (!passed)
        afe_grid_put_count(grid, statistic->failed);
    afe_grid_take(grid, afe_format_cpk(figures->cpk));
}

static AfeGrid *list_statistics(const AfeLot *lot, AfeGridRows which, gboolean passed)
{
    gboolean judged = FALSE;
    for (guint i = 0; i < lot->statistics->len; i++)
        judged |= (statistic_kind(lot->statistics->pdata[i]) & which) == AFE_GRID_JUDGED;

    const char *const headings[] = {
        _("Measurement"), _("Unit"),      _("Parts"),
        _("Mean"),        _("Std. dev."), _("Lowest"),
        _("Highest"),     _("Limit"),     passed ? _("Cpk") : _("Failed"),
        _("Cpk")};
    AfeGrid *grid = afe_grid_new(!judged  ? "llrrrrr"
                                 : passed ? "llrrrrrrr"
                                          : "llrrrrrrrr",
                                 headings);
    for (guint i = 0; i < lot->statistics->len; i++)
        if (statistic_kind(lot->statistics->pdata[i]) & which)
            add_statistic(grid, lot->statistics->pdata[i], passed);
    return grid;
}

AfeGrid *afe_grid_statistics(const AfeLot *lot, AfeGridRows which)
{
    return list_statistics(lot, which, FALSE);
}

AfeGrid *afe_grid_passed_statistics(const AfeLot *lot)
{
    guint passed = lot->yield.final[AFE_VERDICT_PASS] - lot->waived->len;
    return list_statistics(lot, passed > 0 && passed < lot->yield.parts ? AFE_GRID_JUDGED : 0,
                           TRUE);
}

AfeGrid *afe_grid_least_capable(const AfeLot *lot, guint most)
{
    const char *const headings[] = {
        _("Measurement"),        _("Unit"), _("Limit"), _("Mean"), _("Std. dev."), _("Cpk"),
        _("Cpk of passed parts")};
    AfeGrid *grid = afe_grid_new("llrrrrr", headings);
    g_autoptr(GPtrArray) ranked = afe_lot_rank_by_cpk(lot);
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < ranked->len && grid->rows->len <= most; i++) {
        AfeLotStatistic *statistic = ranked->pdata[i];
        if (!g_hash_table_add(names, statistic->name))
            continue;
        start_statistic(grid, statistic);
        afe_grid_take(grid, afe_format_limit(&statistic->limit));
        afe_grid_take(grid, afe_format_number(statistic->all.mean));
        afe_grid_take(grid, afe_format_number(statistic->all.deviation));
        afe_grid_take(grid, afe_format_cpk(statistic->all.cpk));
        afe_grid_take(grid, afe_format_cpk(statistic->passed.cpk));
    }
    return grid;
}
