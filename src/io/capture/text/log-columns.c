#include "io/capture/text/log-columns.h"

#include "base/number.h"

#include <string.h>

GArray *afe_log_columns_find(const AfeLogLine *line, char separator, const char *wanted)
{
    GArray *columns = g_array_new(FALSE, FALSE, sizeof(guint));
    AfeTextSpan rest = {line->text->str, line->text->len}, cell;
    gboolean is_row = FALSE;
    guint next = 0;
    for (guint i = 0; afe_cells_next(&rest, separator, &cell); i++) {
        for (gsize k = 0; k < cell.length; k++) {
            guint place = g_array_index(line->places, guint, cell.start + k - line->text->str);
            if (place < AFE_LOG_IN_NUMBERS ||
                (place > AFE_LOG_IN_NUMBERS &&
                 line->numbers->str[place - AFE_LOG_IN_NUMBERS - 1] != '\t'))
                continue;
            AfeTextCell parsed = afe_cell_parse(cell, &(AfeDialect){0});
            is_row |= afe_cell_is_number(&parsed);
            next = MAX(next, i);
            g_array_append_val(columns, next);
            next++;
        }
    }
    gint64 number = 0;
    gboolean is_chosen = wanted && afe_number_parse_int(wanted, &number) && number == next;
    if (is_row && columns->len == line->count && (line->count > 1 || is_chosen))
        return columns;
    g_array_set_size(columns, 0);
    for (guint i = 0; i < line->count; i++)
        g_array_append_val(columns, i);
    return columns;
}

void afe_log_columns_spread(const GArray *columns, const char *cells, GString *row)
{
    g_string_truncate(row, 0);
    for (guint i = 0, column = 0; i < columns->len; i++) {
        for (; column < g_array_index(columns, guint, i); column++)
            g_string_append_c(row, '\t');
        gsize length = strcspn(cells, "\t");
        g_string_append_len(row, cells, (gssize)length);
        cells += length + (cells[length] != '\0');
    }
}
