/* What a report says, apart from whether it becomes HTML or PDF. Its text is plain, not markup. */
#pragma once

#include "io/plot/gnuplot.h"
#include "result/describe.h"
#include "result/margin-bar.h"
#include "result/tables.h"

#include <stdio.h>

typedef enum {
    AFE_REPORT_BLOCK_HEADING,
    AFE_REPORT_BLOCK_REMARK, /* small print */
    AFE_REPORT_BLOCK_BANNER, /* `text` in large letters over `detail`, in the colours of `verdict`
                              */
    AFE_REPORT_BLOCK_NOTICE, /* a warning */
    AFE_REPORT_BLOCK_FACTS,
    AFE_REPORT_BLOCK_GRID,
    AFE_REPORT_BLOCK_FIGURES, /* all of the document's pictures */
    AFE_REPORT_BLOCK_PAGE_BREAK,
} AfeReportBlockKind;

typedef struct {
    AfeReportBlockKind kind;
    char *text;
    char *detail;
    AfeVerdict verdict;
    gboolean marginal;
    GPtrArray *facts; /* AfeFact */
    AfeGrid *grid;
} AfeReportBlock;

typedef struct {
    char *title;
    char *subject; /* the part or the lot */
    char *footer;
    GPtrArray *blocks;               /* AfeReportBlock */
    GPtrArray *plots;                /* AfePlot */
    GPtrArray *pictures;             /* GBytes, one for each plot; or NULL */
    AfePictureFormat picture_format; /* PNG, or for HTML also SVG */
    guint figures_across;
} AfeDocument;

/* Takes `subject` and `footer`. */
AfeDocument *afe_document_new(const char *title, char *subject, char *footer);
void afe_document_free(AfeDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDocument, afe_document_free)

/* The document owns the block, and whatever the caller puts into it. `text` may be NULL. */
AfeReportBlock *afe_document_add(AfeDocument *document, AfeReportBlockKind kind, const char *text);

/* 0xRRGGBB */
typedef struct {
    guint32 ink;
    guint32 paper;
} AfeTone;

AfeTone afe_document_tone(AfeVerdict verdict, gboolean marginal);
guint32 afe_document_bar_colour(const AfeBarShape *shape);

void afe_document_write_html(const AfeDocument *document, FILE *out);
gboolean afe_document_write_pdf(const AfeDocument *document, FILE *out, GError **error);
/* As a PDF. The document has no figures yet. */
guint afe_document_count_pages(const AfeDocument *document);
