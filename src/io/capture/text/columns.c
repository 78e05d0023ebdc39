/* What a table's columns hold, judged by their names and their first values. */
#include "io/capture/text/table.h"

#include "base/number.h"
#include "io/capture/text/names.h"

#include <string.h>

#define LISTED_COLUMNS 12
/* Fewer values than this can rise by chance. */
#define MIN_RISING_ROWS 8
/* The narrowest output bus, and the most probes that an analyser has. */
#define MIN_PINS 6
#define MAX_PINS 64

/* Notes are so few, and so many columns are pixels. */
#define MAX_NOTES 32
#define WIDE 16

static gboolean is_named(const AfeColumn *column, guint meanings)
{
    return (afe_column_name_meanings(column->name) & meanings) != 0;
}

gboolean afe_column_is_named_as_axis(const AfeColumn *column)
{
    return is_named(column, AFE_NAME_INDEX | AFE_NAME_TIME) &&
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

    if ((is_named(column, AFE_NAME_VOLTS) && !is_named(column, AFE_NAME_CODE)) ||
        stats[1].volt_units > 0 || stats->volts > 0)
        return AFE_COLUMN_FRACTIONS;
    if (is_named(column, AFE_NAME_DATA) || alone)
        return fractional ? AFE_COLUMN_FRACTIONS : AFE_COLUMN_CODES;
    if (is_named(column, AFE_NAME_TIME) && !stats->falls)
        return AFE_COLUMN_TIME;
    if (is_named(column, AFE_NAME_INDEX) && !fractional &&
        (stats->jumps ? rises && !stats->stills : varies || (leads && stats->max <= 1)))
        return AFE_COLUMN_INDEX;
    if (counts_up(stats) && leads && (stats->first <= 1 || stats->numbers >= 4))
        return AFE_COLUMN_INDEX;
    if (rises && (too_large || (leads && !column->name && fractional)))
        return AFE_COLUMN_TIME;
    if (rises && leads && !stats->stills && !fractional && !column->name &&
        (stats->numbers >= MIN_RISING_ROWS ||
         (!stats->uneven && stats->first == 0 && stats->numbers > 2)))
        return stats->uneven ? AFE_COLUMN_TIME : AFE_COLUMN_INDEX;
    return fractional ? AFE_COLUMN_FRACTIONS : AFE_COLUMN_CODES;
}

static gboolean has_named_data(const AfeTextTable *table)
{
    for (guint i = 0; i < table->source->info->columns->len; i++) {
        if (is_named(afe_file_info_column(table->source->info, i), AFE_NAME_DATA))
            return TRUE;
    }
    return FALSE;
}

/* A number without a label, as the 12 of "12-bit ADC: 512" or the last of "ADC: 512 (0x200)". */
static gboolean is_log_ornament(const AfeTextTable *table, guint index)
{
    const AfeColumnStats *stats = &table->stats[index], *before = NULL;
    for (guint i = index; table->head->log && !before && i-- > 0;)
        before = table->stats[i].numbers > 0 ? &table->stats[i] : NULL;
    if (!table->head->log || !table->named ||
        afe_file_info_column(table->source->info, index)->name)
        return FALSE;
    return before ? stats->lettered != before->lettered && stats->first == before->first &&
                        stats->last == before->last && stats->stills == before->stills
                  : stats->min == stats->max;
}

static gboolean is_setting(const AfeTextTable *table, guint index)
{
    const AfeColumn *column = afe_file_info_column(table->source->info, index);
    const AfeColumnStats *stats = &table->stats[index];
    guint meanings = afe_column_name_meanings(column->name);
    if (table->head->from_analyser && stats->max <= 1 &&
        afe_column_name_bus_width(column->name) < 2)
        return TRUE;
    if (is_log_ornament(table, index))
        return TRUE;
    if (meanings & AFE_NAME_CHANNEL && stats->max < 64 && stats->fractions == 0)
        return stats->max < WIDE || stats->stills + 1 == stats->numbers || !stats->jumps;
    gboolean at_rest = 10 * (stats->stills + 1) >= 9 * stats->numbers || stats->max <= 1;
    return meanings & AFE_NAME_SETTING && !(meanings & AFE_NAME_DATA) &&
           (at_rest || ((table->n_columns > WIDE || has_named_data(table)) &&
                        !strpbrk(column->name, G_CSET_DIGITS)));
}

/* Unless that would leave nothing to read. */
static void set_aside(AfeTextTable *table, gboolean (*is_aside)(const AfeTextTable *, guint),
                      AfeColumnKind kind)
{
    const AfeFileInfo *info = table->source->info;
    g_autofree gboolean *aside = g_new0(gboolean, info->columns->len);
    guint left = 0;
    for (guint i = 0; i < info->columns->len; i++) {
        AfeColumnKind own = afe_file_info_column(info, i)->kind;
        if (own == AFE_COLUMN_CODES || own == AFE_COLUMN_FRACTIONS) {
            aside[i] = is_aside(table, i);
            left += !aside[i];
        }
    }
    for (guint i = 0; i < info->columns->len && left > 0; i++) {
        if (aside[i])
            afe_file_info_column(info, i)->kind = kind;
    }
}

static gboolean holds_notes(const AfeTextTable *table, guint index)
{
    guint filled = table->stats[index].numbers + table->stats[index].others;
    gboolean behind_gap = FALSE;
    for (guint i = MIN(index, WIDE); i-- > 1;)
        behind_gap |= afe_file_info_column(table->source->info, i)->kind == AFE_COLUMN_EMPTY &&
                      table->stats[i - 1].numbers > 4 * filled;
    return filled > 0 && (filled <= MAX_NOTES || behind_gap) && 4 * filled < table->n_rows;
}

/* With --lsb, whole numbers beside fractions are something else, and so is a time. */
static gboolean is_unscaled(const AfeTextTable *table, guint index)
{
    const AfeColumnStats *stats = &table->stats[index];
    if (afe_file_info_column(table->source->info, index)->kind == AFE_COLUMN_CODES)
        return table->n_columns < WIDE;
    return index == 0 && !stats->falls && !stats->stills && table->n_rows >= MIN_RISING_ROWS &&
           !is_named(afe_file_info_column(table->source->info, 0), AFE_NAME_VOLTS | AFE_NAME_DATA);
}

/* With an input that rises from row to row, every column passes for a time. */
static void reclaim_rising(AfeTextTable *table)
{
    const AfeFileInfo *info = table->source->info;
    guint rising = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (guint i = 0; i < info->columns->len; i++) {
            AfeColumn *column = afe_file_info_column(info, i);
            const AfeColumnStats *stats = &table->stats[i];
            if (column->kind != AFE_COLUMN_TIME || column->name ||
                stats->fractions + stats->others > 0 || stats->max > G_MAXUINT16)
                continue;
            if (pass == 0)
                rising++;
            else if (rising > 2)
                column->kind = AFE_COLUMN_CODES;
        }
    }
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
        else if (stats->hex_like > 0 && stats->hex_like == stats->others &&
                 (stats->stamps > 0 || afe_column_name_bus_width(column->name)))
            column->kind = AFE_COLUMN_CODES;
        else if (stats->others > stats->numbers)
            column->kind = 2 * stats->stamps > stats->others ? AFE_COLUMN_TIME : AFE_COLUMN_TEXT;
        else
            column->kind = classify_numbers(table, column, stats, leads);
        leads &= column->kind != AFE_COLUMN_CODES || is_setting(table, i) || holds_notes(table, i);
    }
    reclaim_rising(table);
    set_aside(table, holds_notes, AFE_COLUMN_TEXT);
    for (guint i = 1; i < info->columns->len; i++) {
        AfeColumn *column = afe_file_info_column(info, i);
        if ((column->kind == AFE_COLUMN_INDEX || column->kind == AFE_COLUMN_TIME) &&
            holds_notes(table, i))
            column->kind = AFE_COLUMN_TEXT;
    }
    set_aside(table, is_setting, AFE_COLUMN_SETTING);
    if (!table->source->options->lsb)
        return;
    set_aside(table, is_unscaled, AFE_COLUMN_SETTING);
    for (guint i = 0; i < info->columns->len; i++) {
        if (afe_file_info_column(info, i)->kind == AFE_COLUMN_FRACTIONS)
            afe_file_info_column(info, i)->kind = AFE_COLUMN_CODES;
    }
}

void afe_text_table_find_histogram(const AfeTextTable *table, int *codes, int *counts)
{
    const AfeFileInfo *info = table->source->info;
    *codes = *counts = -1;
    for (int i = (int)info->columns->len - 1; i >= 0; i--) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (is_named(column, AFE_NAME_COUNT))
            *counts = i;
        else if (is_named(column, AFE_NAME_BIN))
            *codes = i;
    }
}

gboolean afe_text_table_is_histogram(const AfeTextTable *table)
{
    int codes, counts;
    afe_text_table_find_histogram(table, &codes, &counts);
    /* "count" can also be an index, beside codes that happen to rise. */
    return codes >= 0 && counts >= 0 && !table->stats[codes].falls && !table->stats[codes].stills &&
           table->stats[counts].fractions == table->stats[counts].grouped &&
           !counts_up(&table->stats[counts]);
}

gboolean afe_text_table_is_pins(const AfeTextTable *table)
{
    guint n = table->source->info->columns->len, binary = 0;
    for (guint i = 0; i < n; i++) {
        const AfeColumnStats *stats = &table->stats[i];
        if (stats->max > 1 &&
            afe_column_name_bus_width(afe_file_info_column(table->source->info, i)->name))
            return FALSE;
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

gboolean afe_text_table_offer_columns(const AfeTextTable *table, GError **error)
{
    const AfeFileInfo *info = table->source->info;
    for (guint i = 0, offered = 0; i < info->columns->len && offered < LISTED_COLUMNS; i++) {
        if (afe_file_info_column(info, i)->kind != AFE_COLUMN_CODES)
            continue;
        g_autofree char *number = g_strdup_printf("%u", i + 1);
        const char *name = afe_file_info_column(info, i)->name;
        g_autofree char *label = name ? g_strdup_printf("%s “%s”", number, name) : NULL;
        afe_error_offer(error, "column", number, label);
        offered++;
    }
    return FALSE;
}

guint afe_text_table_match_columns(const AfeTextTable *table, const char *wanted, int *found)
{
    const AfeFileInfo *info = table->source->info;
    gint64 number;
    if (afe_number_parse_int(wanted, &number) && number >= 1 && number <= info->columns->len) {
        *found = (int)number - 1;
        return 1;
    }
    guint matches = 0;
    for (int loosely = 0; loosely < 2 && matches == 0; loosely++) {
        for (guint i = 0; i < info->columns->len; i++) {
            const char *name = afe_file_info_column(info, i)->name;
            if (name && !afe_number_parse_int(name, &number) &&
                afe_column_name_matches(name, wanted, loosely)) {
                *found = (int)i;
                matches++;
            }
        }
    }
    return matches;
}

int afe_text_table_find_column(AfeTextTable *table, const char *option, const char *wanted,
                               GError **error)
{
    int found;
    guint matches = afe_text_table_match_columns(table, wanted, &found);
    if (matches == 1)
        return found;
    g_autofree char *list = afe_text_table_list_columns(table, FALSE);
    afe_file_info_set_error(table->source->info, option, error,
                            matches > 1
                                ? _("Several columns are named “%s”. Give --%s a number: %s.")
                                : _("There is no column “%s”. Give --%s one of: %s."),
                            wanted, option, list);
    if (g_str_equal(option, "column"))
        afe_text_table_offer_columns(table, error);
    return -1;
}
