/* A table for a spreadsheet program, as CSV or .xlsx. Text stays text, and never becomes a number,
 * a date or a formula in .xlsx. It streams, so it may have any number of rows. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef enum {
    AFE_SPREADSHEET_CSV,
    AFE_SPREADSHEET_XLSX,
} AfeSpreadsheetKind;

typedef struct AfeSpreadsheet AfeSpreadsheet;

/* `out` is an AfeOutput's stream. `headings` names the columns, with commas between them. */
AfeSpreadsheet *afe_spreadsheet_new(FILE *out, AfeSpreadsheetKind kind, const char *headings);

/* Each adds the next cell, row after row. NULL and NAN are empty cells. */
void afe_spreadsheet_add_text(AfeSpreadsheet *sheet, const char *text);
void afe_spreadsheet_add_number(AfeSpreadsheet *sheet, double value);

/* Call this before the output is committed. */
gboolean afe_spreadsheet_finish(AfeSpreadsheet *sheet, GError **error);

void afe_spreadsheet_free(AfeSpreadsheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSpreadsheet, afe_spreadsheet_free)
