#include "io/export/spreadsheet.h"

#include "base/error.h"
#include "base/i18n.h"
#include "io/export/escape.h"

#include <math.h>
#include <xlsxwriter.h>

#define WIDEST_COLUMN 40 /* letters */
#define NUMBER_WIDTH 9

struct AfeSpreadsheet {
    FILE *out;
    GStrv headings;
    guint n_columns;
    guint column;

    /* The rest is for .xlsx. */
    lxw_workbook *book;
    lxw_worksheet *page;
    lxw_format *bold;
    lxw_format *text;
    guint row;
    glong *widths;
    GRegex *lookalike;
    lxw_error fault;
};

static void check(AfeSpreadsheet *sheet, lxw_error result)
{
    if (!sheet->fault)
        sheet->fault = result;
}

static void start_page(AfeSpreadsheet *sheet)
{
    sheet->page = workbook_add_worksheet(sheet->book, NULL);
    if (!sheet->page) {
        check(sheet, LXW_ERROR_CREATING_TMPFILE);
        return;
    }
    worksheet_freeze_panes(sheet->page, 1, 0);
    for (guint c = 0; c < sheet->n_columns; c++) {
        sheet->widths[c] = MAX(g_utf8_strlen(sheet->headings[c], -1) + 2, NUMBER_WIDTH);
        check(sheet, worksheet_write_string(sheet->page, 0, (lxw_col_t)c, sheet->headings[c],
                                            sheet->bold));
    }
    sheet->row = 1;
}

static void end_page(AfeSpreadsheet *sheet)
{
    if (sheet->fault)
        return;
    for (guint c = 0; c < sheet->n_columns; c++)
        worksheet_set_column(sheet->page, (lxw_col_t)c, (lxw_col_t)c,
                             (double)MIN(sheet->widths[c], WIDEST_COLUMN) + 2, NULL);
    worksheet_autofilter(sheet->page, 0, 0, sheet->row - 1, (lxw_col_t)(sheet->n_columns - 1));
}

static void start_book(AfeSpreadsheet *sheet)
{
    /* The library takes only a file's name. */
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fileno(sheet->out));
    lxw_workbook_options options = {.constant_memory = LXW_TRUE, .tmpdir = (char *)g_get_tmp_dir()};
    sheet->book = workbook_new_opt(path, &options);
    sheet->bold = workbook_add_format(sheet->book);
    format_set_bold(sheet->bold);
    /* So that 0042 stays text when its cell is edited, too. */
    sheet->text = workbook_add_format(sheet->book);
    format_set_num_format(sheet->text, "@");
    sheet->widths = g_new(glong, sheet->n_columns);
    /* ECMA-376's ST_Xstring reads _x0041_ as the letter A. */
    sheet->lookalike = g_regex_new("_(?=x[0-9A-Fa-f]{4}_)", 0, 0, NULL);
    start_page(sheet);
}

AfeSpreadsheet *afe_spreadsheet_new(FILE *out, AfeSpreadsheetKind kind, const char *headings)
{
    AfeSpreadsheet *sheet = g_new0(AfeSpreadsheet, 1);
    sheet->out = out;
    sheet->headings = g_strsplit(headings, ",", -1);
    sheet->n_columns = g_strv_length(sheet->headings);
    if (kind == AFE_SPREADSHEET_XLSX)
        start_book(sheet);
    else
        fprintf(out, "%s\n", headings);
    return sheet;
}

/* Rows that a worksheet has no room for go on in the next. */
static gboolean make_room(AfeSpreadsheet *sheet)
{
    if (!sheet->fault && sheet->row == LXW_ROW_MAX) {
        end_page(sheet);
        start_page(sheet);
    }
    return !sheet->fault;
}

static void advance(AfeSpreadsheet *sheet)
{
    sheet->column = (sheet->column + 1) % sheet->n_columns;
    sheet->row += sheet->column == 0;
    if (!sheet->book)
        fputc(sheet->column ? ',' : '\n', sheet->out);
}

static void write_string(AfeSpreadsheet *sheet, const char *text)
{
    g_autofree char *plain = afe_escape_controls(text);
    g_autofree char *escaped =
        g_regex_replace_literal(sheet->lookalike, plain, -1, 0, "_x005F_", 0, NULL);
    sheet->widths[sheet->column] = MAX(sheet->widths[sheet->column], g_utf8_strlen(plain, -1));
    check(sheet, worksheet_write_string(sheet->page, sheet->row, (lxw_col_t)sheet->column, escaped,
                                        sheet->text));
}

void afe_spreadsheet_add_text(AfeSpreadsheet *sheet, const char *text)
{
    if (!sheet->book)
        afe_write_csv_text(sheet->out, text);
    else if (make_room(sheet) && text && *text)
        write_string(sheet, text);
    advance(sheet);
}

void afe_spreadsheet_add_number(AfeSpreadsheet *sheet, double value)
{
    if (!sheet->book)
        afe_write_csv_number(sheet->out, value);
    else if (make_room(sheet) && isfinite(value))
        check(sheet, worksheet_write_number(sheet->page, sheet->row, (lxw_col_t)sheet->column,
                                            value, NULL));
    advance(sheet);
}

gboolean afe_spreadsheet_finish(AfeSpreadsheet *sheet, GError **error)
{
    if (!sheet->book)
        return TRUE;
    end_page(sheet);
    if (!sheet->fault)
        check(sheet, workbook_close(g_steal_pointer(&sheet->book)));
    if (sheet->fault)
        return afe_fail(error, AFE_ERROR_STORAGE,
                        _("Cannot write the workbook: %s Export as .csv instead."),
                        lxw_strerror(sheet->fault));
    return TRUE;
}

void afe_spreadsheet_free(AfeSpreadsheet *sheet)
{
    if (sheet->book) {
        /* Only workbook_close() closes the worksheets' temporary files. */
        lxw_worksheet *page;
        LXW_FOREACH_WORKSHEET(page, sheet->book)
        {
            fclose(page->optimize_tmpfile);
        }
        lxw_workbook_free(sheet->book);
    }
    g_clear_pointer(&sheet->lookalike, g_regex_unref);
    g_strfreev(sheet->headings);
    g_free(sheet->widths);
    g_free(sheet);
}
