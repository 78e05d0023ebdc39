/* What a table's columns hold, judged by their names and their first values. */
#include "io/capture/text/table.h"

#include "base/number.h"

#include <string.h>

#define LISTED_COLUMNS 12
/* Fewer values than this can rise by chance. */
#define MIN_RISING_ROWS 8
/* The narrowest output bus, and the most probes that an analyser has. */
#define MIN_PINS 6
#define MAX_PINS 64

#define DATA_WORDS " code codes adc value values data raw dn lsb adu counts output level "
#define INDEX_WORDS                                                                                \
    " # index idx i n no nr num number sample samples pixel pixels px x y row line col column "    \
    "frame step seq sequence count unnamed "
#define TIME_WORDS                                                                                 \
    " t time times timestamp date datetime s sec seconds ms us ns millis micros ticks zeit temps "
#define VOLT_WORDS " mv uv volt volts voltage millivolt millivolts spannung "
#define CODE_WORDS " code codes raw lsb "
#define BIN_WORDS " code codes bin bins value adc dn level "
#define COUNT_WORDS " count counts hits frequency freq occurrences histogram hist "

/* Whether a word of the column's name is among `words`. */
static gboolean is_named(const AfeColumn *column, const char *words)
{
    if (!column->name)
        return FALSE;
    g_autofree char *name = g_strcanon(g_ascii_strdown(column->name, -1), G_CSET_a_2_z "#", ' ');
    g_auto(GStrv) parts = g_strsplit(name, " ", -1);
    for (GStrv part = parts; *part; part++) {
        g_autofree char *word = g_strconcat(" ", *part, " ", NULL);
        if (**part && strstr(words, word))
            return TRUE;
    }
    return FALSE;
}

gboolean afe_column_is_named_as_axis(const AfeColumn *column)
{
    return is_named(column, INDEX_WORDS TIME_WORDS) &&
           !g_ascii_isdigit(column->name[strlen(column->name) - 1]);
}

static gboolean counts_up(const AfeColumnStats *stats)
{
    return stats->numbers >= 2 && !stats->uneven && stats->step == 1 && stats->fractions == 0;
}

/* For a column that has numbers. `leads`: no column of codes comes before it. */
static AfeColumnKind classify_numbers(const AfeTextTable *table, const AfeColumn *column,
                                      const AfeColumnStats *stats, gboolean leads)
{
    /* "999" beside "1,001" is codes with a mark between thousands, which reading will refuse. */
    gboolean fractional = 3 * stats->fractions > stats->numbers &&
                          (stats->grouped < stats->fractions || stats->max < 100);
    gboolean varies = stats->max > stats->min;
    gboolean rises = varies && !stats->falls;
    gboolean too_large = stats->max > G_MAXUINT16;
    gboolean alone =
        table->n_columns == 1 && !(afe_column_is_named_as_axis(column) && counts_up(stats));

    if ((is_named(column, VOLT_WORDS) && !is_named(column, CODE_WORDS)) || stats[1].volt_units > 0)
        return AFE_COLUMN_FRACTIONS;
    if (is_named(column, DATA_WORDS) || alone)
        return fractional ? AFE_COLUMN_FRACTIONS : AFE_COLUMN_CODES;
    if (is_named(column, TIME_WORDS) && !stats->falls)
        return AFE_COLUMN_TIME;
    if (is_named(column, INDEX_WORDS) && !fractional &&
        (stats->jumps ? rises && !stats->repeats : varies || (leads && stats->max <= 1)))
        return AFE_COLUMN_INDEX;
    if (counts_up(stats) && leads && (stats->first <= 1 || stats->numbers >= 4))
        return AFE_COLUMN_INDEX;
    if (rises && (too_large || (leads && !column->name && fractional)))
        return AFE_COLUMN_TIME;
    if (rises && leads && !stats->repeats && !fractional && !column->name &&
        (stats->numbers >= MIN_RISING_ROWS ||
         (!stats->uneven && stats->first == 0 && stats->numbers > 2)))
        return stats->uneven ? AFE_COLUMN_TIME : AFE_COLUMN_INDEX;
    return fractional ? AFE_COLUMN_FRACTIONS : AFE_COLUMN_CODES;
}

void afe_text_table_classify(AfeTextTable *table)
{
    const AfeFileInfo *info = table->source->info;
    gboolean leads = TRUE;
    for (guint i = 0; i < info->columns->len; i++) {
        AfeColumn *column = afe_file_info_column(info, i);
        const AfeColumnStats *stats = &table->stats[i];
        /* Hexadecimal that was not asked for stays a candidate, to be refused for what it is. */
        if (stats->numbers + stats->others == 0)
            column->kind = AFE_COLUMN_EMPTY;
        else if (stats->hex_like > 0 && stats->hex_like == stats->others && stats->stamps > 0)
            column->kind = AFE_COLUMN_CODES;
        else if (stats->others > stats->numbers)
            column->kind = 2 * stats->stamps > stats->others ? AFE_COLUMN_TIME : AFE_COLUMN_TEXT;
        else
            column->kind = classify_numbers(table, column, stats, leads);
        leads &= column->kind != AFE_COLUMN_CODES;
    }
}

void afe_text_table_find_histogram(const AfeTextTable *table, int *codes, int *counts)
{
    const AfeFileInfo *info = table->source->info;
    *codes = *counts = -1;
    for (int i = (int)info->columns->len - 1; i >= 0; i--) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (is_named(column, COUNT_WORDS))
            *counts = i;
        else if (is_named(column, BIN_WORDS))
            *codes = i;
    }
}

gboolean afe_text_table_is_histogram(const AfeTextTable *table)
{
    int codes, counts;
    afe_text_table_find_histogram(table, &codes, &counts);
    /* "count" can also be an index, beside codes that happen to rise. */
    return codes >= 0 && counts >= 0 && !table->stats[codes].falls &&
           !table->stats[codes].repeats &&
           table->stats[counts].fractions == table->stats[counts].grouped &&
           !counts_up(&table->stats[counts]);
}

gboolean afe_text_table_is_pins(const AfeTextTable *table)
{
    guint n = table->source->info->columns->len, binary = 0;
    for (guint i = 0; i < n; i++) {
        const AfeColumnStats *stats = &table->stats[i];
        binary += stats->numbers > 0 && stats->fractions == 0 && stats->min >= 0 && stats->max <= 1;
    }
    return binary >= MIN_PINS && binary <= MAX_PINS && n - binary <= 3;
}

char *afe_text_table_list_columns(const AfeTextTable *table, gboolean only_codes)
{
    const AfeFileInfo *info = table->source->info;
    GString *list = g_string_new(NULL);
    guint listed = 0;
    for (guint i = 0; i < info->columns->len && listed <= LISTED_COLUMNS; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (only_codes && column->kind != AFE_COLUMN_CODES)
            continue;
        if (listed++ == LISTED_COLUMNS) {
            g_string_append(list, ", …");
            break;
        }
        g_string_append_printf(list, "%s%u", listed > 1 ? ", " : "", i + 1);
        if (column->name)
            g_string_append_printf(list, " “%s”", column->name);
        if (!only_codes)
            g_string_append_printf(list, " (%s)",
                                   afe_translate(afe_column_kinds[column->kind].label));
    }
    return g_string_free(list, FALSE);
}

static char *fold(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *folded = g_utf8_casefold(g_strstrip(valid), -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_ALL);
}

int afe_text_table_find_column(AfeTextTable *table, const char *wanted, GError **error)
{
    const AfeFileInfo *info = table->source->info;
    gint64 number;
    if (afe_number_parse_int(wanted, &number) && number >= 1 && number <= info->columns->len)
        return (int)number - 1;

    g_autofree char *key = fold(wanted);
    int found = -1;
    guint matches = 0;
    for (guint i = 0; i < info->columns->len; i++) {
        const char *name = afe_file_info_column(info, i)->name;
        g_autofree char *folded = name && !afe_number_parse_int(name, &number) ? fold(name) : NULL;
        if (g_strcmp0(folded, key) == 0) {
            found = (int)i;
            matches++;
        }
    }
    if (matches == 1)
        return found;
    g_autofree char *list = afe_text_table_list_columns(table, FALSE);
    afe_file_info_set_error(table->source->info, "column", error,
                            matches > 1
                                ? _("Several columns are named “%s”. Give --column a number: %s.")
                                : _("There is no column “%s”. Give --column one of: %s."),
                            wanted, list);
    return -1;
}
