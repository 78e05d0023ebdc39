/* A table of text for the terminal, with its columns lined up. */
#pragma once

#include <glib.h>

typedef struct AfeTable AfeTable;

/* One letter a column: 'l' aligns left and 'r' right. */
AfeTable *afe_table_new(const char *alignments);
void afe_table_free(AfeTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeTable, afe_table_free)

/* Adds the next cell, row after row. Control characters are shown as escapes. */
void afe_table_add(AfeTable *table, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Adds one string for each column; NULL is an empty cell. */
void afe_table_add_row(AfeTable *table, ...);

/* A line of its own before the next row. */
void afe_table_add_heading(AfeTable *table, const char *text);

/* In terminal cells. */
int afe_table_width(const AfeTable *table);

void afe_table_print(const AfeTable *table);
