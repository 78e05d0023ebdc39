#include "io/capture/text/block.h"

#include "analysis/core/stats.h"

#include <string.h>

#define ENOUGH_VALUES 32768
#define MAX_SETTINGS 16
/* More columns than this that only lie apart are a sensor's dummy or black pixels. */
#define MAX_NOISY_SETTINGS 4
#define MIN_TELLING_ROWS 16
/* Fewer columns are likelier channels, which the user is asked for by name. Among pixels, rising
 * levels are shading, which the noise test keeps apart. */
#define MIN_STAIRS 9
/* In units of the noise. */
#define FAR 12

typedef struct {
    const double *cells;
    guint rows, width;
    double *levels;  /* each row's mean, without its outliers */
    double *offsets; /* each column's mean, less the rows' levels */
    double *spreads; /* and its standard deviation */
    double noise;    /* the median of those, and at least half a code */
} Block;

GArray *afe_text_block_read(const AfeTextTable *table)
{
    const AfeTextHead *head = table->head;
    const AfeFileInfo *info = table->source->info;
    GArray *values = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint row = head->first_data;
         row < head->rows->len &&
         (values->len < ENOUGH_VALUES || row < head->first_data + 2 * MIN_TELLING_ROWS);
         row++) {
        AfeTextSpan rest = afe_text_head_cells(head, row), text;
        guint start = values->len, i = 0;
        gboolean whole = TRUE;
        for (; afe_cells_next(&rest, table->dialect.separator, &text); i++) {
            if (info->columns->len > 0 &&
                (i >= info->columns->len || !afe_file_info_column(info, i)->used))
                continue;
            AfeDialect dialect = afe_text_table_dialect(table, i);
            AfeTextCell cell = afe_cell_parse(text, &dialect);
            if (afe_cell_is_number(&cell))
                g_array_append_val(values, cell.value);
            else
                whole = FALSE;
        }
        for (; i < info->columns->len; i++)
            whole &= !afe_file_info_column(info, i)->used;
        if (!whole && info->columns->len > 0)
            g_array_set_size(values, start);
    }
    return values;
}

static double quantile_of(const double *values, guint count, double share)
{
    g_autofree double *copy = g_memdup2(values, count * sizeof *values);
    return afe_quantile(copy, count, share);
}

static double middle_mean(const double *values, guint count)
{
    double low = quantile_of(values, count, 0.25), high = quantile_of(values, count, 0.749);
    AfeSpread spread = {0};
    for (guint i = 0; i < count; i++)
        afe_spread_add(&spread, CLAMP(values[i], low, high));
    return spread.mean;
}

static void clear_block(Block *block)
{
    g_free((gpointer)block->cells);
    g_free(block->levels);
    g_free(block->offsets);
    g_free(block->spreads);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Block, clear_block)

/* FALSE with under two rows. */
static gboolean read_block(const AfeTextTable *table, guint width, Block *block)
{
    GArray *values = afe_text_block_read(table);
    guint rows = values->len / width;
    *block = (Block){(double *)g_array_free(values, FALSE),
                     rows,
                     width,
                     g_new(double, rows),
                     g_new(double, width),
                     g_new(double, width),
                     0};
    if (rows < 2)
        return FALSE;
    for (gsize y = 0; y < rows; y++)
        block->levels[y] = middle_mean(block->cells + y * width, width);
    for (guint x = 0; x < width; x++) {
        AfeSpread spread = {0};
        for (gsize y = 0; y < rows; y++)
            afe_spread_add(&spread, block->cells[y * width + x] - block->levels[y]);
        block->offsets[x] = spread.mean;
        block->spreads[x] = sqrt(afe_spread_variance(&spread));
    }
    block->noise = quantile_of(block->spreads, width, 0.5);
    if (!table->source->options->lsb || block->noise == 0)
        block->noise = fmax(block->noise, 0.5);
    return TRUE;
}

/* The share of a column's steps that equal its middle one. */
static double evenness(const Block *block, guint x)
{
    guint n = block->rows - 1, even = 0;
    g_autofree double *steps = g_new(double, n);
    for (gsize y = 0; y < n; y++)
        steps[y] = block->cells[(y + 1) * block->width + x] - block->cells[y * block->width + x];
    double usual = afe_quantile(steps, n, 0.5);
    for (guint y = 0; y < n; y++)
        even += steps[y] == usual;
    return (double)even / n;
}

/* Whether both names are one word with a number, as "p7" and "p12". */
static gboolean are_of_a_series(const char *a, const char *b)
{
    gsize stem = strcspn(a, G_CSET_DIGITS);
    return a[stem] && strncmp(a, b, stem) == 0 && g_ascii_isdigit(b[stem]);
}

/* What the columns in the middle are like. */
typedef struct {
    guint depth; /* the columns at each end that are not among them */
    double low, high;
    gboolean lively;
    const char *name; /* one of a series, or NULL */
} Middle;

static Middle find_middle(const Block *block, const AfeColumn *columns)
{
    Middle middle = {MIN(MAX_SETTINGS, block->width / 3), INFINITY, -INFINITY, FALSE, NULL};
    guint lively = 0, centre = block->width / 2;
    for (guint x = middle.depth; x < block->width - middle.depth; x++) {
        middle.low = fmin(middle.low, block->offsets[x]);
        middle.high = fmax(middle.high, block->offsets[x]);
        lively += evenness(block, x) < 0.6;
    }
    middle.lively =
        block->rows >= MIN_TELLING_ROWS && 4 * lively > 3 * (block->width - 2 * middle.depth);
    if (columns[centre].name && columns[centre - 1].name &&
        are_of_a_series(columns[centre].name, columns[centre - 1].name))
        middle.name = columns[centre].name;
    return middle;
}

/* How many columns at one end are no samples. A setting or a counter has no noise; a time, a
 * temperature or a checksum lies far from the samples, or goes its own way. */
static guint count_settings(const Block *block, const AfeColumn *columns, const Middle *middle,
                            gboolean from_end, gboolean records)
{
    guint count = 0, noisy = 0, found = 0, sure = 0;
    for (guint i = 0; i < middle->depth; i++) {
        guint x = from_end ? block->width - 1 - i : i;
        if (middle->name && columns[x].name && are_of_a_series(middle->name, columns[x].name))
            break;
        double beyond = fmax(block->offsets[x] - middle->high, middle->low - block->offsets[x]);
        gboolean apart =
            !records && (beyond > 3 * (middle->high - middle->low) + FAR * block->noise ||
                         block->spreads[x] > FAR * block->noise);
        double even = evenness(block, x), noise = block->spreads[x] / block->noise;
        /* A dummy pixel lies apart too, but has the others' noise. */
        apart &= !(middle->lively && even < 0.6 && noise > 0.67 && noise < 1.5);
        gboolean set = (middle->name && columns[x].name) || (middle->lively && even == 1) ||
                       (apart && even > 0.8 && block->rows > 2);
        noisy += apart && !set;
        found += apart || set;
        if ((apart || set) && 2 * found > i)
            count = i + 1;
        if (set && 2 * found > i && noisy <= MAX_NOISY_SETTINGS)
            sure = i + 1;
    }
    return noisy <= MAX_NOISY_SETTINGS ? count : sure;
}

static gboolean fail_ends(AfeFileInfo *info, guint first, guint width, guint before, guint after,
                          GError **error)
{
    g_autofree char *inner = g_strdup_printf("%u..%u", first + 1 + before, first + width - after);
    g_autofree char *all = g_strdup_printf("%u..%u", first + 1, first + width);
    afe_file_info_set_error(info, "column", error,
                            _("Each row seems to have settings, counters or times beside its "
                              "samples. Give --column %s to leave them out, or --column %s."),
                            inner, all);
    afe_error_offer(error, "column", inner, NULL);
    return afe_error_offer(error, "column", all, NULL);
}

gboolean afe_text_block_check_ends(const AfeTextTable *table, guint first, guint width,
                                   GError **error)
{
    AfeFileSource *source = table->source;
    g_auto(Block) block = {0};
    if (width < 6 || !read_block(table, width, &block))
        return TRUE;
    const AfeColumn *columns = afe_file_info_column(source->info, first);
    Middle middle = find_middle(&block, columns);
    gboolean records = source->options->column != NULL;
    guint before = count_settings(&block, columns, &middle, FALSE, records);
    guint after = count_settings(&block, columns, &middle, TRUE, records);
    if (before + after == 0)
        return TRUE;
    if (records) {
        afe_file_info_warn(source->info,
                           _("Column %u looks like a setting, but was read as a record too."),
                           before > 0 ? first + 1 : first + width);
        return TRUE;
    }
    return fail_ends(source->info, first, width, before, after, error);
}

static guint count_apart(const double *end, gssize inward, double low, double high)
{
    guint count = 0;
    for (guint i = 0; i < MAX_SETTINGS; i++) {
        double value = end[i * inward];
        if (fmax(value - high, low - value) > FAR * fmax(high - low, 1) / 4)
            count = i + 1;
    }
    return count;
}

/* The noise test itself leaves out a wild start, as a converter's first results often are. */
gboolean afe_text_block_check_line(const AfeTextTable *table, GError **error)
{
    guint width = table->n_columns - table->labelled;
    if (!table->source->steady || table->source->options->pixels || table->source->options->lsb ||
        width < AFE_TEXT_MIN_PIXELS || table->n_columns > AFE_FILE_MAX_COLUMNS)
        return TRUE;
    g_autoptr(GArray) values = afe_text_block_read(table);
    if (values->len != width)
        return TRUE;
    const double *cells = (const double *)values->data;
    double low = INFINITY, high = -INFINITY;
    for (guint x = MAX_SETTINGS; x < width - MAX_SETTINGS; x++) {
        low = fmin(low, cells[x]);
        high = fmax(high, cells[x]);
    }
    guint before = count_apart(cells, 1, low, high);
    guint after = count_apart(cells + width - 1, -1, low, high);
    return after == 0 || after > MAX_NOISY_SETTINGS ||
           fail_ends(table->source->info, table->labelled, width, before, after, error);
}

/* The quartiles let a few wild lines pass. */
static gboolean differ_widely(const double *values, guint count, double noise)
{
    return quantile_of(values, count, 0.75) - quantile_of(values, count, 0.249) > FAR * noise;
}

/* Whether nearly every step is clear of the noise, and they turn at most twice. */
static gboolean is_staircase(const double *values, guint count, double noise)
{
    guint clear = 0, turns = 0;
    double last = 0;
    for (guint i = 1; i < count; i++) {
        double step = values[i] - values[i - 1];
        if (fabs(step) < noise)
            continue;
        clear++;
        turns += step * last < 0;
        last = step;
    }
    return 10 * clear >= 9 * (count - 1) && turns <= 2;
}

gboolean afe_text_block_check_levels(const AfeTextTable *table, guint first, guint width,
                                     GError **error)
{
    AfeFileInfo *info = table->source->info;
    g_auto(Block) block = {0};
    if (width < 3 || !read_block(table, width, &block))
        return TRUE;
    gboolean in_rows =
        differ_widely(block.levels, block.rows, block.noise) ||
        (block.rows > 4 && differ_widely(block.levels, block.rows, block.noise / 6) &&
         is_staircase(block.levels, block.rows, block.noise / sqrt(width)));
    if (in_rows)
        afe_file_info_set_error(
            info, "rows", error,
            _("Each row has a level of its own, and noise needs one. Choose a "
              "row with --rows N, or give --layout rows if they are sensor lines."));
    else if (width >= MIN_STAIRS && width < AFE_TEXT_MIN_PIXELS &&
             differ_widely(block.offsets, width, block.noise) &&
             is_staircase(block.offsets, width, block.noise))
        afe_file_info_set_error(info, "column", error,
                                _("Each column has a level of its own, and noise needs one. Choose "
                                  "one with --column N, or give --layout rows if each row is a "
                                  "sensor line."));
    else
        return TRUE;
    for (guint i = 0; i < MIN(in_rows ? block.rows : width, 3); i++) {
        g_autofree char *number = g_strdup_printf("%u", (in_rows ? 0 : first) + i + 1);
        afe_error_offer(error, in_rows ? "rows" : "column", number, NULL);
    }
    return afe_error_offer(error, "layout", "rows", NULL);
}
