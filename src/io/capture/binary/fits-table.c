/* A FITS table holds a line in each cell of one column, or else is a table like any other. */
#include "io/capture/binary/fits.h"
#include "io/capture/packed/unpacked.h"

#include <string.h>

#define BLOCK_ROWS 512
#define MAX_TEXT_SIZE 256
#define MAX_OFFERED 8

typedef enum {
    KIND_OTHER,
    KIND_TEXT,
    KIND_NUMBER,
    KIND_VECTOR,
} Kind;

static Kind column_kind(fitsfile *file, int column)
{
    int type = 0, status = 0;
    LONGLONG repeat = 0, width = 0;
    afe_fits.ffgtclll(file, column, &type, &repeat, &width, &status);
    if (type == TSTRING)
        return width > 0 && width < MAX_TEXT_SIZE && repeat <= width ? KIND_TEXT : KIND_OTHER;
    gboolean numeric = type == TBYTE || type == TSHORT || type == TLONG || type == TLONGLONG ||
                       type == TFLOAT || type == TDOUBLE;
    return !numeric || repeat < 1 ? KIND_OTHER : repeat == 1 ? KIND_NUMBER : KIND_VECTOR;
}

static char *column_name(fitsfile *file, int column)
{
    g_autofree char *key = g_strdup_printf("TTYPE%d", column);
    g_autofree char *name = afe_fits_text(file, key);
    return *name ? afe_printable(name, strlen(name)) : g_strdup_printf("col%d", column);
}

static int count_columns(fitsfile *file)
{
    int count = 0, status = 0;
    afe_fits.ffgncl(file, &count, &status);
    return count;
}

gboolean afe_fits_find_vector(AfeFileSource *source, fitsfile *file, int *column, GError **error)
{
    const char *wanted = source->options->column;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    *column = 0;
    for (int i = 1; i <= count_columns(file); i++) {
        if (column_kind(file, i) != KIND_VECTOR)
            continue;
        char *name = column_name(file, i);
        g_autofree char *number = g_strdup_printf("%d", i);
        g_ptr_array_add(names, name);
        if (!wanted || g_ascii_strcasecmp(wanted, name) == 0 || g_str_equal(wanted, number))
            *column = i;
    }
    if (*column)
        source->inner_options.column = NULL;
    if (wanted || names->len < 2)
        return TRUE;
    g_autofree char *list = g_strjoinv(", ", (GStrv)names->pdata);
    afe_file_info_set_error(
        source->info, "column", error,
        _("Several columns hold a line in each cell. Give --column one of: %s."), list);
    for (guint i = 0; i < MIN(names->len, MAX_OFFERED); i++)
        afe_error_offer(error, "column", names->pdata[i], NULL);
    return FALSE;
}

static void append_number(GString *row, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(row, g_ascii_formatd(text, sizeof text, "%.15g", value));
}

/* Other kinds leave their cells empty, so that the columns keep their numbers. */
static void append_cells(fitsfile *file, int column, guint64 first, gsize count, GString **rows,
                         int *status)
{
    Kind kind = column_kind(file, column);
    double values[BLOCK_ROWS], blank = NAN;
    char text[MAX_TEXT_SIZE], *texts[] = {text}, nothing[] = "";
    int any;
    if (kind == KIND_NUMBER)
        afe_fits.ffgcv(file, TDOUBLE, column, (LONGLONG)first + 1, 1, (LONGLONG)count, &blank,
                       values, &any, status);
    for (gsize i = 0; i < count && *status == 0; i++) {
        if (column > 1)
            g_string_append_c(rows[i], ',');
        if (kind == KIND_NUMBER)
            append_number(rows[i], values[i]);
        if (kind == KIND_TEXT &&
            afe_fits.ffgcv(file, TSTRING, column, (LONGLONG)first + (LONGLONG)i + 1, 1, 1, nothing,
                           texts, &any, status) == 0)
            afe_unpacked_quote(rows[i], text);
    }
}

static gboolean add_row(AfeUnpacked *table, GString *row, GError **error)
{
    g_string_append_c(row, '\n');
    gboolean added = afe_unpacked_add(table, row->str, row->len, G_MAXUINT64, error);
    g_string_truncate(row, 0);
    return added;
}

static void free_row(gpointer row)
{
    g_string_free(row, TRUE);
}

gboolean afe_fits_unpack_table(AfeFileSource *source, fitsfile *file, guint64 rows, GError **error)
{
    g_autoptr(AfeUnpacked) table = afe_unpacked_new(source, error);
    g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func(free_row);
    while (owned->len < BLOCK_ROWS)
        g_ptr_array_add(owned, g_string_new(NULL));
    GString **block = (GString **)owned->pdata;
    int columns = count_columns(file), status = 0;
    for (int column = 1; column <= columns; column++) {
        g_autofree char *name = column_name(file, column);
        g_string_append(block[0], column > 1 ? "," : "");
        afe_unpacked_quote(block[0], name);
    }
    gboolean good = table && add_row(table, block[0], error);
    for (guint64 first = 0; good && first < rows; first += BLOCK_ROWS) {
        gsize count = MIN(rows - first, BLOCK_ROWS);
        for (int column = 1; column <= columns; column++)
            append_cells(file, column, first, count, block, &status);
        good = afe_fits_succeeded(source, status, error);
        for (gsize i = 0; good && i < count; i++)
            good = add_row(table, block[i], error);
    }
    return good && afe_unpacked_commit_table(table, error);
}
