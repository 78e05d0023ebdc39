#include "io/report/writing.h"

#include "base/i18n.h"
#include "base/output.h"
#include "io/export/extension.h"
#include "result/format.h"

#define PAGE_WIDTH_PX 860
#define WIDE_PLOT_HEIGHT_PX 290
#define NARROW_PLOT_HEIGHT_PX 235

static const char *const extensions[] = {".pdf", ".html", ".htm", NULL};

void afe_report_add_grid(AfeDocument *document, const char *heading, AfeGrid *grid,
                         const char *remark)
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

void afe_report_add_facts(AfeDocument *document, const char *heading, GPtrArray *facts)
{
    afe_document_add(document, AFE_REPORT_BLOCK_HEADING, heading);
    afe_document_add(document, AFE_REPORT_BLOCK_FACTS, NULL)->facts = facts;
}

void afe_report_add_warnings(AfeDocument *document, const GPtrArray *warnings)
{
    for (guint i = 0; i < warnings->len; i++)
        afe_document_add(document, AFE_REPORT_BLOCK_NOTICE, warnings->pdata[i]);
}

void afe_report_add_figures(AfeDocument *document, const char *heading)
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

AfeDocument *afe_report_start(const char *title, const char *chip, const char *label,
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

gboolean afe_report_publish(AfeDocument *owned, const char *path, GPtrArray *warnings,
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
