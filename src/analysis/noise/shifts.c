#include "analysis/noise/shifts.h"

#include "analysis/core/stats.h"

/* Standard errors that chance does not reach. */
#define SURE 7.0
#define LEAST_ROWS 12
/* In LSB²: a level that moves changes how a quiet pattern is rounded, by less than this. */
#define ROUNDING 0.5
/* Of the variance: less changes the noise by under 2 %. */
#define MATERIAL 0.04
/* Noise leaves 0.1 % of the pixels this many deviations out, and a garbled line this share. */
#define GARBLED 3.3
#define GARBLED_SHARE 0.05
#define LONGEST_WINDOW 1024
#define FARTHEST_SHIFT 512
#define MOST_PARTS 8

/* Lines, or the means of groups of them. */
typedef struct {
    float *values;
    gsize count;
    gsize pixels;
} Rows;

static Rows make_rows(const guint16 *samples, gsize lines, gsize pixels, gsize group)
{
    Rows rows = {g_new0(float, lines / group * pixels), lines / group, pixels};
    float share = 1 / (float)group;
    for (gsize line = 0; line < rows.count * group; line++) {
        float *row = rows.values + line / group * pixels;
        for (gsize i = 0; i < pixels; i++)
            row[i] += share * samples[line * pixels + i];
    }
    return rows;
}

/* The covariance over the pixels of two differences of rows: b − a, and d − c. */
static double covariance(const Rows *rows, gsize a, gsize b, gsize c, gsize d)
{
    gsize n = rows->pixels;
    const float *values = rows->values;
    double first = 0, second = 0, products = 0;
    for (gsize i = 0; i < n; i++) {
        double x = values[b * n + i] - values[a * n + i], y = values[d * n + i] - values[c * n + i];
        first += x;
        second += y;
        products += x * y;
    }
    return (products - first * second / (double)n) / (double)(n - 1);
}

/* A change that lasts shows in two differences across a row that share no noise. Tones and drift
 * show across every row, and sparkle in one difference only. */
static gssize find_lasting_change(const Rows *rows, double line_variance)
{
    if (rows->count < LEAST_ROWS)
        return -1;
    gsize count = rows->count - 4, at = 0;
    g_autofree double *sizes = g_new(double, count);
    double largest = 0;
    for (gsize row = 2; row + 2 < rows->count; row++) {
        double change = covariance(rows, row - 1, row + 1, row - 2, row + 2);
        sizes[row - 2] = fabs(change);
        at = change > largest ? row : at;
        largest = MAX(largest, change);
    }
    if (at == 0)
        return -1;
    /* The two must also be alike, as they are not when one holds an outlier. */
    double inner = covariance(rows, at - 1, at + 1, at - 1, at + 1);
    double outer = covariance(rows, at - 2, at + 2, at - 2, at + 2);
    /* Two outliers in one pixel do not reach further out. */
    double further =
        covariance(rows, at - 2, at + 2, at - MIN(at, 3), MIN(at + 3, rows->count - 1));
    double before = (double)at / (double)rows->count;
    gboolean sure = further > largest / 3 && largest > 2 * SURE * afe_quantile(sizes, count, 0.5) &&
                    pow(largest, 2) / (inner * outer) * (double)rows->pixels >
                        MIN(SURE * SURE / 2, 0.8 * (double)rows->pixels) &&
                    MAX(inner, outer) < 4 * MIN(inner, outer);
    return sure && largest > ROUNDING && largest * before * (1 - before) > MATERIAL * line_variance
               ? (gssize)at
               : -1;
}

/* The signs of the steps show a pattern's fine detail, whatever the level, hum or outliers. */
static gint8 *step_signs(const float *samples, gsize count)
{
    gint8 *signs = g_new0(gint8, count);
    for (gsize i = 1; i < count; i++)
        signs[i] = (gint8)((samples[i] > samples[i - 1]) - (samples[i] < samples[i - 1]));
    return signs;
}

static int correlate(const gint8 *a, const gint8 *b, gsize count)
{
    /* Loops of a fixed length become vector code. */
    gint16 sums[16] = {0};
    for (gsize i = 0; i + 16 <= count; i += 16) {
        for (int lane = 0; lane < 16; lane++)
            sums[lane] = (gint16)(sums[lane] + a[i + lane] * b[i + lane]);
    }
    int sum = 0;
    for (int lane = 0; lane < 16; lane++)
        sum += sums[lane];
    return sum;
}

/* Whether a part of the second of two lines matches the first at one place only, and that is not
 * its own. A tone matches at many. */
static gboolean is_shifted(const float *pair, gsize pixels)
{
    gsize window = MIN(pixels / 2, LONGEST_WINDOW);
    gssize reach = (gssize)MIN(pixels / 2, FARTHEST_SHIFT);
    g_autofree gint8 *signs = step_signs(pair, 2 * pixels);
    g_autofree int *matches = g_new(int, 2 * reach + 1);
    for (gsize start = 0; start <= pixels - window; start += pixels - window) {
        const gint8 *part = signs + pixels + start;
        gssize first = -MIN(reach, (gssize)start), best = 0;
        gssize last = MIN(reach, (gssize)(pixels - start - window / 2));
        for (gssize shift = first; shift <= last; shift++)
            matches[reach + shift] = correlate(part, signs + (gssize)start + shift, window);
        for (gssize shift = first; shift <= last; shift++)
            best = matches[reach + shift] > matches[reach + best] ? shift : best;
        int second = 0;
        for (gssize shift = first; shift <= last; shift++)
            second = shift == best ? second : MAX(second, matches[reach + shift]);
        int steps = correlate(part, part, window);
        if (best != 0 && steps > (int)window / 2 && matches[reach + best] > SURE * sqrt(steps) &&
            matches[reach + best] > 1.5 * second)
            return TRUE;
    }
    return FALSE;
}

/* Whether many pixels of two lines are further apart than `variance` allows. Sparkle takes few. */
static gboolean is_garbled(const guint16 *pair, gsize pixels, double variance)
{
    g_autofree double *differences = g_new(double, pixels);
    for (gsize i = 0; i < pixels; i++)
        differences[i] = pair[pixels + i] - pair[i];
    double middle = afe_quantile(differences, pixels, 0.5), far = 0;
    double reach = GARBLED * sqrt(variance * (1 + 4 / sqrt((double)pixels)) + ROUNDING / 2);
    for (gsize i = 0; i < pixels; i++)
        far += fabs(differences[i] - middle) > reach;
    return far >= 4 + GARBLED_SHARE * (double)pixels;
}

/* A pattern that is weaker than the noise shows only in the means of many lines. */
static gssize find_shifted_group(const guint16 *samples, gsize lines, gsize pixels)
{
    for (gsize parts = 2; parts <= MOST_PARTS && lines >= 2 * parts; parts *= 2) {
        Rows groups = make_rows(samples, lines, pixels, lines / parts);
        g_autofree float *values = groups.values;
        for (gsize i = 1; i < parts; i++) {
            if (is_shifted(values + (i - 1) * pixels, pixels))
                return (gssize)(i * (lines / parts));
        }
    }
    return -1;
}

gssize afe_find_shifted_line(const guint16 *samples, gsize lines, gsize pixels, double tones_lsb)
{
    if (lines < 2 || pixels < 4)
        return -1;
    Rows rows = make_rows(samples, lines, pixels, 1);
    g_autofree float *values = rows.values;
    g_autofree double *changes = g_new(double, lines - 1);
    gsize worst = 0;
    for (gsize line = 0; line + 1 < lines; line++) {
        changes[line] = covariance(&rows, line, line + 1, line, line + 1);
        worst = changes[line] > changes[worst] ? line : worst;
    }
    /* One shift shows in the two most unlike lines or their neighbours, and many show anywhere. */
    gsize tried[] = {worst, worst - 1, worst + 1, lines / 3, 2 * lines / 3};
    for (gsize i = 0; i < G_N_ELEMENTS(tried); i++) {
        if (tried[i] < lines - 1 && is_shifted(values + tried[i] * pixels, pixels))
            return (gssize)tried[i] + 1;
    }

    double usual = MAX(afe_quantile(changes, lines - 1, 0.25), 2 * tones_lsb * tones_lsb);
    if (is_garbled(samples + worst * pixels, pixels, usual))
        return (gssize)worst + 1;

    double line_variance = afe_quantile(changes, lines - 1, 0.5) / 2;
    gssize line = find_lasting_change(&rows, line_variance);
    gsize group = lines / (2 * LEAST_ROWS);
    if (line < 0 && group >= 2) {
        Rows groups = make_rows(samples, lines, pixels, group);
        line = find_lasting_change(&groups, line_variance) * (gssize)group;
        g_free(groups.values);
    }
    return line >= 0 ? line : find_shifted_group(samples, lines, pixels);
}
