#include "result/run-tables.h"

#include "base/i18n.h"
#include "result/format.h"
#include "result/margin-bar.h"
#include "result/measurements.h"
#include "result/overview.h"

#include <string.h>

/* A note this long is given once for all channels, if only its numbers differ. */
#define LONG_NOTE 100

typedef struct {
    AfeGrid *grid;
    const AfeOverview *overview;
    gboolean compact;
    gboolean has_limits;
    gboolean has_typical;
} Results;

static gboolean is_alike(const char *a, const char *b)
{
    if (strlen(a) < LONG_NOTE)
        return g_str_equal(a, b);
    for (; *a || *b; a++, b++) {
        a += strspn(a, "0123456789.");
        b += strspn(b, "0123456789.");
        if (*a != *b || !*a)
            return *a == *b;
    }
    return TRUE;
}

static const char *name_channel(const char *channel)
{
    if (!channel || !g_ascii_isdigit(*channel))
        return afe_translate(channel);
    g_autofree char *name = g_strdup_printf(_("Channel %s"), channel);
    return g_intern_string(name);
}

/* Each note once, behind the channels that have it, unless all do. */
static char *join_notes(const AfeOverviewRow *row)
{
    GString *text = g_string_new(NULL);
    const AfeMeasurement *const *cells = (gpointer)row->cells->pdata;
    for (guint i = 0; i < row->cells->len; i++) {
        const char *note = cells[i]->note;
        gboolean shadowed = note && row->worst->note && is_alike(note, row->worst->note) &&
                            !g_str_equal(note, row->worst->note);
        g_autoptr(GString) channels = g_string_new(NULL);
        guint sharing = 0;
        for (guint k = 0; note && !shadowed && k < row->cells->len; k++) {
            if (g_strcmp0(cells[k]->note, note) != 0)
                continue;
            shadowed = k < i;
            g_string_append_printf(channels, "%s%s", sharing++ ? ", " : "",
                                   name_channel(cells[k]->channel));
        }
        if (!note || shadowed)
            continue;
        g_string_append(text, text->len ? " " : "");
        if (sharing < row->cells->len)
            g_string_append_printf(text, C_("measurement", "%s: %s"), channels->str, note);
        else
            g_string_append(text, note);
    }
    return g_string_free(text, text->len == 0);
}

static char *write_hint(const AfeMeasurement *measurement, const char *notes)
{
    GString *hint = g_string_new(afe_measurement_meaning(measurement->name));
    g_autofree char *typical = afe_format_typical(&measurement->limit);
    if (*typical)
        g_string_append_printf(hint, "\n%s: %s", _("Typical"), typical);
    if (measurement->limit.origin)
        g_string_append_printf(hint, "\n%s: %s", _("Limit"),
                               afe_origin_label(measurement->limit.origin));
    if (notes)
        g_string_append_printf(hint, "\n%s", notes);
    return g_string_free(hint, hint->len == 0);
}

static void put_verdict(AfeGrid *grid, AfeGridRow *row, const AfeMeasurement *worst)
{
    row->verdict = worst->verdict;
    row->marginal = worst->marginal;
    afe_grid_put(grid, row->marginal  ? C_("verdict", "Marginal")
                       : row->verdict ? afe_verdict_label(row->verdict)
                                      : "");
}

static void put_judgement(AfeGrid *grid, AfeGridRow *row, const AfeMeasurement *const *cells,
                          guint count)
{
    row->bar = afe_margin_bar_new(cells, count);
    afe_grid_take(grid, row->bar ? afe_margin_bar_text(row->bar) : NULL);
    put_verdict(grid, row, row->source);
}

/* With several channels, a sign shows which of them the row's verdict is for. */
static char *format_cell(const AfeOverviewRow *row, const AfeMeasurement *cell)
{
    g_autofree char *value = cell ? afe_format_measurement(cell) : NULL;
    return cell && row->cells->len > 1 && cell->verdict > AFE_VERDICT_PASS && !isnan(cell->value)
               ? afe_verdict_with_sign(cell->verdict, value)
               : g_steal_pointer(&value);
}

/* A figure of the whole part says so, in the last channel's column. */
static void put_values(const Results *results, const AfeOverviewRow *row)
{
    const GPtrArray *channels = results->overview->channels;
    for (guint i = 0; i < channels->len; i++) {
        g_autofree char *value = format_cell(row, afe_overview_cell(row, channels->pdata[i]));
        if (!row->worst->channel && channels->pdata[i] && i + 1 == channels->len) {
            g_autofree char *whole = afe_format_measurement(row->worst);
            value = g_strdup_printf(_("all: %s"), whole);
        }
        afe_grid_put(results->grid, value);
    }
}

static void add_row(const Results *results, const AfeOverviewRow *from, gboolean with_notes)
{
    AfeGrid *grid = results->grid;
    const AfeMeasurement *worst = from->worst;
    AfeGridRow *row = afe_grid_add_row(grid);
    g_autofree char *notes = join_notes(from);
    gboolean quiet = results->compact && results->has_limits && worst->verdict <= AFE_VERDICT_PASS;
    row->source = worst;
    row->note = with_notes && !quiet ? g_steal_pointer(&notes) : NULL;
    row->hint = results->compact ? write_hint(worst, notes)
                                 : g_strdup(afe_measurement_meaning(worst->name));
    afe_grid_put(grid, afe_measurement_label(worst->name));
    put_values(results, from);
    afe_grid_put(grid, worst->unit);
    if (results->has_typical)
        afe_grid_take(grid, afe_format_typical(&worst->limit));
    if (!results->has_limits)
        return;
    afe_grid_take(grid, afe_format_limit(&worst->limit));
    if (!results->compact)
        afe_grid_put(grid, afe_origin_label(worst->limit.origin));
    put_judgement(grid, row, (gpointer)from->cells->pdata, from->cells->len);
}

static void add_section(const Results *results, const AfeOverviewSection *section)
{
    AfeGridRow *heading = afe_grid_add_heading(results->grid, section->title);
    heading->folded = results->has_limits && section->kind == AFE_SECTION_UNJUDGED;
    if (section->kind == AFE_SECTION_JUDGED) {
        g_clear_pointer(&heading->cells[strlen(results->grid->alignments) - 1], g_free);
        put_verdict(results->grid, heading, section->worst->worst);
    }
    for (guint i = 0; i < section->rows->len; i++) {
        const AfeOverviewRow *row = section->rows->pdata[i];
        add_row(results, row, section->kind == AFE_SECTION_DECIDING || !row->decided);
    }
}

static gboolean is_wanted(const AfeOverviewSection *section, AfeResultsFlags flags)
{
    return (flags & (section->kind == AFE_SECTION_UNJUDGED ? AFE_RESULTS_UNJUDGED
                                                           : AFE_RESULTS_JUDGED)) != 0;
}

static void add_column(GString *alignments, GPtrArray *headings, char alignment, const char *title)
{
    g_string_append_c(alignments, alignment);
    g_ptr_array_add(headings, (gpointer)title);
}

static AfeGrid *new_grid(const Results *results)
{
    const GPtrArray *channels = results->overview->channels;
    g_autoptr(GString) alignments = g_string_new(NULL);
    g_autoptr(GPtrArray) headings = g_ptr_array_new();
    add_column(alignments, headings, 'l', _("Measurement"));
    for (guint i = 0; i < channels->len; i++)
        add_column(alignments, headings, 'r',
                   channels->pdata[i] ? name_channel(channels->pdata[i]) : _("Value"));
    add_column(alignments, headings, 'l', _("Unit"));
    if (results->has_typical)
        add_column(alignments, headings, 'r', _("Typical"));
    if (results->has_limits) {
        add_column(alignments, headings, 'r', _("Limit"));
        if (!results->compact)
            add_column(alignments, headings, 'l', _("Origin"));
        add_column(alignments, headings, AFE_GRID_BAR, _("Margin"));
        add_column(alignments, headings, 'l', _("Verdict"));
    }
    return afe_grid_new(g_intern_string(alignments->str), (gpointer)headings->pdata);
}

AfeGrid *afe_grid_results(const AfeRun *run, AfeResultsFlags flags)
{
    g_autoptr(AfeOverview) overview = afe_overview_new(run);
    Results results = {.overview = overview, .compact = (flags & AFE_RESULTS_COMPACT) != 0};
    for (guint i = 0; i < overview->sections->len; i++) {
        const AfeOverviewSection *section = overview->sections->pdata[i];
        for (guint k = 0; is_wanted(section, flags) && k < section->rows->len; k++) {
            const AfeOverviewRow *row = section->rows->pdata[k];
            results.has_limits |= section->kind != AFE_SECTION_UNJUDGED;
            results.has_typical |= !results.compact && !isnan(row->worst->limit.typical);
        }
    }
    results.grid = new_grid(&results);
    for (guint i = 0; i < overview->sections->len; i++) {
        if (is_wanted(overview->sections->pdata[i], flags))
            add_section(&results, overview->sections->pdata[i]);
    }
    return results.grid;
}

static void add_worst(AfeGrid *grid, const AfeMeasurement *worst)
{
    AfeGridRow *row = afe_grid_add_row(grid);
    g_autofree char *value = afe_format_measurement(worst);
    row->source = worst;
    afe_grid_take(grid, afe_measurement_title(worst->name, worst->channel));
    afe_grid_take(
        grid, g_strchomp(g_strjoin(" ", value, isnan(worst->value) ? NULL : worst->unit, NULL)));
    afe_grid_take(grid, afe_format_limit(&worst->limit));
    put_judgement(grid, row, &worst, 1);
}

AfeGrid *afe_grid_verdict(const AfeRun *run, guint most)
{
    static const char alignments[] = {'l', 'r', 'r', AFE_GRID_BAR, 'l', '\0'};
    const char *const headings[] = {_("Measurement"), _("Value"), _("Limit"), _("Margin"),
                                    _("Verdict")};
    AfeGrid *grid = afe_grid_new(alignments, headings);
    g_autoptr(AfeOverview) overview = afe_overview_new(run);
    gboolean has_others = FALSE;
    for (guint i = 0; i < overview->sections->len; i++) {
        const AfeOverviewSection *section = overview->sections->pdata[i];
        guint room = most - MIN(most, grid->rows->len), count = section->rows->len;
        if (section->kind == AFE_SECTION_DECIDING) {
            guint shown = count < room ? count : MAX(room, 3) - 2;
            afe_grid_add_heading(grid, section->title);
            for (guint k = 0; k < shown; k++)
                add_worst(grid, ((const AfeOverviewRow *)section->rows->pdata[k])->worst);
            g_autofree char *rest = g_strdup_printf(_("… and %u more"), count - shown);
            if (shown < count)
                afe_grid_add_heading(grid, rest);
        } else if (section->kind == AFE_SECTION_JUDGED && !section->worst->decided &&
                   room > (has_others ? 0 : 1)) {
            if (!has_others)
                afe_grid_add_heading(grid, _("Worst of each other group"));
            has_others = TRUE;
            add_worst(grid, section->worst->worst);
        }
    }
    return grid;
}
