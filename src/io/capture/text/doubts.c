#include "io/capture/text/doubts.h"

#include <math.h>

/* Among fewer values, the first can stand apart by chance. */
#define MIN_TELLING_ROWS 8

gboolean afe_text_doubt_histogram(AfeTextTable *table, AfeTextLayout *layout, GError **error)
{
    const AfeColumnStats *stats = &table->stats[0];
    const AfeFileInfo *info = table->source->info;
    if (table->named || table->n_columns != 2 || layout->first != 1 || stats->fractions > 0 ||
        stats->others > 0 || table->source->options->format != AFE_FORMAT_AUTO ||
        stats->max >= 1u << info->bits)
        return TRUE;
    layout->may_be_histogram = stats->first == 0 && !stats->uneven && stats->step == 1;
    if (stats->first <= 1 || stats->step > 1)
        return TRUE;
    return afe_file_source_ask(
        table->source, "format=histogram column=2", "format", error,
        _("The first column counts up from %.0f, so this may be a histogram of "
          "code and count. Give --format histogram, or --column 2 if the second "
          "column holds the codes."),
        stats->first);
}

/* A logic analyser may write a row only when its bus changes. Then time passes unevenly, and
 * neighbours are never equal, though they often differ by one. */
gboolean afe_text_doubt_changes(AfeTextTable *table, const AfeTextLayout *layout, GError **error)
{
    const AfeColumnStats *codes = &table->stats[layout->first], *time = &table->stats[0];
    if (layout->mode != AFE_TEXT_COLUMN || layout->first == 0 || table->source->options->rows ||
        time->falls || time->least_rises == 0 || time->numbers < codes->numbers ||
        time->later_leap < 1.9 * time->least_rise || codes->stills > 1 || codes->least_rise != 1 ||
        codes->least_rises < 4 * MIN_TELLING_ROWS || !codes->uneven)
        return TRUE;
    return afe_file_source_ask(
        table->source, "rows=all", "rows", error,
        _("There seems to be a row only where the code changes, so repeated samples are lost. "
          "Export every sample, or give --rows all if each row is one."));
}

static gboolean first_stands_apart(const AfeColumnStats *stats)
{
    /* A signal that passes through 0 need not come very near it again. */
    double margin = 2 + (stats->max - stats->later_min) / 16;
    return stats->numbers >= MIN_TELLING_ROWS &&
           (fabs(stats->step) > 2 * stats->later_leap + 2 ||
            (stats->falls && stats->later_min >= stats->first + margin));
}

/* pandas names columns 0, 1 and so on. With one or two, only the other rows show that up. */
static void warn_of_numbered_header(const AfeTextTable *table)
{
    AfeFileInfo *info = table->source->info;
    gboolean apart = FALSE;
    for (guint i = 0; i < info->columns->len; i++) {
        if (table->named || table->stats[i].first != i)
            return;
        apart |= afe_file_info_column(info, i)->used && first_stands_apart(&table->stats[i]);
    }
    unsigned long long line = table->first_line;
    if (apart)
        afe_file_info_warn(info,
                           _("Line %llu was read as data, but may only number the columns. If so, "
                             "give --skip-rows %llu."),
                           line, line);
}

void afe_text_doubt_first_row(const AfeTextTable *table, AfeTextLayout *layout)
{
    warn_of_numbered_header(table);
    layout->may_start_with_count = table->n_columns == 1 && !table->named &&
                                   !table->source->described && !table->source->options->rows &&
                                   first_stands_apart(table->stats);
}
