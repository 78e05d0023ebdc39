#include "io/capture/text/head-reader.h"

#include "io/capture/description.h"
#include "io/capture/text/log.h"
#include "io/capture/text/radix.h"

#include <string.h>

#define HEAD_ROWS 4096
#define HEAD_SIZE (1u << 20)
#define MIN_HEAD_ROWS 4

static void clear_row(gpointer row)
{
    g_string_free(((AfeHeadRow *)row)->text, TRUE);
}

void afe_text_head_free(AfeTextHead *head)
{
    g_array_unref(head->rows);
    g_string_free(head->comments, TRUE);
    clear_row(&head->last_comment);
    g_ptr_array_unref(head->names);
    g_byte_array_unref(head->bases);
    g_clear_pointer(&head->log, afe_text_log_free);
    g_free(head);
}

static void keep_comment(AfeTextHead *head, AfeTextSpan line, guint64 number)
{
    if (head->rows->len > 0)
        return;
    g_string_append_len(g_string_truncate(head->last_comment.text, 0), line.start,
                        (gssize)line.length);
    head->last_comment.number = number;
    if (head->comments->len + line.length < AFE_FILE_MAX_HEADER_SIZE)
        g_string_append_c(g_string_append_len(head->comments, line.start, (gssize)line.length),
                          '\n');
}

/* Until the separator is known, "; note" is a comment and ";512" is not. */
static gboolean is_comment(AfeTextSpan line)
{
    gsize i = 0;
    while (i < line.length && (line.start[i] == ';' || line.start[i] == ' '))
        i++;
    return afe_row_comment(line, i < line.length && g_ascii_isalpha(line.start[i])).start != NULL;
}

static gboolean collect_rows(AfeTextHead *head, AfeFileSource *source, GError **error)
{
    AfeTextLines *lines = afe_text_lines_new(source, error);
    gboolean read = lines != NULL;
    for (gsize size = 0; read && !head->cut && head->rows->len < HEAD_ROWS &&
                         (size < HEAD_SIZE || head->rows->len < MIN_HEAD_ROWS);) {
        AfeTextSpan line;
        read = afe_text_lines_next_row(lines, &line, error);
        if (!line.start)
            break;
        if (lines->number <= source->options->skip_rows || afe_row_is_blank(line))
            continue;
        if (is_comment(line) && !lines->cut) {
            keep_comment(head, line, lines->number);
            continue;
        }
        AfeHeadRow row = {g_string_new_len(line.start, (gssize)line.length), lines->number};
        g_array_append_val(head->rows, row);
        head->cut = lines->cut;
        size += line.length;
    }
    g_clear_pointer(&lines, afe_text_lines_free);
    return read;
}

static void split_names(AfeTextHead *head, AfeTextSpan row)
{
    AfeTextSpan text;
    guint filled = 0;
    g_ptr_array_set_size(head->names, 0);
    char separator =
        head->n_columns == 1 && head->dialect.separator == ' ' ? '\t' : head->dialect.separator;
    while (head->names->len <= AFE_FILE_MAX_COLUMNS && afe_cells_next(&row, separator, &text)) {
        g_ptr_array_add(head->names, afe_printable(text.start, text.length));
        filled = text.length > 0 ? head->names->len : filled;
    }
    g_ptr_array_set_size(head->names, (int)filled);
}

/* Columns that a header names may be empty in most rows, but spaces cannot show empty cells. */
static gboolean try_header(AfeTextHead *head, AfeTextSpan row, gboolean exact)
{
    split_names(head, row);
    guint n = head->names->len;
    if (n == head->n_columns || (n > head->n_columns && !exact && head->dialect.separator != ' '))
        return TRUE;
    g_ptr_array_set_size(head->names, 0);
    return FALSE;
}

static gboolean are_units(const GPtrArray *names)
{
    static const char *const units[] = {"",    "-",      "s",     "ms",     "us",   "µs",    "ns",
                                        "sec", "second", "v",     "mv",     "volt", "volts", "lsb",
                                        "dn",  "adu",    "count", "counts", "px",   NULL};
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *name = g_ascii_strdown(names->pdata[i], -1);
        if (!g_strv_contains(units, g_strstrip(g_strdelimit(name, "()[]", ' '))))
            return FALSE;
    }
    return names->len > 1;
}

static AfeTextSpan whole(const GString *text)
{
    return (AfeTextSpan){text->str, text->len};
}

static void find_names(AfeTextHead *head)
{
    for (guint above = 1; above <= MIN(head->first_data, 2); above++) {
        const GString *text = afe_text_head_row(head, head->first_data - above)->text;
        if (!try_header(head, whole(text), FALSE))
            continue;
        head->header = text;
        if (above == head->first_data || !are_units(head->names))
            return;
    }
    if (head->header) {
        try_header(head, whole(head->header), FALSE);
    } else if (head->first_data == 0 && head->last_comment.number > 0) {
        /* numpy.savetxt() writes its header as a comment, and "#" can be a column's name. */
        AfeTextSpan comment = whole(head->last_comment.text);
        if (!try_header(head, afe_row_comment(comment, TRUE), TRUE) &&
            head->dialect.separator != ' ')
            try_header(head, comment, TRUE);
    }
}

static gboolean fail_without_numbers(const AfeTextHead *head, AfeFileSource *source, GError **error)
{
    if (head->rows->len == 0)
        return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
    const AfeHeadRow *last = afe_text_head_row(head, head->rows->len - 1);
    g_autofree char *shown = afe_printable(last->text->str, last->text->len);
    afe_file_info_set_error(source->info, "format", error,
                            _("No column of numbers was found; line %llu reads “%s”. Give --format "
                              "hex for hexadecimal, --format u8 or u16le for raw data, or "
                              "--separator. Volts are not codes."),
                            (unsigned long long)last->number, shown);
    return afe_error_offer_each(error, "format=hex format=u8 format=u16le");
}

static gboolean starts_as_monitor(const char *row)
{
    return g_str_has_prefix(row + strspn(row, G_CSET_DIGITS ":."), " -> ");
}

/* A log's lines may also pass for a table's rows, but then no header names their cells. */
static gboolean find_table(AfeTextHead *head, AfeFileSource *source, GError **error)
{
    guint64 doubtful = 0;
    gboolean found = afe_text_head_find_data(head, source->described, &doubtful);
    if (found && !source->described)
        find_names(head);
    gboolean headed = head->names->len > 1 && head->dialect.separator != ' ' &&
                      !starts_as_monitor(afe_text_head_row(head, head->first_data)->text->str);
    for (guint i = 0; source->options->column && head->names->len > 1 && i < head->names->len; i++)
        headed |= head->header && g_str_equal(head->names->pdata[i], source->options->column) &&
                  !strpbrk(head->header->str, ":=>");
    if (!headed && !source->described && source->options->separator == AFE_SEPARATOR_AUTO &&
        source->options->decimal != AFE_DECIMAL_COMMA &&
        !afe_text_log_recognise(head, source, error))
        return FALSE;
    if (doubtful && !head->log)
        afe_file_info_warn(source->info, _("Line %llu has numbers, but was taken as a title."),
                           (unsigned long long)doubtful);
    return found || head->log || fail_without_numbers(head, source, error);
}

AfeTextHead *afe_text_head_read(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeTextHead) head = g_new0(AfeTextHead, 1);
    head->rows = g_array_new(FALSE, FALSE, sizeof(AfeHeadRow));
    g_array_set_clear_func(head->rows, clear_row);
    head->comments = g_string_new(NULL);
    head->last_comment.text = g_string_new(NULL);
    head->names = g_ptr_array_new_with_free_func(g_free);
    head->bases = g_byte_array_new();
    if (!collect_rows(head, source, error))
        return NULL;
    head->dialect = afe_text_head_find_dialect(head, source->options);
    if (!afe_description_apply(source, head->comments->str, error))
        return NULL;
    if (afe_radix_find_header(head, source->options)) {
        split_names(head, whole(head->header));
        head->n_columns = head->n_filled = MAX(head->names->len, 1);
    } else if (!find_table(head, source, error)) {
        return NULL;
    }
    for (guint i = 0; i < MIN(head->first_data, AFE_TEXT_MAX_TITLES); i++)
        g_string_append_printf(head->comments, "%.200s\n", afe_text_head_row(head, i)->text->str);
    head->n_columns = MAX(head->n_columns, head->names->len);
    if (source->options->format == AFE_FORMAT_AUTO && !source->described)
        afe_radix_guess(head);
    return g_steal_pointer(&head);
}
