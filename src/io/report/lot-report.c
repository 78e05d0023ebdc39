/* What goes into a lot's report. Page one is what an engineer acts on; the evidence follows. */
#include "base/i18n.h"
#include "io/report/report.h"
#include "io/report/writing.h"
#include "result/format.h"
#include "result/lot-tables.h"
#include "result/measurements.h"

#define MAX_SVG_POINTS 300 /* beyond this, a trend is smaller as PNG */
#define FEW_PARTS 30       /* below this, Cpk's 95 % interval is wider than ±25 % */
#define CPK_ROWS 5

/* How much each table of page one may hold. */
typedef struct {
    guint rows;
    guint parts; /* up to so many get a row each */
    guint names; /* in the row of a cause */
    gboolean examples;
} Room;

/* The first that fits on a page is taken. */
static const Room rooms[] = {
    {10, 12, 200, TRUE}, {8, 6, 200, TRUE}, {6, 0, 200, TRUE}, {8, 0, 200, FALSE},
    {6, 0, 40, FALSE},   {5, 0, 18, FALSE}, {4, 0, 12, FALSE}, {3, 0, 5, FALSE},
};

static void add_count(GString *text, const char *label, guint count)
{
    if (count > 0)
        g_string_append_printf(text, " %s: %u.", label, count);
}

static void add_yield(AfeDocument *document, const AfeLot *lot)
{
    const AfeYield *yield = &lot->yield;
    guint passed = yield->final[AFE_VERDICT_PASS];
    g_autofree char *final = afe_format_share(passed, yield->parts);
    g_autofree char *first = afe_format_share(yield->first_passed, yield->parts);
    g_autofree char *text = g_strdup_printf(_("Final yield %s"), final);
    GString *detail = g_string_new(NULL);
    g_string_printf(detail,
                    ngettext("%u of %u part passed. The first-pass yield was %s.",
                             "%u of %u parts passed. The first-pass yield was %s.", yield->parts),
                    passed, yield->parts, first);
    add_count(detail, _("Parts to pull"), lot->to_pull->len);
    add_count(detail, _("Parts still undecided"), lot->undecided->len);
    add_count(detail, _("Passed by a waiver"), lot->waived->len);
    afe_document_add(document, AFE_REPORT_BLOCK_BANNER, text)->detail =
        g_string_free(detail, FALSE);
}

static void add_scope(AfeDocument *document, const AfeLot *lot)
{
    g_autofree char *plans = afe_describe_names(lot->revisions);
    g_autofree char *first = afe_format_time(lot->first_us), *last = afe_format_time(lot->last_us);
    g_autofree char *text = g_strdup_printf("%s%s%s – %s", plans, *plans ? " · " : "", first, last);
    afe_document_add(document, AFE_REPORT_BLOCK_REMARK, text);
}

static void add_parts(AfeDocument *document, const char *heading, const AfeLot *lot,
                      const GPtrArray *parts, const Room *room)
{
    afe_report_add_grid(document, heading,
                        parts->len <= room->parts
                            ? afe_grid_lot_parts(lot, parts)
                            : afe_grid_causes(lot, parts, room->rows, room->names, room->examples),
                        NULL);
}

static AfeDocument *write_page_one(const AfeLot *lot, const Room *room)
{
    AfeDocument *document = afe_report_start(_("Lot report"), lot->chip, lot->lot, lot->simulated);
    add_yield(document, lot);
    add_scope(document, lot);
    afe_report_add_warnings(document, lot->warnings);
    afe_report_add_grid(document, _("Pareto of failures"), afe_grid_failures(lot, room->rows),
                        NULL);
    add_parts(document, _("Parts to pull"), lot, lot->to_pull, room);
    add_parts(document, _("Parts still undecided"), lot, lot->undecided, room);
    afe_report_add_grid(document, _("Yield by station"), afe_grid_stations(lot, room->rows), NULL);
    afe_report_add_grid(
        document, _("Lowest Cpk"), afe_grid_least_capable(lot, MIN(room->rows, CPK_ROWS)),
        lot->yield.parts < FEW_PARTS ? _("Of so few parts, Cpk is only a rough guide.") : NULL);
    return document;
}

/* The whole of each table that page one had to shorten. */
static void add_the_rest(AfeDocument *document, const AfeLot *lot, const Room *room)
{
    if (lot->to_pull->len > room->parts)
        afe_report_add_grid(document, _("Each part to pull"), afe_grid_lot_parts(lot, lot->to_pull),
                            NULL);
    if (lot->undecided->len > room->parts)
        afe_report_add_grid(document, _("Each undecided part"),
                            afe_grid_lot_parts(lot, lot->undecided), NULL);
    afe_report_add_grid(document, _("Passed by a waiver"), afe_grid_lot_parts(lot, lot->waived),
                        NULL);
    if (lot->failures->len > room->rows)
        afe_report_add_grid(
            document, _("All failures"), afe_grid_failures(lot, AFE_GRID_EVERY_ROW),
            _("A part counts once for each measurement that it failed, on any channel."));
    if (lot->station_yields->len > room->rows)
        afe_report_add_grid(document, _("All stations"), afe_grid_stations(lot, AFE_GRID_EVERY_ROW),
                            NULL);
}

static gboolean share_a_plot(const AfeLotStatistic *a, const AfeLotStatistic *b)
{
    return g_str_equal(a->name, b->name) && a->occurrence == b->occurrence &&
           g_strcmp0(a->unit, b->unit) == 0 && afe_limit_same_bounds(&a->limit, &b->limit);
}

static void add_plots(AfeDocument *document, const AfeLot *lot)
{
    document->figures_across = 2;
    AfeLotStatistic *const *all = (AfeLotStatistic *const *)lot->statistics->pdata;
    for (guint first = 0, end; first < lot->statistics->len; first = end) {
        gboolean varies = FALSE;
        for (end = first; end < lot->statistics->len && share_a_plot(all[first], all[end]); end++)
            varies |= all[end]->varies;
        /* The tables say all about a count, and about a value that never varies. */
        if (!varies || !afe_limit_has_bound(&all[first]->limit) ||
            afe_measurement_is_count(all[first]->name))
            continue;
        g_ptr_array_add(document->plots, afe_lot_plot_distribution(lot, all + first, end - first));
        g_ptr_array_add(document->plots, afe_lot_plot_trend(lot, all + first, end - first));
        if (lot->attempts->len * (end - first) > MAX_SVG_POINTS)
            document->picture_format = AFE_PICTURE_PNG;
    }
    afe_report_add_figures(document, _("Distributions and trends"));
}

gboolean afe_report_lot(const AfeLot *lot, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error)
{
    const Room *room = rooms;
    AfeDocument *document = write_page_one(lot, room);
    while (room + 1 < rooms + G_N_ELEMENTS(rooms) && afe_document_count_pages(document) > 1) {
        afe_document_free(document);
        document = write_page_one(lot, ++room);
    }

    afe_document_add(document, AFE_REPORT_BLOCK_PAGE_BREAK, NULL);
    afe_report_add_facts(document, _("Lot and yield"), afe_describe_lot(lot));
    add_the_rest(document, lot, room);
    afe_report_add_grid(document, _("Bins"), afe_grid_bins(lot), NULL);
    afe_report_add_grid(
        document, _("Results of all parts"), afe_grid_statistics(lot, AFE_GRID_JUDGED),
        _("Each part counts with the run that decides its standing. Cpk is the distance from the "
          "mean to the nearer limit, over three standard deviations of the whole lot."));
    afe_report_add_grid(document, _("Results of passed parts"), afe_grid_passed_statistics(lot),
                        NULL);
    add_plots(document, lot);
    afe_report_add_grid(document, _("Measurements without a limit"),
                        afe_grid_statistics(lot, AFE_GRID_UNJUDGED), NULL);
    return afe_report_publish(document, path, warnings, cancellable, error);
}
