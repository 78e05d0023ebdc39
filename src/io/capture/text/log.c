#include "io/capture/text/log.h"

#include "io/capture/text/log-columns.h"
#include "io/capture/text/log-scan.h"
#include "io/capture/text/names.h"

#include <string.h>

#define MIN_LINES 3
/* Lines that are this many times rarer than the commonest are messages. */
#define RARE 8
#define MAX_KINDS 12

/* The lines that have the same labels. */
typedef struct {
    char *labels;
    char *lead;
    guint lines;
    guint numbers; /* in those that are marked as a log's */
    guint worded;
    gboolean has_fraction, has_whole;
} Kind;

typedef struct AfeTextLog {
    GPtrArray *kinds; /* the commonest first */
    GHashTable *by_labels;
    const Kind *chosen;
    AfeLogLine line;
    GArray *columns; /* guint: that of each of the chosen kind's numbers */
    GString *row;
    AfeLogScan *scan;
    gboolean tried_scan;
    gboolean hex;
    guint64 passed, first_passed;
} Log;

static void free_kind(gpointer data)
{
    Kind *kind = data;
    g_free(kind->labels);
    g_free(kind->lead);
    g_free(kind);
}

void afe_text_log_free(Log *log)
{
    g_hash_table_unref(log->by_labels);
    g_ptr_array_unref(log->kinds);
    afe_log_line_clear(&log->line);
    g_clear_pointer(&log->columns, g_array_unref);
    g_string_free(log->row, TRUE);
    g_free(log->scan);
    g_free(log);
}

static int compare_kinds(gconstpointer a, gconstpointer b)
{
    return (int)(*(Kind *const *)b)->lines - (int)(*(Kind *const *)a)->lines;
}

static AfeTextSpan whole_row(const AfeTextHead *head, guint index)
{
    const GString *text = afe_text_head_row(head, index)->text;
    return (AfeTextSpan){text->str, text->len};
}

/* Whether most numbers are in lines of a log. */
static gboolean sort_lines(Log *log, const AfeTextHead *head)
{
    const AfeLogLine *line = &log->line;
    guint64 logged = 0, all = 0, stamps = 0;
    for (guint i = 0; i < head->rows->len; i++) {
        afe_log_line_parse(&log->line, whole_row(head, i), log->hex);
        /* Some terminals give the time a line of its own. */
        stamps += line->count == 0 && line->marked;
        if (line->count == 0)
            continue;
        Kind *kind = g_hash_table_lookup(log->by_labels, line->labels->str);
        if (!kind) {
            kind = g_new0(Kind, 1);
            *kind =
                (Kind){.labels = g_strdup(line->labels->str), .lead = g_strdup(line->lead->str)};
            g_ptr_array_add(log->kinds, kind);
            g_hash_table_insert(log->by_labels, kind->labels, kind);
        }
        kind->lines++;
        kind->numbers += line->marked ? line->count : 0;
        if (line->worded && !strchr(afe_text_head_row(head, i)->text->str, ','))
            kind->worded += line->count;
        kind->has_fraction |= line->has_fraction;
        kind->has_whole |= line->has_whole;
        all += line->count;
    }
    g_ptr_array_sort(log->kinds, compare_kinds);
    for (guint i = 0; i < log->kinds->len; i++) {
        const Kind *kind = log->kinds->pdata[i];
        logged += kind->lines >= MIN_LINES ? kind->numbers : 0;
    }
    /* With no more than words around them, a table's rows look the same. */
    gboolean may_be_table =
        head->dialect.separator != ' ' || head->names->len > 1 || log->kinds->len == 0;
    const Kind *first = may_be_table ? NULL : log->kinds->pdata[0];
    return 2 * logged > all || (all >= MIN_LINES && 2 * stamps > all) ||
           (first && first->lines >= MIN_LINES && 4 * (guint64)first->worded > 3 * all);
}

static gboolean is_common(const Log *log, const Kind *kind)
{
    return kind->lines >= MIN_LINES && kind->lines * RARE >= ((Kind *)log->kinds->pdata[0])->lines;
}

static gboolean has_label(const Kind *kind, const char *wanted)
{
    g_auto(GStrv) labels = g_strsplit(kind->labels, "\t", -1);
    for (GStrv label = labels; *label; label++) {
        if (afe_column_name_matches(*label, wanted, TRUE))
            return TRUE;
    }
    return FALSE;
}

/* The last is most often the value's. */
static char *last_label(const Kind *kind)
{
    g_autofree char *labels = g_strchomp(g_strdup(kind->labels));
    const char *tab = strrchr(labels, '\t'), *label = tab ? tab + 1 : labels;
    return afe_printable(label, strlen(label));
}

static gboolean choose_kind(Log *log, AfeFileSource *source, GError **error)
{
    const char *wanted = source->options->column;
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    log->chosen = log->kinds->pdata[0];
    for (guint i = 0; i < log->kinds->len; i++) {
        const Kind *kind = log->kinds->pdata[i];
        if (wanted && kind->lines >= MIN_LINES && has_label(kind, wanted)) {
            log->chosen = kind;
            return TRUE;
        }
        if (!is_common(log, kind) || names->len == MAX_KINDS ||
            !(source->options->lsb ? kind->has_fraction : kind->has_whole))
            continue;
        log->chosen = kind;
        g_ptr_array_add(names, last_label(kind));
    }
    if (names->len < 2)
        return TRUE;
    /* Numbers without a label beside labelled ones are the samples beside messages. */
    for (guint i = 0; i < log->kinds->len; i++) {
        log->chosen = log->kinds->pdata[i];
        if (is_common(log, log->chosen) &&
            strspn(log->chosen->labels, "\t") == strlen(log->chosen->labels) && (i == 0 || wanted))
            return TRUE;
    }
    g_ptr_array_add(names, NULL);
    g_autofree char *list = g_strjoinv(", ", (GStrv)names->pdata);
    afe_file_info_set_error(source->info, "column", error,
                            _("The log’s lines have several labels: %s. Choose one with --column."),
                            list);
    for (guint i = 0; i + 1 < names->len; i++)
        afe_error_offer(error, "column", names->pdata[i], NULL);
    return FALSE;
}

AfeTextSpan afe_text_log_convert(Log *log, AfeTextSpan text, const AfeTextLines *lines)
{
    const AfeLogLine *line = &log->line;
    const Kind *chosen = log->chosen;
    afe_log_line_parse(&log->line, text, log->hex);
    if (g_str_equal(line->labels->str, chosen->labels)) {
        afe_log_columns_spread(log->columns, line->numbers->str, log->row);
        return (AfeTextSpan){log->row->str, log->row->len};
    }
    const Kind *kind = g_hash_table_lookup(log->by_labels, line->labels->str);
    gboolean bare = line->count > 0 && line->labels->len == line->count;
    if (kind && is_common(log, kind) && !bare)
        return (AfeTextSpan){0};
    gboolean damaged = *chosen->lead
                           ? strpbrk(chosen->lead, ":=") &&
                                 memmem(text.start, text.length, chosen->lead, strlen(chosen->lead))
                           : bare;
    if (damaged && !lines->open_end)
        return text;
    if (log->passed++ == 0)
        log->first_passed = lines->number;
    return (AfeTextSpan){0};
}

gsize afe_text_log_scan(Log *log, guint column, AfeTextLines *lines, AfeChunk *chunk)
{
    if (!log->tried_scan && g_str_equal(log->line.labels->str, log->chosen->labels)) {
        for (guint i = 0; i < log->columns->len; i++) {
            if (g_array_index(log->columns, guint, i) == column)
                log->scan = afe_log_scan_new(&log->line, i);
        }
        log->tried_scan = TRUE;
    }
    return log->scan && !lines->open_end ? afe_log_scan_lines(log->scan, lines, chunk) : 0;
}

void afe_text_log_warn(const Log *log, AfeFileInfo *info)
{
    if (log->passed > 0)
        afe_file_info_warn(
            info,
            ngettext("%llu line of the log holds no sample, and was passed over: line %llu.",
                     "%llu lines of the log hold no sample, and were passed over, the first at "
                     "line %llu.",
                     log->passed),
            (unsigned long long)log->passed, (unsigned long long)log->first_passed);
}

/* The names in a line such as "12:00:00 -> red,green", above numbers that have no labels. Also
 * counts the lines up there that are nearly like a sample's, and parses the first that is one. */
static GStrv read_titles(Log *log, const AfeTextHead *head)
{
    g_autofree char *names = NULL;
    for (guint i = 0; i < head->rows->len; i++) {
        afe_log_line_parse(&log->line, whole_row(head, i), log->hex);
        if (g_str_equal(log->line.labels->str, log->chosen->labels))
            break;
        const char *text = whole_row(head, i).start, *mark = strpbrk(text, ">]");
        if (*log->chosen->lead && log->line.count > 0 && strcasestr(text, log->chosen->lead) &&
            log->passed++ == 0)
            log->first_passed = afe_text_head_row(head, i)->number;
        g_free(names);
        names = g_strdup(mark ? mark + 1 : text);
    }
    return g_strsplit_set(names ? g_strstrip(names) : "", ",;\t", -1);
}

static void convert_head(Log *log, AfeTextHead *head, const char *wanted)
{
    g_auto(GStrv) labels = g_strsplit(log->chosen->labels, "\t", -1);
    g_auto(GStrv) header = read_titles(log, head);
    log->columns = afe_log_columns_find(&log->line, head->dialect.separator, wanted);
    guint n = log->columns->len;
    head->n_columns = head->n_filled = g_array_index(log->columns, guint, n - 1) + 1;
    GStrv names = strlen(log->chosen->labels) > n       ? labels
                  : n > 1 && g_strv_length(header) == n ? header
                                                        : NULL;
    g_ptr_array_set_size(head->names, 0);
    for (guint i = 0; names && i < n; i++) {
        while (head->names->len < g_array_index(log->columns, guint, i))
            g_ptr_array_add(head->names, g_strdup(""));
        g_ptr_array_add(head->names, afe_printable(names[i], strlen(g_strstrip(names[i]))));
    }

    for (guint i = head->rows->len; i-- > 0;) {
        afe_log_line_parse(&log->line, whole_row(head, i), log->hex);
        if (g_str_equal(log->line.labels->str, log->chosen->labels))
            afe_log_columns_spread(log->columns, log->line.numbers->str,
                                   afe_text_head_row(head, i)->text);
        else
            g_array_remove_index(head->rows, i);
    }
    head->first_data = 0;
    head->header = NULL;
    head->dialect = (AfeDialect){.separator = '\t', .decimal = AFE_DECIMAL_POINT, .hex = log->hex};
}

static gboolean has_only_numbers(const AfeTextHead *head)
{
    for (guint i = head->first_data; i < head->rows->len; i++) {
        AfeTextSpan row = whole_row(head, i);
        if (strspn(row.start, G_CSET_DIGITS "+-.,;\t\" ") < row.length)
            return FALSE;
    }
    return TRUE;
}

gboolean afe_text_log_recognise(AfeTextHead *head, AfeFileSource *source, GError **error)
{
    if (head->cut || (head->rows->len > 2 * head->first_data && has_only_numbers(head)))
        return TRUE;
    Log *log = g_new0(Log, 1);
    log->kinds = g_ptr_array_new_with_free_func(free_kind);
    log->by_labels = g_hash_table_new(g_str_hash, g_str_equal);
    log->row = g_string_new(NULL);
    log->hex = head->dialect.hex;
    afe_log_line_init(&log->line);
    if (!sort_lines(log, head)) {
        afe_text_log_free(log);
        return TRUE;
    }
    head->log = log;
    if (!choose_kind(log, source, error))
        return FALSE;
    convert_head(log, head, source->options->column);
    return TRUE;
}
