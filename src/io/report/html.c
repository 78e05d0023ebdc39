/* A document as one HTML file that loads nothing and runs nothing. */
#include "base/i18n.h"
#include "io/export/escape.h"
#include "io/report/document.h"

static const char style[] =
    "body{font:14px/1.45 system-ui,sans-serif;color:#241f31;background:#fff;max-width:1040px;"
    "margin:36px auto;padding:0 20px;overflow-wrap:break-word;print-color-adjust:exact;"
    "-webkit-print-color-adjust:exact}\n"
    "header{display:flex;flex-wrap:wrap;gap:0 24px;justify-content:space-between;"
    "align-items:baseline;border-bottom:2px solid;padding-bottom:6px;margin-bottom:16px}\n"
    "h1{font-size:26px;margin:0}header p{font-size:18px;margin:0;min-width:0}\n"
    "h2{font-size:17px;margin:26px 0 8px;break-after:avoid}\n"
    "p,dd,.note td{white-space:pre-wrap}\n"
    ".banner,.notice{border-left:5px solid;padding:8px 14px;margin:10px 0;break-inside:avoid}\n"
    ".banner b{font-size:24px}.banner p{margin:0;color:#241f31}\n"
    ".remark,footer,dt,.note td{color:#5e5c64}.remark,footer{font-size:12px}\n"
    "dl{display:grid;grid-template-columns:max-content minmax(0,1fr) max-content minmax(0,1fr);"
    "gap:3px 18px;margin:0}dd{margin:0}\n"
    ".grid{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:13px;"
    "font-variant-numeric:tabular-nums}\n"
    "th,td{padding:3px 8px;text-align:left;vertical-align:top}th{background:#f1f1f4}\n"
    "tbody{border-bottom:1px solid #deddda;break-inside:avoid}\n"
    ".r{text-align:right;white-space:nowrap}.note td{padding:0 8px 4px 24px;font-size:12px}\n"
    ".group{break-after:avoid}.group td{font-weight:bold;padding-top:10px}svg{display:block}\n"
    ".bar{width:28%;vertical-align:middle}.bar div{height:11px;background:#3584e4}\n"
    ".figures{display:grid;gap:10px 0}img{width:100%;break-inside:avoid}\n"
    "footer{border-top:1px solid #deddda;margin-top:28px;padding-top:6px}\n"
    "hr{border:0;border-top:2px solid;margin:36px 0 0;break-after:page}\n"
    "@media print{body{margin:0;max-width:none}hr{border:0;margin:0}}\n"
    "@media (max-width:600px){dl{grid-template-columns:max-content minmax(0,1fr)}}\n";

static void put(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    afe_write_markup(out, text);
    fputs(after, out);
}

static void open_box(FILE *out, const char *tag, const char *class, AfeTone tone)
{
    fprintf(out, "<%s class=\"%s\" style=\"color:#%06x;background:#%06x\">", tag, class, tone.ink,
            tone.paper);
}

static void put_banner(FILE *out, const AfeReportBlock *block)
{
    open_box(out, "div", "banner", afe_document_tone(block->verdict, block->marginal));
    put(out, "<b>", block->text, "</b>");
    if (block->detail)
        put(out, "<p>", block->detail, "</p>");
    fputs("</div>\n", out);
}

/* Two columns that read downwards. */
static void put_facts(FILE *out, const GPtrArray *facts)
{
    guint rows = (facts->len + 1) / 2;
    fputs("<dl>\n", out);
    for (guint i = 0; i < facts->len; i++) {
        const AfeFact *fact = facts->pdata[i / 2 + i % 2 * rows];
        put(out, "<dt>", fact->label, "</dt>");
        put(out, "<dd>", fact->text, "</dd>\n");
    }
    fputs("</dl>\n", out);
}

static void put_margin(FILE *out, const GArray *bar)
{
    fputs("><svg width=\"90\" height=\"16\" viewBox=\"0 0 90 16\" aria-hidden=\"true\">", out);
    for (guint i = 0; i < bar->len; i++) {
        const AfeBarShape *shape = &g_array_index(bar, AfeBarShape, i);
        double line = afe_bar_shape_line(shape);
        fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#%06x\"/>",
                90 * shape->left - line / 2, 16 * shape->top,
                90 * (shape->right - shape->left) + line, 16 * (shape->bottom - shape->top),
                afe_document_bar_colour(shape));
    }
    fputs("</svg>", out);
}

static void put_cells(FILE *out, const AfeGrid *grid, const AfeGridRow *row, const char *tag)
{
    for (guint i = 0; row->cells[i]; i++) {
        fprintf(out, "<%s%s", tag, grid->alignments[i] == 'r' ? " class=\"r\"" : "");
        if (i == 0 && row->hint)
            put(out, " title=\"", row->hint, "\"");
        if (!row->cells[i + 1] && row->verdict != AFE_VERDICT_NONE)
            fprintf(out, " style=\"font-weight:bold;color:#%06x\"",
                    afe_document_tone(row->verdict, row->marginal).ink);
        if (grid->alignments[i] == AFE_GRID_BAR && row->bar)
            put_margin(out, row->bar);
        else
            put(out, ">", row->cells[i], "");
        fprintf(out, "</%s>", tag);
    }
}

static void put_row(FILE *out, const AfeGrid *grid, const AfeGridRow *row)
{
    if (row->is_heading) {
        fprintf(out, "<tbody class=\"group\"><tr><td colspan=\"%u\">", g_strv_length(row->cells));
        put(out, "", row->cells[0], "</td></tr></tbody>\n");
        return;
    }
    if (row->verdict > AFE_VERDICT_PASS || row->marginal)
        fprintf(out, "<tbody style=\"background:#%06x\"><tr>",
                afe_document_tone(row->verdict, row->marginal).paper);
    else
        fputs("<tbody><tr>", out);
    put_cells(out, grid, row, "td");
    if (!isnan(row->share))
        fprintf(out, "<td class=\"bar\"><div style=\"width:%.1f%%\"></div></td>", row->share * 100);
    if (row->note) {
        fprintf(out, "</tr><tr class=\"note\"><td colspan=\"%u\">", g_strv_length(row->cells));
        put(out, "", row->note, "</td>");
    }
    fputs("</tr></tbody>\n", out);
}

static void put_grid(FILE *out, const AfeGrid *grid)
{
    fputs("<div class=\"grid\"><table><thead><tr>", out);
    put_cells(out, grid, grid->rows->pdata[0], "th");
    fputs(afe_grid_has_bars(grid) ? "<th></th></tr></thead>\n" : "</tr></thead>\n", out);
    for (guint i = 1; i < grid->rows->len; i++)
        put_row(out, grid, grid->rows->pdata[i]);
    fputs("</table></div>\n", out);
}

/* Inside an <img>, an SVG can run no script, and its ids cannot clash with another's. */
static void put_figures(FILE *out, const AfeDocument *document)
{
    fprintf(out, "<div class=\"figures\" style=\"grid-template-columns:repeat(%u,1fr)\">\n",
            document->figures_across);
    for (guint i = 0; i < document->pictures->len; i++) {
        const AfePlot *plot = document->plots->pdata[i];
        GBytes *picture = document->pictures->pdata[i];
        g_autofree char *encoded =
            g_base64_encode(g_bytes_get_data(picture, NULL), g_bytes_get_size(picture));
        put(out, "<img alt=\"", plot->title, "\"");
        fprintf(out, " src=\"data:image/%s;base64,%s\">\n",
                document->picture_format == AFE_PICTURE_SVG ? "svg+xml" : "png", encoded);
    }
    fputs("</div>\n", out);
}

static void put_block(FILE *out, const AfeDocument *document, const AfeReportBlock *block)
{
    switch (block->kind) {
    case AFE_REPORT_BLOCK_HEADING:
        put(out, "<h2>", block->text, "</h2>\n");
        break;
    case AFE_REPORT_BLOCK_REMARK:
        put(out, "<p class=\"remark\">", block->text, "</p>\n");
        break;
    case AFE_REPORT_BLOCK_BANNER:
        put_banner(out, block);
        break;
    case AFE_REPORT_BLOCK_NOTICE:
        open_box(out, "p", "notice", afe_document_tone(AFE_VERDICT_INCONCLUSIVE, FALSE));
        put(out, "", block->text, "</p>\n");
        break;
    case AFE_REPORT_BLOCK_FACTS:
        put_facts(out, block->facts);
        break;
    case AFE_REPORT_BLOCK_GRID:
        put_grid(out, block->grid);
        break;
    case AFE_REPORT_BLOCK_FIGURES:
        put_figures(out, document);
        break;
    case AFE_REPORT_BLOCK_PAGE_BREAK:
        fputs("<hr>\n", out);
        break;
    }
}

void afe_document_write_html(const AfeDocument *document, FILE *out)
{
    /* Translators: the code of your language, for HTML's lang attribute. */
    put(out, "<!DOCTYPE html>\n<html lang=\"", C_("language code", "en"), "\">\n");
    fputs("<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n"
          "<meta http-equiv=\"Content-Security-Policy\""
          " content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n",
          out);
    put(out, "<title>", document->title, " · ");
    put(out, "", document->subject, "</title>\n");
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    put(out, "<header><h1>", document->title, "</h1>");
    put(out, "<p>", document->subject, "</p></header>\n");
    for (guint i = 0; i < document->blocks->len; i++)
        put_block(out, document, document->blocks->pdata[i]);
    put(out, "<footer>", document->footer, "</footer>\n</body>\n</html>\n");
}
