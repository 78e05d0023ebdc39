/* A worksheet's cells, as the table that a spreadsheet would save as CSV. */
#pragma once

#include "io/capture/packed/zip.h"

/* What all sheets of a workbook share. */
typedef struct {
    AfeFileSource *source;
    AfeZip *zip;
    GString *strings;        /* one after another, each with its NUL */
    GArray *string_starts;   /* guint32 */
    GByteArray *date_styles; /* for each style: whether it shows a number as a date or a time */
} AfeSharedCells;

gboolean afe_sheet_has_numbers(const AfeSharedCells *shared, const char *member, gboolean *found,
                               GError **error);

/* Puts the table in the source's place. Rows and columns keep their numbers. */
gboolean afe_sheet_unpack(const AfeSharedCells *shared, const char *member, GError **error);
