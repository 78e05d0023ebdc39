/* Notices rows that a table has lost: an index that skips, or an empty row out of step. */
#pragma once

#include "io/capture/text/table.h"

/* A column that numbers the rows, and so shows where some are missing. */
typedef struct {
    int column; /* -1 without one */
    AfeDialect dialect;
    double step;
    double last;        /* NAN before the first row */
    double low, period; /* once it has started again */
    gboolean broken;
} AfeTextIndex;

/* Empty rows are layout as long as they come at even distances. */
typedef struct {
    guint64 usual;      /* how many follow every row */
    guint64 usual_line; /* the first of those */
    guint64 spaced;     /* the rows that follow any */
    guint64 breaks;     /* the places with more than usual */
    guint64 first_line; /* of the first break */
    guint64 distance;   /* the rows before the first break */
    guint64 last_row;   /* the rows before the last break */
} AfeTextSpacing;

AfeTextIndex afe_text_index_find(const AfeTextTable *table);
/* For the row just read; `cells` is NULL if it does not fit the table. */
void afe_text_index_follow_row(AfeTextIndex *index, const AfeTextTable *table,
                               const AfeTextSpan *cells);
/* For the `count` plain rows that the fast path has just read, from `start` on. */
void afe_text_index_follow_scan(AfeTextIndex *index, const AfeTextTable *table, const char *start,
                                gsize count);

/* For a row that comes after empty ones, with `rows` before it. Start from {0}. */
void afe_text_spacing_follow(AfeTextSpacing *spacing, const AfeTextTable *table, guint64 rows);
void afe_text_spacing_end(const AfeTextSpacing *spacing, const AfeTextTable *table, guint64 rows);
