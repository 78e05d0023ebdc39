/* A table in a text file: what its columns hold, and its rows of data one by one. */
#pragma once

#include "io/capture/text/head.h"

/* Fails with `answers`, as afe_error_offer_each() takes them. */
#define afe_file_source_ask(source, answers, option, error, ...)                                   \
    (afe_file_info_set_error((source)->info, option, error, __VA_ARGS__),                          \
     afe_error_offer_each(error, answers), FALSE)

/* What the first rows show of a column. */
typedef struct {
    guint numbers;
    guint fractions;
    guint others; /* words and stamps */
    guint stamps;

    guint hex_like;
    guint grouped;
    guint bare_hundreds; /* whole numbers of three digits, with no decimal mark */
    guint lettered;      /* whole numbers with more than decimal digits */
    guint volt_units;    /* cells that read "V" or "mV" */
    guint volts;         /* numbers with such a unit */
    guint stills;        /* steps of 0 */
    double first, last, min, max, step;
    double later_min;  /* without the first value */
    double former_min; /* without the last */
    double later_leap; /* the largest step, up or down, but the first */
    double least_rise; /* the smallest step up */
    guint least_rises; /* how often it is taken */
    gboolean falls;    /* somewhere */
    gboolean uneven;   /* its steps differ */
    gboolean jumps;    /* by other than 0, 1 or a return to the first value */
} AfeColumnStats;

typedef struct AfeTextTable {
    AfeFileSource *source;
    AfeTextHead *head;
    AfeDialect dialect;
    guint n_columns;       /* may be above the limit */
    AfeColumnStats *stats; /* for each of the info's columns, and an empty one */
    guint n_rows;          /* those that `stats` cover */

    gboolean one_row;  /* the data is one long line; the info then has no columns */
    gboolean labelled; /* that line starts with a word */
    gboolean named;
    AfeColumnStats totals; /* of all cells but those of a first column among several */
    const char *comments;  /* those at the top, and the titles */

    AfeTextLines *lines;
    guint64 first_line;
    /* Before the last row given; 0 if a header, comment or rule was there too. */
    guint64 empty_rows;
} AfeTextTable;

/* Fills in the info's columns and first rows. */
AfeTextTable *afe_text_table_open(AfeFileSource *source, GError **error);
void afe_text_table_free(AfeTextTable *table);

/* 2, 8, 10 or 16, or 0 if only --format tells. */
guint afe_text_table_base(const AfeTextTable *table, guint column);
AfeDialect afe_text_table_dialect(const AfeTextTable *table, guint column);

/* The next row of data, or a piece of a very long one. Its `start` is NULL at the end. */
gboolean afe_text_table_next(AfeTextTable *table, AfeTextSpan *row, GError **error);

/* Splits a row into one cell for each of the info's columns. FALSE if it has too few cells, or
 * too many that are no notes, or starts with a label where a number belongs. */
gboolean afe_text_table_split(const AfeTextTable *table, AfeTextSpan row, AfeTextSpan *cells);
gboolean afe_text_table_fail_ragged(AfeTextTable *table, AfeTextSpan row, GError **error);

/* Fails for a table of more columns than the limit. */
gboolean afe_text_table_check_width(AfeTextTable *table, GError **error);

/* The rest is in columns.c. */

void afe_text_table_classify(AfeTextTable *table);
/* Whether the column's name is that of an index or a time. */
gboolean afe_column_is_named_as_axis(const AfeColumn *column);
gboolean afe_text_table_is_histogram(const AfeTextTable *table);
gboolean afe_text_table_is_pins(const AfeTextTable *table);

/* The columns that are named as a histogram's, each -1 if there is none. */
void afe_text_table_find_histogram(const AfeTextTable *table, int *codes, int *counts);

/* How many columns have this name or number. `found` gets one of them. */
guint afe_text_table_match_columns(const AfeTextTable *table, const char *wanted, int *found);
/* The column that `option` names, or -1. */
int afe_text_table_find_column(AfeTextTable *table, const char *option, const char *wanted,
                               GError **error);

/* "2 “code”, 3 “ref”": the columns of codes, or all of them with their kinds. */
char *afe_text_table_list_columns(const AfeTextTable *table, gboolean only_codes);
/* Offers each column of codes as an answer for --column. Returns FALSE. */
gboolean afe_text_table_offer_columns(const AfeTextTable *table, GError **error);
