#include "io/report/document.h"

static void free_block(gpointer data)
{
    AfeReportBlock *block = data;
    g_free(block->text);
    g_free(block->detail);
    g_clear_pointer(&block->facts, g_ptr_array_unref);
    g_clear_pointer(&block->grid, afe_grid_free);
    g_free(block);
}

AfeDocument *afe_document_new(const char *title, char *subject, char *footer)
{
    AfeDocument *document = g_new(AfeDocument, 1);
    *document = (AfeDocument){
        .title = g_strdup(title),
        .subject = subject,
        .footer = footer,
        .blocks = g_ptr_array_new_with_free_func(free_block),
        .plots = g_ptr_array_new_with_free_func((GDestroyNotify)afe_plot_unref),
        .picture_format = AFE_PICTURE_SVG,
        .figures_across = 1,
    };
    return document;
}

void afe_document_free(AfeDocument *document)
{
    g_free(document->title);
    g_free(document->subject);
    g_free(document->footer);
    g_ptr_array_unref(document->blocks);
    g_ptr_array_unref(document->plots);
    g_clear_pointer(&document->pictures, g_ptr_array_unref);
    g_free(document);
}

AfeReportBlock *afe_document_add(AfeDocument *document, AfeReportBlockKind kind, const char *text)
{
    AfeReportBlock *block = g_new(AfeReportBlock, 1);
    *block = (AfeReportBlock){.kind = kind, .text = g_strdup(text)};
    g_ptr_array_add(document->blocks, block);
    return block;
}

AfeTone afe_document_tone(AfeVerdict verdict, gboolean marginal)
{
    static const AfeTone neutral = {0x241f31, 0xf1f1f4}, good = {0x146c43, 0xe3f5ea},
                         doubtful = {0x855a00, 0xfdf3d7}, bad = {0xa51d2d, 0xfbe6e8};
    switch (verdict) {
    case AFE_VERDICT_NONE:
        return neutral;
    case AFE_VERDICT_PASS:
        return marginal ? doubtful : good;
    case AFE_VERDICT_INCONCLUSIVE:
    case AFE_VERDICT_ABORTED:
        return doubtful;
    default:
        return bad;
    }
}

guint32 afe_document_bar_colour(const AfeBarShape *shape)
{
    static const guint32 ground[] = {
        [AFE_BAR_TRACK] = 0xefeeec, [AFE_BAR_ALLOWED] = 0xcfebda, [AFE_BAR_LIMIT] = 0x3d3846};
    gboolean is_value = shape->role == AFE_BAR_VALUE;
    if (shape->role < AFE_BAR_UNCERTAINTY)
        return ground[shape->role];
    if (shape->verdict > AFE_VERDICT_PASS && is_value)
        return afe_document_tone(shape->verdict, FALSE).ink;
    return is_value                             ? 0x1a5fb4
           : shape->verdict == AFE_VERDICT_FAIL ? 0xe8929b
           : shape->verdict > AFE_VERDICT_PASS  ? 0xe5c36a
                                                : 0x8fb8e8;
}
