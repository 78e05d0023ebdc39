/* ECMA-376 part 1, 18.3.1: <row r="7"><c r="B7" t="s" s="1"><v>3</v></c></row>. Empty cells and
 * rows are left out, and so may be every "r". */
#include "io/capture/packed/sheet.h"

#include "io/capture/packed/unpacked.h"
#include "io/capture/packed/xml.h"

#include <string.h>

#define MAX_ROWS 1048576u
#define MAX_COLUMNS 16384u
#define DAYS_TO_1970 25569
#define DAYS_TO_10000 2958466
#define READ_SIZE 65536

typedef struct {
    const AfeSharedCells *shared;
    AfeUnpacked *table; /* NULL while looking for a number */
    gboolean has_numbers;
    GArray *widths; /* guint16: the cells written for each row */
    guint widest;

    GString *row;
    guint64 row_number; /* these two count from 1 */
    guint64 column;
    guint width;

    GString *value;
    char type[16];
    gboolean is_date;
    gboolean has_formula;
    gboolean phonetic;
} Sheet;

static void clear_sheet(Sheet *sheet)
{
    g_clear_pointer(&sheet->table, afe_unpacked_free);
    g_array_unref(sheet->widths);
    g_string_free(sheet->row, TRUE);
    g_string_free(sheet->value, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sheet, clear_sheet)

static Sheet make_sheet(const AfeSharedCells *shared)
{
    return (Sheet){.shared = shared,
                   .widths = g_array_new(FALSE, FALSE, sizeof(guint16)),
                   .row = g_string_new(NULL),
                   .value = g_string_new(NULL)};
}

static void start_row(Sheet *sheet, const char *reference, GError **error)
{
    guint64 number = *reference ? g_ascii_strtoull(reference, NULL, 10) : sheet->row_number + 1;
    if (number <= sheet->row_number || number > MAX_ROWS)
        afe_zip_set_damaged(sheet->shared->zip, error);
    sheet->row_number = number;
    sheet->column = sheet->width = 0;
    g_string_truncate(sheet->row, 0);
}

static void start_cell(Sheet *sheet, AfeXmlAttributes attributes, GError **error)
{
    guint64 column = 0;
    for (const char *at = afe_xml_attribute(attributes, "r");
         g_ascii_isalpha(*at) && column <= MAX_COLUMNS; at++)
        column = 26 * column + (g_ascii_toupper(*at) - 'A' + 1);
    column = column ? column : sheet->column + 1;
    if (column <= sheet->column || column > MAX_COLUMNS)
        afe_zip_set_damaged(sheet->shared->zip, error);
    sheet->column = column;

    const GByteArray *dates = sheet->shared->date_styles;
    guint64 style = g_ascii_strtoull(afe_xml_attribute(attributes, "s"), NULL, 10);
    sheet->is_date = style < dates->len && dates->data[style];
    sheet->has_formula = FALSE;
    g_strlcpy(sheet->type, afe_xml_attribute(attributes, "t"), sizeof sheet->type);
    g_string_truncate(sheet->value, 0);
}

static void on_start(const char *name, AfeXmlAttributes attributes, gpointer data, GError **error)
{
    Sheet *sheet = data;
    if (g_str_equal(name, "c"))
        start_cell(sheet, attributes, error);
    else if (g_str_equal(name, "row") && sheet->row_number < G_MAXUINT64)
        start_row(sheet, afe_xml_attribute(attributes, "r"), error);
    else if (g_str_equal(name, "rPh"))
        sheet->phonetic = TRUE;
}

/* As a number, a date would pass for a code. */
static void spell_date(GString *value)
{
    double days = g_ascii_strtod(value->str, NULL);
    if (!(days >= 0 && days < DAYS_TO_10000 - 1))
        return;
    gint64 ms = llround(days * 86400e3);
    g_autoptr(GDateTime) time =
        g_date_time_new_from_unix_utc(ms / 1000 - (gint64)DAYS_TO_1970 * 86400);
    g_autofree char *text = g_date_time_format(time, days < 1 ? "%T" : "%FT%T");
    g_string_printf(value, "%s.%03d", text, (int)(ms % 1000));
}

/* NULL if the cell names a string that the workbook lacks. */
static const char *cell_text(Sheet *sheet)
{
    const AfeSharedCells *shared = sheet->shared;
    gboolean numeric = !*sheet->type || g_str_equal(sheet->type, "n");
    /* "#N/A" would pass for a comment, and a formula that was never computed for an empty row. */
    if (g_str_equal(sheet->type, "e") || (numeric && sheet->has_formula && sheet->value->len == 0))
        return "NaN";
    if (sheet->value->len > 0 && g_str_equal(sheet->type, "s")) {
        guint64 index = g_ascii_strtoull(sheet->value->str, NULL, 10);
        return index < shared->string_starts->len
                   ? shared->strings->str + g_array_index(shared->string_starts, guint32, index)
                   : NULL;
    }
    if (sheet->value->len > 0 && numeric && sheet->is_date)
        spell_date(sheet->value);
    return sheet->value->str;
}

/* Also as text: "512", "0x1F", "01FF" or "1.25 V", but not "1. Connect the board". */
static gboolean is_number(const char *text)
{
    text += strspn(text, " +-");
    gsize length = strspn(text, "0123456789abcdefABCDEFxX.,");
    return strcspn(text, "0123456789") < length && strlen(text + length) <= 4;
}

static void end_cell(Sheet *sheet, GError **error)
{
    const char *text = cell_text(sheet);
    if (!text || sheet->row->len > AFE_FILE_MAX_ROW_SIZE) {
        afe_zip_set_damaged(sheet->shared->zip, error);
        return;
    }
    sheet->has_numbers = sheet->has_numbers || is_number(text);
    if (!*text || !sheet->table)
        return;
    for (sheet->width = MAX(sheet->width, 1); sheet->width < sheet->column; sheet->width++)
        g_string_append_c(sheet->row, ',');
    afe_unpacked_quote(sheet->row, text);
}

/* Rows that only have a style do not count after the last value. */
static void end_row(Sheet *sheet, GError **error)
{
    if (sheet->width == 0 || sheet->row_number > MAX_ROWS)
        return;
    guint16 none = 0, width = (guint16)sheet->width;
    guint64 packed = sheet->shared->source->info->size;
    while (sheet->widths->len + 1 < sheet->row_number) {
        g_array_append_val(sheet->widths, none);
        if (!afe_unpacked_add(sheet->table, "\n", 1, packed, error))
            return;
    }
    g_array_append_val(sheet->widths, width);
    sheet->widest = MAX(sheet->widest, width);
    sheet->width = 0;
    g_string_append_c(sheet->row, '\n');
    afe_unpacked_add(sheet->table, sheet->row->str, sheet->row->len, packed, error);
    g_string_truncate(sheet->row, 0);
}

static void on_end(const char *name, const char *text, gpointer data, GError **error)
{
    Sheet *sheet = data;
    if (g_str_equal(name, "v") || (g_str_equal(name, "t") && !sheet->phonetic))
        g_string_append(sheet->value, sheet->value->len < AFE_FILE_MAX_ROW_SIZE ? text : "");
    else if (g_str_equal(name, "c"))
        end_cell(sheet, error);
    else if (g_str_equal(name, "row"))
        end_row(sheet, error);
    else if (g_str_equal(name, "f"))
        sheet->has_formula = TRUE;
    else if (g_str_equal(name, "rPh"))
        sheet->phonetic = FALSE;
    else if (g_str_equal(name, "sheetData"))
        sheet->row_number = G_MAXUINT64; /* the anchors of controls have a "row" too */
}

gboolean afe_sheet_has_numbers(const AfeSharedCells *shared, const char *member, gboolean *found,
                               GError **error)
{
    g_auto(Sheet) sheet = make_sheet(shared);
    AfeXmlReader reader = {on_start, on_end, &sheet, &sheet.has_numbers};
    gboolean read = afe_xml_read(shared->zip, member, &reader, error);
    *found = sheet.has_numbers;
    return read;
}

/* The table's width is known only after its last row. */
static gboolean pad_rows(const Sheet *sheet, GError **error)
{
    AfeFileSource *source = sheet->shared->source;
    g_autoptr(AfeUnpacked) padded = afe_unpacked_new(source, error);
    if (!padded)
        return FALSE;
    g_autofree char *commas = g_strnfill(sheet->widest, ','), *buffer = g_malloc(READ_SIZE);
    guint row = 0;
    for (guint64 offset = 0; offset < source->info->size; offset += READ_SIZE) {
        gssize size = afe_file_source_read(source, offset, buffer, READ_SIZE, error);
        if (size < 0)
            return FALSE;
        const char *at = buffer;
        for (const char *end = buffer; (end = memchr(end, '\n', buffer + size - end)); at = end++) {
            guint width = g_array_index(sheet->widths, guint16, row++);
            if (!afe_unpacked_add(padded, at, end - at, G_MAXUINT64, error) ||
                !afe_unpacked_add(padded, commas, sheet->widest - MAX(width, 1), G_MAXUINT64,
                                  error))
                return FALSE;
        }
        if (!afe_unpacked_add(padded, at, buffer + size - at, G_MAXUINT64, error))
            return FALSE;
    }
    return afe_unpacked_commit_table(padded, error);
}

gboolean afe_sheet_unpack(const AfeSharedCells *shared, const char *member, GError **error)
{
    g_auto(Sheet) sheet = make_sheet(shared);
    sheet.table = afe_unpacked_new(shared->source, error);
    return sheet.table &&
           afe_xml_read(shared->zip, member, &(AfeXmlReader){on_start, on_end, &sheet, NULL},
                        error) &&
           afe_unpacked_commit(sheet.table, error) && pad_rows(&sheet, error);
}
