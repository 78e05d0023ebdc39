#include "cli/table.h"

#include "result/format.h"

#include <string.h>

struct AfeTable {
    char *alignments;
    guint n_columns;
    GPtrArray *cells;
    GHashTable *headings; /* by the number of cells before them */
};

AfeTable *afe_table_new(const char *alignments)
{
    AfeTable *table = g_new0(AfeTable, 1);
    table->alignments = g_strdup(alignments);
    table->n_columns = (guint)strlen(alignments);
    table->cells = g_ptr_array_new_with_free_func(g_free);
    table->headings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    return table;
}

void afe_table_free(AfeTable *table)
{
    g_free(table->alignments);
    g_ptr_array_unref(table->cells);
    g_hash_table_unref(table->headings);
    g_free(table);
}

void afe_table_add(AfeTable *table, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    g_ptr_array_add(table->cells, afe_format_line(text));
}

void afe_table_add_row(AfeTable *table, ...)
{
    va_list args;
    va_start(args, table);
    for (guint column = 0; column < table->n_columns; column++)
        g_ptr_array_add(table->cells, afe_format_line(va_arg(args, const char *)));
    va_end(args);
}

void afe_table_add_heading(AfeTable *table, const char *text)
{
    gpointer place = GUINT_TO_POINTER(table->cells->len);
    g_autofree char *line = afe_format_line(text);
    const char *before = g_hash_table_lookup(table->headings, place);
    g_hash_table_insert(table->headings, place,
                        g_strconcat(before ? before : "", line, "\n", NULL));
}

static void print_heading(const AfeTable *table, guint place)
{
    const char *text = g_hash_table_lookup(table->headings, GUINT_TO_POINTER(place));
    if (text)
        g_print("%s", text);
}

/* In terminal cells: Chinese letters take two. */
static int text_width(const char *text)
{
    int width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar letter = g_utf8_get_char(text);
        if (!g_unichar_iszerowidth(letter))
            width += g_unichar_iswide(letter) ? 2 : 1;
    }
    return width;
}

static int *measure_columns(const AfeTable *table)
{
    int *widths = g_new0(int, table->n_columns);
    for (guint i = 0; i < table->cells->len; i++) {
        int width = text_width(table->cells->pdata[i]);
        widths[i % table->n_columns] = MAX(widths[i % table->n_columns], width);
    }
    return widths;
}

int afe_table_width(const AfeTable *table)
{
    g_autofree int *widths = measure_columns(table);
    int width = 0;
    for (guint column = 0; column < table->n_columns; column++)
        width += widths[column] > 0 ? widths[column] + 2 : 0;
    return width - 2;
}

void afe_table_print(const AfeTable *table)
{
    g_autofree int *widths = measure_columns(table);

    g_autoptr(GString) line = g_string_new(NULL);
    for (guint i = 0; i < table->cells->len; i++) {
        const char *cell = table->cells->pdata[i];
        guint column = i % table->n_columns;
        print_heading(table, i);
        int padding = widths[column] - text_width(cell);
        int before = table->alignments[column] == 'r' ? padding : 0;
        g_string_append_printf(line, "%*s%s%*s", before, "", cell,
                               padding - before + (widths[column] > 0 ? 2 : 0), "");
        if (column + 1 == table->n_columns || i + 1 == table->cells->len) {
            g_print("%s\n", g_strchomp(line->str));
            g_string_truncate(line, 0);
        }
    }
    print_heading(table, table->cells->len);
}
