/* What goes into each report. */
#include "io/report/report.h"

#include "base/i18n.h"
#include "base/output.h"
#include "io/export/extension.h"
#include "io/report/document.h"
#include "result/format.h"

#define PAGE_WIDTH_PX 860
#define WIDE_PLOT_HEIGHT_PX 290
#define NARROW_PLOT_HEIGHT_PX 235
#define MAX_SVG_POINTS 300 /* beyond this, a trend is smaller as PNG */

static const char *const extensions[] = {".pdf", ".html", ".htm", NULL};

static void add_grid(AfeDocument *document, const char *heading, AfeGrid *grid, const char *remark)
{
    if (afe_grid_is_empty(grid)) {
        afe_grid_free(grid);
        return;
    }
    afe_document_add(document, AFE_REPORT_BLOCK_HEADING, heading);
    afe_document_add(document, AFE_REPORT_BLOCK_GRID, NULL)->grid = grid;
    if (remark)
        afe_document_add(document, AFE_REPORT_BLOCK_REMARK, remark);
}

static void add_facts(AfeDocument *document, const char *heading, GPtrArray *facts)
{
    afe_document_add(document, AFE_REPORT_BLOCK_HEADING, heading);
    afe_document_add(document, AFE_REPORT_BLOCK_FACTS, NULL)->facts = facts;
}

static void add_warnings(AfeDocument *document, const GPtrArray *warnings)
{
    for (guint i = 0; i < warnings->len; i++)
        afe_document_add(document, AFE_REPORT_BLOCK_NOTICE, warnings->pdata[i]);
}

static void add_figures(AfeDocument *document, const char *heading)
{
    if (document->plots->len == 0)
        return;
    afe_document_add(document, AFE_REPORT_BLOCK_HEADING, heading);
    afe_document_add(document, AFE_REPORT_BLOCK_FIGURES, NULL);
}

/* "LM98501 · A-0042 · simulated", of the parts that there are. */
static char *name_subject(const char *chip, const char *label, gboolean simulated)
{
    g_autofree char *upper = chip ? g_ascii_strup(chip, -1) : NULL;
    const char *const parts[] = {upper, label, simulated ? _("simulated") : NULL};
    GString *subject = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_autofree char *line = afe_format_line(parts[i]);
        if (*line)
            g_string_append_printf(subject, "%s%s", subject->len ? " · " : "", line);
    }
    return g_string_free(subject, FALSE);
}

static AfeDocument *start(const char *title, const char *chip, const char *label,
                          gboolean simulated)
{
    g_autofree char *now = afe_format_time(g_get_real_time());
    AfeDocument *document =
        afe_document_new(title, name_subject(chip, label, simulated),
                         g_strdup_printf(_("Written by afebench %s on %s"), AFE_VERSION, now));
    if (simulated)
        afe_document_add(document, AFE_REPORT_BLOCK_NOTICE,
                         _("Simulated: these results come from the virtual board, not from a "
                           "physical part."));
    return document;
}

static void add_verdict(AfeDocument *document, const AfeRun *run, const char *text)
{
    AfeReportBlock *banner = afe_document_add(document, AFE_REPORT_BLOCK_BANNER, text);
    banner->verdict = run->verdict;
    banner->marginal = run->marginal;
    banner->detail = afe_describe_reason(run);
}

static void add_checksum(GString *remark, const char *label, const char *text)
{
    if (!text)
        return;
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    g_string_append_printf(remark, "\n%s (SHA-256): %s", label, hash);
}

static void add_identity(AfeDocument *document, const AfeRun *run)
{
    g_autoptr(GString) remark = g_string_new(NULL);
    g_string_printf(remark, _("Run identifier: %s"), run->uuid);
    add_checksum(remark, _("Plan"), run->plan_text);
    add_checksum(remark, _("Chip file"), run->chip_text);
    afe_document_add(document, AFE_REPORT_BLOCK_REMARK, remark->str);
}

static AfeDocument *describe_run(const AfeRun *run)
{
    AfeDocument *document = start(_("Test report"), run->chip, run->serial, run->simulated);
    add_verdict(document, run, afe_format_verdict(run->verdict, run->marginal));
    add_warnings(document, run->warnings);
    add_facts(document, _("Part and conditions"), afe_describe_run(run));
    add_grid(document, _("Results"), afe_grid_measurements(run, AFE_GRID_JUDGED),
             /* xgettext: no-c-format */
             _("± gives the 95 % uncertainty. Limits are inclusive. A guaranteed limit is the "
               "datasheet’s, a derived one follows from the datasheet’s typical value, and a user "
               "limit is the test plan’s."));
    add_grid(document, _("Measurements without a limit"),
             afe_grid_measurements(run, AFE_GRID_UNJUDGED), NULL);

    g_auto(GStrv) names = afe_plot_names(run);
    for (GStrv name = names; *name; name++)
        g_ptr_array_add(document->plots, afe_plot_from_run(run, *name));
    add_figures(document, _("Plots"));
    add_grid(document, _("Registers"), afe_grid_registers(run), NULL);
    add_identity(document, run);
    return document;
}

static void add_side(AfeDocument *document, const AfeRun *run)
{
    g_autofree char *heading = g_strdup_printf(_("Run %lld"), (long long)run->id);
    add_facts(document, heading, afe_describe_run(run));
    add_verdict(document, run, afe_format_verdict(run->verdict, run->marginal));
    add_warnings(document, run->warnings);
}

static AfeDocument *describe_comparison(const AfeRun *first, const AfeRun *second)
{
    g_autofree char *label =
        g_strdup_printf(_("Runs %lld and %lld"), (long long)first->id, (long long)second->id);
    AfeDocument *document =
        start(_("Comparison"), g_strcmp0(first->chip, second->chip) == 0 ? first->chip : NULL,
              label, first->simulated || second->simulated);
    add_side(document, first);
    add_side(document, second);
    add_grid(document, _("Results"), afe_grid_differences(first, second),
             /* xgettext: no-c-format */
             _("± gives the 95 % uncertainty."));

    g_auto(GStrv) names = afe_plot_names(first);
    for (GStrv name = names; *name; name++)
        if (afe_run_find_curve(second, *name, NULL))
            g_ptr_array_add(document->plots, afe_plot_overlay(first, second, *name));
    add_figures(document, _("Plots"));
    return document;
}

static void add_yield(AfeDocument *document, const AfeYield *yield)
{
    guint passed = yield->final[AFE_VERDICT_PASS];
    g_autofree char *final = afe_format_share(passed, yield->parts);
    g_autofree char *first = afe_format_share(yield->first_passed, yield->parts);
    g_autofree char *text = g_strdup_printf(_("Final yield %s"), final);
    afe_document_add(document, AFE_REPORT_BLOCK_BANNER, text)->detail = g_strdup_printf(
        ngettext("%u of %u part passed. The first-pass yield was %s.",
                 "%u of %u parts passed. The first-pass yield was %s.", yield->parts),
        passed, yield->parts, first);
}

static AfeDocument *describe_lot(const AfeLot *lot)
{
    AfeDocument *document = start(_("Lot report"), lot->chip, lot->lot, lot->simulated);
    add_yield(document, &lot->yield);
    add_warnings(document, lot->warnings);
    add_facts(document, _("Lot and yield"), afe_describe_lot(lot));
    add_grid(document, _("Pareto of failures"), afe_grid_failures(lot),
             _("A part counts once for each measurement that it failed, on any channel."));
    add_grid(document, _("Bins"), afe_grid_bins(lot), NULL);
    add_grid(
        document, _("Results"), afe_grid_statistics(lot, AFE_GRID_JUDGED),
        _("Each part counts with its last run, whether it passed or not. Cpk is the distance "
          "from the mean to the nearer limit, over three standard deviations of the whole lot."));
    add_grid(document, _("Measurements without a limit"),
             afe_grid_statistics(lot, AFE_GRID_UNJUDGED), NULL);

    document->figures_across = 2;
    if (lot->yield.parts > MAX_SVG_POINTS)
        document->picture_format = AFE_PICTURE_PNG;
    for (guint i = 0; i < lot->statistics->len; i++) {
        const AfeLotStatistic *statistic = lot->statistics->pdata[i];
        /* The table says all about a value that never varies. */
        if (!afe_limit_has_bound(&statistic->limit) || !(statistic->max > statistic->min))
            continue;
        g_ptr_array_add(document->plots, afe_lot_plot_distribution(lot, statistic));
        g_ptr_array_add(document->plots, afe_lot_plot_trend(lot, statistic));
    }
    add_figures(document, _("Distributions and trends"));
    return document;
}

static void do_without_pictures(AfeDocument *document, const GError *cause, GPtrArray *warnings)
{
    for (guint i = 0; i < document->blocks->len; i++) {
        AfeReportBlock *block = document->blocks->pdata[i];
        if (block->kind != AFE_REPORT_BLOCK_FIGURES)
            continue;
        block->kind = AFE_REPORT_BLOCK_NOTICE;
        block->text =
            g_strdup(_("This report has no plots, because gnuplot was missing or failed."));
    }
    if (warnings)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("The report has no plots. %s"), cause->message));
}

static void draw_pictures(AfeDocument *document, gboolean pdf, GPtrArray *warnings,
                          GCancellable *cancellable)
{
    if (pdf)
        document->picture_format = AFE_PICTURE_PNG;
    AfePictureStyle style = {
        .format = document->picture_format,
        .width_px = PAGE_WIDTH_PX / (int)document->figures_across,
        .height_px = document->figures_across > 1 ? NARROW_PLOT_HEIGHT_PX : WIDE_PLOT_HEIGHT_PX,
        .png_scale = 2,
    };
    g_autoptr(GError) cause = NULL;
    document->pictures = afe_gnuplot_draw(document->plots, &style, cancellable, &cause);
    if (cause && !g_cancellable_is_cancelled(cancellable))
        do_without_pictures(document, cause, warnings);
}

/* Takes the document. */
static gboolean publish(AfeDocument *owned, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeDocument) document = owned;
    int format = afe_extension_choose(path, extensions, error);
    g_autoptr(AfeOutput) output = format < 0 ? NULL : afe_output_open(path, error);
    if (!output)
        return FALSE;

    gboolean pdf = format == 0;
    if (document->plots->len > 0)
        draw_pictures(document, pdf, warnings, cancellable);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return FALSE;
    if (!pdf)
        afe_document_write_html(document, afe_output_stream(output));
    else if (!afe_document_write_pdf(document, afe_output_stream(output), error))
        return FALSE;
    return afe_output_commit(output, error);
}

gboolean afe_report_run(const AfeRun *run, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error)
{
    return publish(describe_run(run), path, warnings, cancellable, error);
}

gboolean afe_report_comparison(const AfeRun *first, const AfeRun *second, const char *path,
                               GPtrArray *warnings, GCancellable *cancellable, GError **error)
{
    return publish(describe_comparison(first, second), path, warnings, cancellable, error);
}

gboolean afe_report_lot(const AfeLot *lot, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error)
{
    return publish(describe_lot(lot), path, warnings, cancellable, error);
}

gboolean afe_report_gauge(const AfeGauge *gauge, const char *path, GError **error)
{
    AfeDocument *document = start(_("Gauge R&R"), gauge->chip, gauge->lot, gauge->simulated);
    g_autofree char *study = afe_gauge_describe(gauge);
    add_warnings(document, gauge->warnings);
    add_grid(document, study, afe_grid_gauge(gauge), afe_gauge_legend());
    return publish(document, path, NULL, NULL, error);
}
