#include "result/overview.h"

#include "base/i18n.h"
#include "result/describe.h"
#include "result/margin-bar.h"
#include "result/measurements.h"

#define CLOSEST_ROWS 3
#define N_GROUPS (AFE_GROUP_SUPPLY + 1)

static void free_row(gpointer data)
{
    g_ptr_array_unref(((AfeOverviewRow *)data)->cells);
    g_free(data);
}

static void free_section(gpointer data)
{
    AfeOverviewSection *section = data;
    g_ptr_array_unref(section->rows);
    g_free(section->title);
    g_free(section);
}

void afe_overview_free(AfeOverview *overview)
{
    g_ptr_array_unref(overview->channels);
    g_ptr_array_unref(overview->sections);
    g_ptr_array_unref(overview->rows);
    g_free(overview);
}

const AfeMeasurement *afe_overview_cell(const AfeOverviewRow *row, const char *channel)
{
    for (guint i = 0; i < row->cells->len; i++) {
        const AfeMeasurement *cell = row->cells->pdata[i];
        if (g_strcmp0(cell->channel, channel) == 0)
            return cell;
    }
    return NULL;
}

static int severity(const AfeMeasurement *measurement)
{
    return 2 * (int)measurement->verdict + measurement->marginal;
}

/* Negative if the first is the worse. */
static int compare_measurements(const AfeMeasurement *a, const AfeMeasurement *b)
{
    if (severity(a) != severity(b))
        return severity(b) - severity(a);
    double first = fmin(afe_margin_share(a), INFINITY),
           second = fmin(afe_margin_share(b), INFINITY);
    return (first > second) - (first < second);
}

static int compare_rows(gconstpointer a, gconstpointer b)
{
    return compare_measurements((*(AfeOverviewRow *const *)a)->worst,
                                (*(AfeOverviewRow *const *)b)->worst);
}

static gboolean is_same_bound(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static gboolean has_room_for(const AfeOverviewRow *row, const AfeMeasurement *measurement)
{
    const AfeMeasurement *first = row->cells->pdata[0];
    return g_str_equal(first->name, measurement->name) &&
           g_strcmp0(first->unit, measurement->unit) == 0 &&
           is_same_bound(first->limit.low, measurement->limit.low) &&
           is_same_bound(first->limit.high, measurement->limit.high) &&
           first->limit.origin == measurement->limit.origin && first->channel &&
           measurement->channel && !afe_overview_cell(row, measurement->channel);
}

static void add_measurement(AfeOverview *overview, const AfeMeasurement *measurement)
{
    AfeOverviewRow *row = NULL;
    int place = -1;
    for (guint i = 0; i < overview->rows->len && !row; i++) {
        AfeOverviewRow *other = overview->rows->pdata[i];
        row = has_room_for(other, measurement) ? other : NULL;
        place = g_str_equal(other->worst->name, measurement->name) ? (int)i + 1 : place;
    }
    if (!row) {
        row = g_new(AfeOverviewRow, 1);
        *row = (AfeOverviewRow){.cells = g_ptr_array_new(), .worst = measurement};
        g_ptr_array_insert(overview->rows, place, row);
    }
    g_ptr_array_add(row->cells, (gpointer)measurement);
    if (compare_measurements(measurement, row->worst) < 0)
        row->worst = measurement;
}

/* Takes `title` and `rows`. */
static void add_section(AfeOverview *overview, AfeSectionKind kind, char *title, GPtrArray *rows)
{
    AfeOverviewSection *section = g_new(AfeOverviewSection, 1);
    *section = (AfeOverviewSection){kind, title, rows, NULL};
    for (guint i = 0; i < rows->len; i++) {
        const AfeOverviewRow *row = rows->pdata[i];
        if (!section->worst || compare_measurements(row->worst, section->worst->worst) < 0)
            section->worst = row;
    }
    if (rows->len > 0)
        g_ptr_array_add(overview->sections, section);
    else
        free_section(section);
}

static gboolean is_judged(const AfeOverviewRow *row)
{
    return row->worst->verdict != AFE_VERDICT_NONE || afe_limit_has_bound(&row->worst->limit);
}

/* The run's own reason comes first, so that the headline and the first row agree. */
static void add_deciding(AfeOverview *overview, const AfeRun *run)
{
    const AfeMeasurement *culprit = afe_describe_culprit(run);
    gboolean clean = run->verdict == AFE_VERDICT_PASS && !culprit;
    GPtrArray *rows = g_ptr_array_new();
    for (guint i = 0; i < overview->rows->len; i++) {
        AfeOverviewRow *row = overview->rows->pdata[i];
        if (clean ? afe_margin_share(row->worst) < 1
                  : row->worst->verdict > AFE_VERDICT_PASS || (culprit && row->worst->marginal))
            g_ptr_array_add(rows, row);
    }
    g_ptr_array_sort(rows, compare_rows);
    if (clean && rows->len > CLOSEST_ROWS)
        g_ptr_array_set_size(rows, CLOSEST_ROWS);
    for (guint i = 0; i < rows->len; i++) {
        AfeOverviewRow *row = rows->pdata[i];
        row->decided = TRUE;
        if (g_ptr_array_find(row->cells, culprit, NULL)) {
            row->worst = culprit;
            g_ptr_array_insert(rows, 0, g_ptr_array_steal_index(rows, i));
        }
    }
    const char *title = clean ? _("Closest to a limit") : _("What decided the verdict");
    add_section(overview, AFE_SECTION_DECIDING, g_strdup(title), rows);
}

/* Group N_GROUPS is for the names that only a newer program knows. */
static void add_group(AfeOverview *overview, guint group, AfeSectionKind kind, gboolean has_judged)
{
    GPtrArray *rows = g_ptr_array_new();
    gboolean adds_nothing = TRUE;
    for (guint i = 0; i < overview->rows->len; i++) {
        AfeOverviewRow *row = overview->rows->pdata[i];
        const AfeMeasurementInfo *info = afe_measurement_info(row->worst->name);
        if ((info ? info->group : N_GROUPS) != group ||
            is_judged(row) != (kind == AFE_SECTION_JUDGED))
            continue;
        g_ptr_array_add(rows, row);
        adds_nothing &= row->decided;
    }
    if (adds_nothing)
        g_ptr_array_set_size(rows, 0);
    const char *title = group < N_GROUPS ? afe_measurement_group_title(group) : _("Other");
    add_section(overview, kind,
                kind == AFE_SECTION_UNJUDGED && has_judged
                    ? g_strdup_printf(_("%s, not judged"), title)
                    : g_strdup(title),
                rows);
}

AfeOverview *afe_overview_new(const AfeRun *run)
{
    AfeOverview *overview = g_new(AfeOverview, 1);
    *overview = (AfeOverview){g_ptr_array_new(), g_ptr_array_new_with_free_func(free_section),
                              g_ptr_array_new_with_free_func(free_row)};
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        add_measurement(overview, measurement);
        if (measurement->channel &&
            !g_ptr_array_find_with_equal_func(overview->channels, measurement->channel, g_str_equal,
                                              NULL))
            g_ptr_array_add(overview->channels, measurement->channel);
    }
    if (overview->channels->len == 0)
        g_ptr_array_add(overview->channels, NULL);

    add_deciding(overview, run);
    for (guint group = 0; group <= N_GROUPS; group++)
        add_group(overview, group, AFE_SECTION_JUDGED, TRUE);
    gboolean has_judged = overview->sections->len > 0;
    for (guint group = 0; group <= N_GROUPS; group++)
        add_group(overview, group, AFE_SECTION_UNJUDGED, has_judged);
    return overview;
}
