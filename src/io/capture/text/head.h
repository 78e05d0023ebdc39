/* The first rows of a text file, and what they show: the separator, where the data starts, and
 * which row names the columns. */
#pragma once

#include "io/capture/text/cells.h"

#include <math.h>

/* Further titles are passed over, but not looked into. */
#define AFE_TEXT_MAX_TITLES 200

typedef struct {
    GString *text;
    guint64 number;
} AfeHeadRow;

typedef struct {
    GArray *rows;      /* AfeHeadRow: neither blank nor a comment */
    GString *comments; /* those before the first row, and then the titles */
    AfeHeadRow last_comment;

    gboolean cut; /* the last row goes on */

    AfeDialect dialect;
    guint first_data;      /* an index into `rows` */
    guint n_columns;       /* may be above the limit */
    guint n_filled;        /* those that a typical row reaches */
    guint n_padded;        /* its cells, with the empty ones at its end */
    GPtrArray *names;      /* char; empty without a header */
    const GString *header; /* the row that they come from, or NULL */

    gboolean from_analyser; /* an FPGA's logic analyser wrote the file */
    GByteArray *bases;      /* of the columns, or 0 where it is not known; may be short */
    gboolean bases_stated;  /* by the file, and not found from the digits */
    struct AfeTextLog *log; /* NULL unless the rows are the numbers in a log's lines */
} AfeTextHead;

static inline const AfeHeadRow *afe_text_head_row(const AfeTextHead *head, guint index)
{
    return &g_array_index(head->rows, AfeHeadRow, index);
}

/* A row's cells, without a comment at its end. */
static inline AfeTextSpan afe_text_head_cells(const AfeTextHead *head, guint index)
{
    const GString *text = afe_text_head_row(head, index)->text;
    return afe_row_strip_comment((AfeTextSpan){text->str, text->len});
}

/* Whether a number may be a sample of the level that `sample` has. */
static inline gboolean afe_text_values_alike(double value, double sample)
{
    return fabs(value - sample) < 0.02 * fabs(sample);
}

/* In titles.c: sets `first_data` and `n_columns`. FALSE if there are no numbers. `doubtful` gets
 * the line of a title that may be data, or 0. */
gboolean afe_text_head_find_data(AfeTextHead *head, gboolean described, guint64 *doubtful);

/* In dialect.c. */
AfeDialect afe_text_head_find_dialect(const AfeTextHead *head, const AfeReadOptions *options);
