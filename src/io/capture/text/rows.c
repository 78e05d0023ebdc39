#include "io/capture/text/rows.h"

#include "base/number.h"
#include "chip/pattern.h"
#include "io/capture/text/log-line.h"
#include "io/capture/text/names.h"

#include <string.h>

#define MAX_GROUPS 64
#define LISTED_GROUPS 8
#define MAX_JUDGED_COLUMNS 32
#define MIN_GROUP_ROWS 8

/* The rows of the head, by their cell in one column. */
typedef struct {
    GPtrArray *values; /* char */
    guint rows;
    gboolean in_turn;       /* the values repeat in a fixed order */
    gboolean in_blocks;     /* each has one run of rows */
    gboolean sorts_samples; /* each stands for a range of them, as "high" and "low" may */
    double between, within; /* the samples' sums of squares */
} Groups;

static AfeTextSpan cell_at(const AfeTextTable *table, AfeTextSpan row, guint column)
{
    AfeTextSpan cell;
    for (guint i = 0; afe_cells_next(&row, table->dialect.separator, &cell); i++) {
        if (i == column)
            return cell;
    }
    return (AfeTextSpan){"", 0};
}

static guint find_value(GPtrArray *values, AfeTextSpan cell)
{
    guint i = 0;
    while (i < values->len && !afe_text_span_equal(cell, values->pdata[i]))
        i++;
    if (i == values->len)
        g_ptr_array_add(values, g_strndup(cell.start, cell.length));
    return i;
}

/* Whether every range but one starts just where another ends. */
static gboolean are_adjacent(const double *lows, const double *highs, guint n)
{
    guint joints = 0;
    for (guint i = 0; i < n * n; i++)
        joints += lows[i / n] == highs[i % n] + 1;
    return joints + 1 == n;
}

/* FALSE if the column has too many values to be a channel's or a setting's. */
static gboolean find_groups(const AfeTextTable *table, guint column, guint data, Groups *groups)
{
    const AfeTextHead *head = table->head;
    AfeDialect dialect = afe_text_table_dialect(table, data);
    g_autoptr(GByteArray) order = g_byte_array_new();
    double counts[MAX_GROUPS] = {0}, means[MAX_GROUPS] = {0}, mean = 0;
    double lows[MAX_GROUPS] = {0}, highs[MAX_GROUPS] = {0};
    for (guint i = head->first_data; i < head->rows->len; i++) {
        AfeTextSpan row = afe_text_head_cells(head, i), label = cell_at(table, row, column);
        AfeTextCell sample = afe_cell_parse(cell_at(table, row, data), &dialect);
        if (label.length == 0 || memchr(label.start, 0, label.length) ||
            !afe_cell_is_number(&sample))
            continue;
        guint8 group = (guint8)find_value(groups->values, label);
        if (group == MAX_GROUPS)
            return FALSE;
        g_byte_array_append(order, &group, 1);
        lows[group] = counts[group] > 0 ? fmin(lows[group], sample.value) : sample.value;
        highs[group] = counts[group] > 0 ? fmax(highs[group], sample.value) : sample.value;
        double step = sample.value - means[group];
        means[group] += step / ++counts[group];
        groups->within += step * (sample.value - means[group]);
        mean += (sample.value - mean) / order->len;
    }
    guint n = groups->values->len, runs = 1, repeats = n;
    for (guint i = 1; i < order->len; i++) {
        runs += order->data[i] != order->data[i - 1];
        repeats += i >= n && order->data[i] == order->data[i - n];
    }
    for (guint i = 0; i < n; i++)
        groups->between += counts[i] * pow(means[i] - mean, 2);
    groups->rows = order->len;
    groups->in_turn = 10 * MIN(repeats, runs) >= 9 * order->len;
    groups->in_blocks = runs == n;
    groups->sorts_samples = runs > n && !groups->in_turn && are_adjacent(lows, highs, n);
    return n > 0 && 2 * groups->rows >= table->n_rows;
}

static gboolean are_channel_names(const GPtrArray *values)
{
    for (guint i = 0; i < values->len; i++) {
        if (!g_regex_match_simple(
                "^((ch|chan|channel|a|ain|adc|in)[ _]?[0-9]+|ch[ _]?[a-d]|[rgb]|red|green|blue):?$",
                values->pdata[i], G_REGEX_CASELESS | G_REGEX_RAW, 0))
            return FALSE;
    }
    return TRUE;
}

/* A one-way analysis of variance. A column that only restates the samples leaves none within. */
static gboolean have_own_levels(const Groups *groups, const AfeFileSource *source, gboolean words)
{
    guint n = groups->values->len;
    if (groups->rows < MIN_GROUP_ROWS * n || groups->within == 0 || groups->sorts_samples ||
        source->options->pixels ||
        groups->between / (n - 1) < 20 * groups->within / (groups->rows - n))
        return FALSE;
    return groups->in_turn || (words && source->steady)
               ? 4 * groups->between > groups->within
               : groups->in_blocks && source->steady && groups->between > 4 * groups->within;
}

/* Whether the chip's channels take turns just as the rows do, so that they will be split anyway. */
static gboolean follow_the_chip(const Groups *groups, const AfeFileSource *source, gboolean lines)
{
    const AfeFileInfo *info = source->info;
    if (!info->chip || source->one_channel || !groups->in_turn)
        return FALSE;
    AfePattern pattern = afe_chip_pattern(info->chip, &info->registers);
    afe_pattern_shorten(&pattern);
    if (groups->values->len != (lines ? pattern.n_lines : pattern.n_pixels[0]))
        return FALSE;
    for (guint i = 0; i < groups->values->len; i++) {
        const char *value = groups->values->pdata[i];
        const char *name = info->chip->channels[pattern.channel[lines ? i : 0][lines ? 0 : i]].name;
        if (strpbrk(value, G_CSET_DIGITS) ? i > 0 && strcmp(value, groups->values->pdata[i - 1]) < 0
                                          : g_ascii_tolower(*value) != g_ascii_tolower(*name))
            return FALSE;
    }
    return TRUE;
}

static gboolean fail_pooled(const AfeTextTable *table, guint column, const GPtrArray *values,
                            GError **error)
{
    g_autoptr(GPtrArray) shown = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    for (guint i = 0; i < MIN(values->len, LISTED_GROUPS); i++)
        g_ptr_array_add(shown, afe_printable(values->pdata[i], strlen(values->pdata[i])));
    g_autofree char *list = g_strjoinv(", ", (GStrv)shown->pdata);
    afe_file_info_set_error(
        table->source->info, "rows", error,
        _("Column %u divides the rows among channels or settings: %s%s. Choose one, as with --rows "
          "%u=%s, or give --rows all to take them as one record."),
        column + 1, list, values->len > shown->len ? ", …" : "", column + 1,
        (const char *)shown->pdata[0]);
    for (guint i = 0; i < shown->len; i++) {
        g_autofree char *answer =
            g_strdup_printf("%u=%s", column + 1, (const char *)shown->pdata[i]);
        afe_error_offer(error, "rows", answer, shown->pdata[i]);
    }
    return afe_error_offer(error, "rows", "all", NULL);
}

static gboolean check_groups(AfeRowFilter *filter, const AfeTextTable *table,
                             const AfeTextLayout *layout, GError **error)
{
    const AfeFileInfo *info = table->source->info;
    for (guint i = 0, judged = 0; i < info->columns->len && judged < MAX_JUDGED_COLUMNS; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (column->used || column->kind == AFE_COLUMN_TIME || column->kind == AFE_COLUMN_EMPTY)
            continue;
        judged++;
        g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
        Groups groups = {.values = values};
        if (!find_groups(table, i, layout->first, &groups) || groups.rows < 2 * values->len)
            continue;
        gboolean is_channel =
            (afe_column_name_meanings(column->name) & AFE_NAME_CHANNEL &&
             column->kind != AFE_COLUMN_CODES && column->kind != AFE_COLUMN_FRACTIONS) ||
            are_channel_names(values) ||
            (table->head->log && g_strcmp0(column->name, AFE_LOG_INDEX) == 0 &&
             values->len <= LISTED_GROUPS && !groups.in_turn);
        if (values->len == 1 && is_channel && filter->column < 0)
            *filter = (AfeRowFilter){
                .column = (int)i, .value = g_strdup(values->pdata[0]), .watches = TRUE};
        if (values->len > 1 &&
            (is_channel ||
             have_own_levels(&groups, table->source, column->kind == AFE_COLUMN_TEXT)) &&
            !follow_the_chip(&groups, table->source, layout->n_used > 1))
            return fail_pooled(table, i, values, error);
    }
    return TRUE;
}

static gboolean parse_range(const char *text, AfeRowFilter *filter)
{
    g_auto(GStrv) ends = g_strsplit(text, "..", 2);
    gint64 first, last = G_MAXINT64;
    if (!ends[0] || !afe_number_parse_int(ends[0], &first))
        return FALSE;
    if (!ends[1])
        last = first;
    else if (*ends[1] && !afe_number_parse_int(ends[1], &last))
        return FALSE;
    filter->first = first;
    filter->last = last;
    return first >= 1 && last >= first;
}

gboolean afe_row_filter_init(AfeRowFilter *filter, AfeTextTable *table, const AfeTextLayout *layout,
                             GError **error)
{
    const char *wanted = table->source->options->rows;
    *filter = (AfeRowFilter){.column = -1};
    if (!wanted)
        return check_groups(filter, table, layout, error);
    if (g_ascii_strcasecmp(wanted, "all") == 0)
        return TRUE;
    const char *equals = strchr(wanted, '=');
    if (!equals && parse_range(wanted, filter))
        return TRUE;
    if (!equals)
        return afe_file_source_fail(table->source, "rows", error,
                                    _("--rows takes N, FIRST..LAST, COLUMN=VALUE or all."));
    g_autofree char *name = g_strndup(wanted, equals - wanted);
    filter->column = afe_text_table_find_column(table, "rows", name, error);
    filter->value = g_strstrip(g_strdup(equals + 1));
    return filter->column >= 0;
}

static gboolean is_wanted(const AfeRowFilter *filter, const AfeTextTable *table, AfeTextSpan cell)
{
    if (afe_text_span_equal(cell, filter->value))
        return TRUE;
    AfeTextCell number = afe_cell_parse(cell, &table->dialect);
    double wanted;
    return afe_cell_is_number(&number) && afe_number_parse(filter->value, &wanted) &&
           number.value == wanted;
}

gboolean afe_row_filter_takes(AfeRowFilter *filter, const AfeTextTable *table, AfeTextSpan row)
{
    filter->seen++;
    if (filter->last > 0)
        return filter->seen >= filter->first && filter->seen <= filter->last;
    return filter->column < 0 || filter->watches ||
           is_wanted(filter, table, cell_at(table, row, filter->column));
}

gboolean afe_row_filter_watch(const AfeRowFilter *filter, const AfeTextTable *table,
                              AfeTextSpan row, GError **error)
{
    if (!filter->watches)
        return TRUE;
    AfeTextSpan cell = cell_at(table, row, filter->column);
    if (cell.length == 0 || is_wanted(filter, table, cell))
        return TRUE;
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(values, g_strdup(filter->value));
    g_ptr_array_add(values, g_strndup(cell.start, cell.length));
    return fail_pooled(table, filter->column, values, error);
}
