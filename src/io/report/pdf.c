/* A document as PDF, through cairo and Pango. */
#include "base/error.h"
#include "base/i18n.h"
#include "io/report/pages.h"

#include <cairo-pdf.h>

#define GAP 6.0
#define BOX_EDGE 3.0
#define BOX_PAD 9.0
#define FACT_GAP 10.0

static void draw_title(AfePages *pages)
{
    g_autoptr(PangoLayout) title = afe_pages_text(pages, "Sans Bold 17", pages->document->title, 0);
    double left = afe_pages_text_width(title) + 3 * GAP;
    g_autoptr(PangoLayout) subject =
        afe_pages_text(pages, "Sans 11", pages->document->subject, AFE_PAGE_WIDTH - left);
    pango_layout_set_alignment(subject, PANGO_ALIGN_RIGHT);
    double drop = pango_units_to_double(pango_layout_get_baseline(title) -
                                        pango_layout_get_baseline(subject));

    afe_pages_show(pages, title, 0, 0, AFE_INK);
    afe_pages_show(pages, subject, left, drop, AFE_INK);
    pages->y += MAX(afe_pages_text_height(title), drop + afe_pages_text_height(subject)) + GAP / 2;
    afe_pages_fill(pages, 0, 0, AFE_PAGE_WIDTH, 1.2, AFE_INK);
    pages->y += GAP;
}

static void draw_remark(AfePages *pages, const char *text)
{
    g_autoptr(PangoLayout) layout = afe_pages_text(pages, AFE_FONT_SMALL, text, AFE_PAGE_WIDTH);
    double height = afe_pages_text_height(layout) + GAP;
    afe_pages_make_room(pages, height);
    afe_pages_show(pages, layout, 0, GAP, AFE_INK_FAINT);
    pages->y += height;
}

static void draw_box(AfePages *pages, const char *font, const AfeReportBlock *block, AfeTone tone)
{
    double x = BOX_EDGE + BOX_PAD, width = AFE_PAGE_WIDTH - x - BOX_PAD;
    g_autoptr(PangoLayout) text = afe_pages_text(pages, font, block->text, width);
    g_autoptr(PangoLayout) detail = afe_pages_text(pages, AFE_FONT_BODY, block->detail, width);
    double text_bottom = GAP + afe_pages_text_height(text);
    double height = text_bottom + (block->detail ? afe_pages_text_height(detail) + 2 : 0) + GAP;

    pages->y += GAP;
    afe_pages_make_room(pages, height);
    afe_pages_fill(pages, 0, 0, AFE_PAGE_WIDTH, height, tone.paper);
    afe_pages_fill(pages, 0, 0, BOX_EDGE, height, tone.ink);
    afe_pages_show(pages, text, x, GAP, tone.ink);
    afe_pages_show(pages, detail, x, text_bottom + 2, AFE_INK);
    pages->y += height;
}

static double widest_label(AfePages *pages, const GPtrArray *facts)
{
    double widest = 0;
    for (guint i = 0; i < facts->len; i++) {
        const AfeFact *fact = facts->pdata[i];
        g_autoptr(PangoLayout) label = afe_pages_text(pages, AFE_FONT_BODY, fact->label, 0);
        widest = MAX(widest, afe_pages_text_width(label));
    }
    return MIN(widest + 1, AFE_PAGE_WIDTH / 4);
}

/* Two columns that read downwards. */
static void draw_facts(AfePages *pages, const GPtrArray *facts)
{
    double half = AFE_PAGE_WIDTH / 2, label_width = widest_label(pages, facts);
    double text_x = label_width + FACT_GAP;
    guint rows = (facts->len + 1) / 2;
    for (guint row = 0; row < rows; row++) {
        g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_object_unref);
        for (guint i = row; i < facts->len; i += rows) {
            const AfeFact *fact = facts->pdata[i];
            g_ptr_array_add(cells, afe_pages_text(pages, AFE_FONT_BODY, fact->label, label_width));
            g_ptr_array_add(cells,
                            afe_pages_text(pages, AFE_FONT_BODY, fact->text, half - text_x - GAP));
        }
        double height = 0;
        for (guint i = 0; i < cells->len; i++)
            height = MAX(height, afe_pages_text_height(cells->pdata[i]) + 2.5);
        afe_pages_make_room(pages, height);
        for (guint i = 0; i < cells->len; i++)
            afe_pages_show(pages, cells->pdata[i], (i < 2 ? 0 : half) + (i % 2 ? text_x : 0), 0,
                           i % 2 ? AFE_INK : AFE_INK_FAINT);
        pages->y += height;
    }
}

static cairo_status_t read_png(void *stream, unsigned char *data, unsigned int length)
{
    gssize got = g_input_stream_read(stream, data, length, NULL, NULL);
    return got == length ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_READ_ERROR;
}

static cairo_surface_t *load_png(GBytes *png)
{
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(png);
    return cairo_image_surface_create_from_png_stream(read_png, stream);
}

static void draw_picture(AfePages *pages, GBytes *png, double x, double scale)
{
    cairo_surface_t *image = load_png(png);
    cairo_save(pages->cr);
    cairo_translate(pages->cr, AFE_PAGE_MARGIN + x, pages->y);
    cairo_scale(pages->cr, scale, scale);
    cairo_set_source_surface(pages->cr, image, 0, 0);
    cairo_paint(pages->cr);
    cairo_restore(pages->cr);
    cairo_surface_destroy(image);
}

static void draw_figures(AfePages *pages)
{
    const GPtrArray *pictures = pages->document->pictures;
    guint across = pages->document->figures_across;
    cairo_surface_t *sample = load_png(pictures->pdata[0]);
    double width = AFE_PAGE_WIDTH / across;
    double scale = width / MAX(cairo_image_surface_get_width(sample), 1);
    double height = cairo_image_surface_get_height(sample) * scale + GAP / 2;
    cairo_surface_destroy(sample);

    for (guint first = 0; first < pictures->len; first += across) {
        afe_pages_make_room(pages, height);
        for (guint i = 0; pages->n_pages > 0 && i < MIN(across, pictures->len - first); i++)
            draw_picture(pages, pictures->pdata[first + i], i * width, scale);
        pages->y += height;
    }
}

static void draw_block(AfePages *pages, const AfeReportBlock *block)
{
    switch (block->kind) {
    case AFE_REPORT_BLOCK_HEADING:
        pages->heading = block->text;
        break;
    case AFE_REPORT_BLOCK_REMARK:
        draw_remark(pages, block->text);
        break;
    case AFE_REPORT_BLOCK_BANNER:
        draw_box(pages, "Sans Bold 15", block, afe_document_tone(block->verdict, block->marginal));
        break;
    case AFE_REPORT_BLOCK_NOTICE:
        draw_box(pages, AFE_FONT_BODY, block, afe_document_tone(AFE_VERDICT_INCONCLUSIVE, FALSE));
        break;
    case AFE_REPORT_BLOCK_FACTS:
        draw_facts(pages, block->facts);
        break;
    case AFE_REPORT_BLOCK_GRID:
        afe_pages_draw_grid(pages, block->grid);
        break;
    case AFE_REPORT_BLOCK_FIGURES:
        draw_figures(pages);
        break;
    case AFE_REPORT_BLOCK_PAGE_BREAK:
        afe_pages_turn(pages);
        break;
    }
}

/* A write error shows when the file is committed. */
static cairo_status_t write_bytes(void *out, const unsigned char *data, unsigned int length)
{
    if (out)
        fwrite(data, 1, length, out);
    return CAIRO_STATUS_SUCCESS;
}

/* With no `out`, this only counts the pages. */
static cairo_status_t draw_document(AfePages *pages, FILE *out)
{
    const AfeDocument *document = pages->document;
    cairo_surface_t *surface =
        cairo_pdf_surface_create_for_stream(write_bytes, out, AFE_PAPER_WIDTH, AFE_PAPER_HEIGHT);
    g_autofree char *title = g_strjoin(" · ", document->title, document->subject, NULL);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, title);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "afebench " AFE_VERSION);

    pages->cr = cairo_create(surface);
    pages->y = AFE_PAGE_MARGIN;
    pages->n_pages = pages->page;
    pages->page = 0;
    draw_title(pages);
    for (guint i = 0; i < document->blocks->len; i++)
        draw_block(pages, document->blocks->pdata[i]);
    afe_pages_turn(pages);

    cairo_status_t status = cairo_status(pages->cr);
    cairo_destroy(pages->cr);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

/* One unit is one point, and nothing is fitted to a screen's pixels. */
static PangoContext *create_context(PangoFontMap *fonts)
{
    PangoContext *context = pango_font_map_create_context(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_cairo_context_set_resolution(context, 72);
    pango_context_set_round_glyph_positions(context, FALSE);
    return context;
}

gboolean afe_document_write_pdf(const AfeDocument *document, FILE *out, GError **error)
{
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    AfePages pages = {.document = document, .context = create_context(fonts)};
    draw_document(&pages, NULL);
    cairo_status_t status = draw_document(&pages, out);
    g_object_unref(pages.context);
    if (status != CAIRO_STATUS_SUCCESS)
        return afe_fail(error, AFE_ERROR_STORAGE, _("Cannot lay out the PDF report: %s"),
                        cairo_status_to_string(status));
    return TRUE;
}

guint afe_document_count_pages(const AfeDocument *document)
{
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    AfePages pages = {.document = document, .context = create_context(fonts)};
    draw_document(&pages, NULL);
    g_object_unref(pages.context);
    return pages.page;
}
