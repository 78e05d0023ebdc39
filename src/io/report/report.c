/* What goes into the reports of a run, a comparison and a gauge study. */
#include "io/report/report.h"

#include "base/i18n.h"
#include "io/report/writing.h"
#include "result/describe-standing.h"
#include "result/run-tables.h"

/* A report outlives its run, and a superseded pass must not read as a certificate. */
static void add_verdict(AfeDocument *document, const AfeRun *run)
{
    g_autofree char *text = afe_describe_verdict(run);
    g_autofree char *superseded = afe_describe_superseded(run);
    AfeReportBlock *banner = afe_document_add(document, AFE_REPORT_BLOCK_BANNER, text);
    banner->verdict = afe_run_sorted_as(run);
    banner->marginal = banner->verdict == AFE_VERDICT_PASS && (run->marginal || superseded);
    banner->detail = superseded ? g_steal_pointer(&superseded) : afe_describe_reason(run);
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
    AfeDocument *document =
        afe_report_start(_("Test report"), run->chip, run->serial, run->simulated);
    add_verdict(document, run);
    afe_report_add_warnings(document, run->warnings);
    afe_report_add_facts(document, _("Part and conditions"), afe_describe_run(run));
    afe_report_add_grid(
        document, _("Results"), afe_grid_results(run, AFE_RESULTS_JUDGED),
        /* xgettext: no-c-format */
        _("± gives the 95 % uncertainty. Limits are inclusive. A guaranteed limit is the "
          "datasheet’s, a derived one follows from the datasheet’s typical value, and a user "
          "limit is the test plan’s."));
    afe_report_add_grid(document, _("Measurements without a limit"),
                        afe_grid_results(run, AFE_RESULTS_UNJUDGED), NULL);

    g_auto(GStrv) names = afe_plot_names(run);
    for (GStrv name = names; *name; name++)
        g_ptr_array_add(document->plots, afe_plot_from_run(run, *name));
    afe_report_add_figures(document, _("Plots"));
    afe_report_add_grid(document, _("Registers"), afe_grid_registers(run), NULL);
    add_identity(document, run);
    return document;
}

static void add_side(AfeDocument *document, const AfeRun *run)
{
    g_autofree char *heading = g_strdup_printf(_("Run %lld"), (long long)run->id);
    afe_report_add_facts(document, heading, afe_describe_run(run));
    add_verdict(document, run);
    afe_report_add_warnings(document, run->warnings);
}

static AfeDocument *describe_comparison(const AfeRun *first, const AfeRun *second)
{
    g_autofree char *label =
        g_strdup_printf(_("Runs %lld and %lld"), (long long)first->id, (long long)second->id);
    AfeDocument *document = afe_report_start(
        _("Comparison"), g_strcmp0(first->chip, second->chip) == 0 ? first->chip : NULL, label,
        first->simulated || second->simulated);
    add_side(document, first);
    add_side(document, second);
    afe_report_add_grid(document, _("Results"), afe_grid_differences(first, second),
                        /* xgettext: no-c-format */
                        _("± gives the 95 % uncertainty."));

    g_auto(GStrv) names = afe_plot_names(first);
    for (GStrv name = names; *name; name++)
        if (afe_run_find_curve(second, *name, NULL))
            g_ptr_array_add(document->plots, afe_plot_overlay(first, second, *name));
    afe_report_add_figures(document, _("Plots"));
    return document;
}

gboolean afe_report_run(const AfeRun *run, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error)
{
    return afe_report_publish(describe_run(run), path, warnings, cancellable, error);
}

gboolean afe_report_comparison(const AfeRun *first, const AfeRun *second, const char *path,
                               GPtrArray *warnings, GCancellable *cancellable, GError **error)
{
    return afe_report_publish(describe_comparison(first, second), path, warnings, cancellable,
                              error);
}

gboolean afe_report_gauge(const AfeGauge *gauge, const char *path, GError **error)
{
    AfeDocument *document =
        afe_report_start(_("Gauge R&R"), gauge->chip, gauge->lot, gauge->simulated);
    g_autofree char *study = afe_gauge_describe(gauge);
    afe_report_add_warnings(document, gauge->warnings);
    afe_report_add_grid(document, study, afe_grid_gauge(gauge), afe_gauge_legend());
    return afe_report_publish(document, path, NULL, NULL, error);
}
