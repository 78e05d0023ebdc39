#include "io/capture/scale.h"

#include "base/number.h"

#include <stdlib.h>
#include <string.h>

/* What a few operations in single precision leave. */
#define FLOAT_ERROR 2.5e-7
#define DOUBLE_ERROR 1e-12
#define MAX_DISTINCT 4096
/* printf's %g: a file's first values may be too small to show that it has so many. */
#define USUAL_DIGITS 6
/* In codes: how far a typed size may miss a value. */
#define TYPED_ERROR 0.25
#define STRAY_SHARE 0.02
/* Of a grid that fits values which have none. */
#define MAX_CHANCE 0.01

/* How the values were rounded when they were printed. */
typedef struct {
    double finest; /* the last decimal place that any of them uses */
    int digits;    /* the most significant digits that any has */
} Rounding;

/* The sizes that agree with every value so far. */
typedef struct AfeCodeSize {
    double low, high;
    Rounding rounding;
    gboolean typed;
} Scale;

typedef enum {
    NO_GRID,
    UNSURE, /* the steps show, but not how many of them lie between the values and zero */
    SURE,
} Finding;

static int compare_falling(gconstpointer a, gconstpointer b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Their magnitudes, the largest first. */
static GArray *list_distinct(const double *values, gsize count)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(double));
    for (gsize i = 0; i < count; i++) {
        double magnitude = fabs(values[i]);
        if (magnitude < 1e18 && (magnitude > 1e-30 || magnitude == 0))
            g_array_append_val(list, magnitude);
    }
    g_array_sort(list, compare_falling);
    double *all = (double *)list->data;
    guint n = 0;
    for (guint i = 0; i < list->len && n < MAX_DISTINCT; i++) {
        if (n == 0 || all[i] != all[n - 1])
            all[n++] = all[i];
    }
    return g_array_set_size(list, n);
}

static Rounding find_rounding(const GArray *distinct)
{
    int place = 18, most = 1;
    for (guint i = 0; i < distinct->len && g_array_index(distinct, double, i) > 0; i++) {
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        g_ascii_formatd(text, sizeof text, "%.13e", g_array_index(distinct, double, i));
        int digits = 14;
        while (digits > 1 && text[digits] == '0')
            digits--;
        most = MAX(most, digits);
        place = MIN(place, (int)g_ascii_strtoll(text + 16, NULL, 10) - digits + 1);
    }
    return (Rounding){place < 18 ? pow(10, place) : 0, most};
}

static double resolution(Rounding rounding, double magnitude)
{
    if (rounding.finest == 0 || magnitude == 0)
        return rounding.finest;
    return fmax(rounding.finest, pow(10, floor(log10(magnitude)) - rounding.digits + 1));
}

static double tolerance(Rounding rounding, double magnitude)
{
    double error = rounding.digits > 0 ? FLOAT_ERROR : DOUBLE_ERROR;
    return resolution(rounding, magnitude) / 2 + error * magnitude;
}

static double size_of(const Scale *scale)
{
    return (scale->low + scale->high) / 2;
}

gint64 afe_scale_convert(Scale *scale, double value)
{
    double magnitude = fabs(value), size = size_of(scale), code = round(magnitude / size);
    if (!(code < 1e15))
        return AFE_NO_VALUE;
    double slack = tolerance(scale->rounding, magnitude);
    if (scale->typed || code == 0) {
        if (fabs(magnitude - code * size) > slack + (scale->typed ? TYPED_ERROR : 0.01) * size)
            return AFE_NO_VALUE;
    } else {
        double low = fmax(scale->low, (magnitude - slack) / code);
        double high = fmin(scale->high, (magnitude + slack) / code);
        if (low > high || code * (scale->high - scale->low) > size)
            return AFE_NO_VALUE;
        scale->low = low;
        scale->high = high;
    }
    return (gint64)copysign(code, value);
}

static gint64 common_divisor(gint64 a, gint64 b)
{
    while (b != 0) {
        gint64 rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Whether the values lie on the grid that gives the largest this code. If only every second code
 * is taken, they have an offset of half a step instead. */
static gboolean fits_grid(const GArray *distinct, Rounding rounding, guint top, Scale *scale)
{
    const double *values = (const double *)distinct->data;
    double slack = tolerance(rounding, values[0]);
    *scale = (Scale){(values[0] - slack) / top, (values[0] + slack) / top, rounding, FALSE};
    gint64 last = top, divisor = 0;
    guint others = 0;
    for (guint i = 1; i < distinct->len; i++) {
        gint64 code = afe_scale_convert(scale, values[i]);
        if (code == AFE_NO_VALUE)
            return FALSE;
        others += code != last;
        divisor = common_divisor(last - code, divisor);
        last = code;
    }
    return divisor == 1 && top * pow(2 * slack / size_of(scale), others) < MAX_CHANCE;
}

/* The size that a usual reference gives, in volts or millivolts, if the scale allows one. Else 0.
 */
static double usual_size(const Scale *scale, guint bits)
{
    static const double ranges[] = {1, 1.1, 1.2, 1.8, 2, 2.048, 2.5, 3, 3.3, 4, 4.096, 5, 10, 20};
    for (guint i = 0; i < 4 * G_N_ELEMENTS(ranges); i++) {
        double size = ranges[i / 4] * (i & 2 ? 1000 : 1) / (ldexp(1, (int)bits) - (i & 1));
        if (size >= scale->low && size <= scale->high)
            return size;
    }
    return 0;
}

/* The coarsest grid through zero whose steps are at least `least`. */
static Finding search(const GArray *distinct, Rounding rounding, double least, guint bits,
                      Scale *found)
{
    double largest = g_array_index(distinct, double, 0);
    guint first = 0, fitting = 0, usual = 0;
    for (guint top = 1; top <= 1u << bits && largest / top >= least; top++) {
        Scale scale;
        if (first && 2 * top > 3 * first)
            break;
        if (!fits_grid(distinct, rounding, top, &scale))
            continue;
        first = first ? first : top;
        gboolean is_usual = usual_size(&scale, bits) > 0;
        if (fitting++ == 0 || is_usual)
            *found = scale;
        usual += is_usual;
    }
    return fitting == 0 ? NO_GRID : fitting == 1 || usual == 1 ? SURE : UNSURE;
}

static guint bits_of(const AfeFileSource *source)
{
    return source->info->bits ? source->info->bits : AFE_FILE_MAX_BITS;
}

static Finding find_grid(const GArray *distinct, guint bits, Scale *found)
{
    if (distinct->len < 2)
        return NO_GRID;
    Rounding rounding = find_rounding(distinct);
    double last_place = resolution(rounding, g_array_index(distinct, double, 0));
    /* Steps as fine as the last digit may be the rounding's, and not the converter's. Exact
     * multiples of a coarser one need enough values to be no accident. */
    Finding finding = NO_GRID;
    if (distinct->len >= 8)
        finding = search(distinct, (Rounding){0}, 1.9 * last_place, bits, found);
    if (finding != SURE)
        finding = search(distinct, rounding, 2.4 * last_place, bits, found);
    found->rounding = (Rounding){rounding.finest, MAX(rounding.digits, USUAL_DIGITS)};
    return finding;
}

static void format_size(const Scale *scale, guint bits, const char *format, char *text)
{
    double usual = usual_size(scale, bits);
    g_ascii_formatd(text, G_ASCII_DTOSTR_BUF_SIZE, format, usual > 0 ? usual : size_of(scale));
}

gboolean afe_scale_refuse(AfeFileSource *source, const char *cause, const double *values,
                          gsize count, GError **error)
{
    g_autoptr(GArray) distinct = list_distinct(values, count);
    Scale scale = {0};
    Finding finding = find_grid(distinct, bits_of(source), &scale);
    if (finding == NO_GRID)
        return afe_file_source_fail(
            source, "lsb", error,
            _("%s Volts are not codes, and no step between these values was found. Give what one "
              "code is with --lsb SIZE, or save the converter’s own codes."),
            cause);
    char size[G_ASCII_DTOSTR_BUF_SIZE];
    format_size(&scale, bits_of(source), finding == SURE ? "%.7g" : "%.2g", size);
    if (finding == UNSURE)
        return afe_file_source_fail(
            source, "lsb", error,
            _("%s Volts are not codes. These have steps of about %s, but too few digits to tell "
              "exactly. Give --lsb SIZE, such as 3.3/4096."),
            cause, size);
    afe_file_info_set_error(source->info, "lsb", error,
                            _("%s Volts are not codes, but these lie on a grid. If its step is one "
                              "code, give --lsb %s."),
                            cause, size);
    return afe_error_offer(error, "lsb", size, NULL);
}

static gboolean parse_size(const char *text, double *size)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 2);
    double divisor = 1;
    if (!parts[0] || !afe_number_parse(g_strstrip(parts[0]), size) ||
        (parts[1] && !afe_number_parse(g_strstrip(parts[1]), &divisor)) || divisor <= 0)
        return FALSE;
    *size /= divisor;
    return *size > 0 && isfinite(*size);
}

static gboolean take_size(AfeFileSource *source, const double *values, gsize count, Scale *scale,
                          GError **error)
{
    double size;
    if (!parse_size(source->options->lsb, &size)) {
        g_autofree char *shown = afe_printable(source->options->lsb, strlen(source->options->lsb));
        afe_file_info_set_error(
            source->info, "lsb", error,
            _("--lsb takes a size such as 0.001 or 3.3/4096, or auto, not “%s”."), shown);
        return afe_error_offer(error, "lsb", "auto", NULL);
    }
    g_autoptr(GArray) distinct = list_distinct(values, count);
    Rounding rounding = find_rounding(distinct);
    if (distinct->len > 2 && resolution(rounding, g_array_index(distinct, double, 0)) > 1.01 * size)
        return afe_file_source_fail(source, "lsb", error,
                                    _("The values have too few digits to tell codes of %g apart. "
                                      "Check --lsb, or save them with more digits."),
                                    size);
    *scale = (Scale){
        size, size, {fmin(rounding.finest, size), MAX(rounding.digits, USUAL_DIGITS)}, TRUE};
    gsize strays = 0;
    for (gsize i = 0; i < count; i++)
        strays += isfinite(values[i]) && afe_scale_convert(scale, values[i]) == AFE_NO_VALUE;
    if ((double)strays <= 1 + STRAY_SHARE * (double)count)
        return TRUE;
    g_autofree char *cause = g_strdup_printf(_("The values are no multiples of %g."), size);
    return afe_scale_refuse(source, cause, values, count, error);
}

/* A few negative values are more likely marks of an error. */
static void find_sign(AfeFileSource *source, const double *values, gsize count, double size)
{
    gsize negative = 0;
    for (gsize i = 0; i < count; i++)
        negative += values[i] < -size / 2;
    if (source->options->coding == AFE_FILE_CODING_AUTO &&
        (double)negative > 1 + STRAY_SHARE * (double)count)
        source->inner_options.coding = AFE_FILE_CODING_TWOS;
}

gboolean afe_scale_start(AfeFileSource *source, const double *values, gsize count, GError **error)
{
    Scale scale = {0};
    if (g_ascii_strcasecmp(source->options->lsb, "auto") == 0) {
        g_autoptr(GArray) distinct = list_distinct(values, count);
        if (find_grid(distinct, bits_of(source), &scale) != SURE)
            return afe_scale_refuse(source, _("--lsb auto cannot tell the size of a code."), values,
                                    count, error);
        char size[G_ASCII_DTOSTR_BUF_SIZE];
        format_size(&scale, bits_of(source), "%.7g", size);
        afe_file_info_warn(source->info,
                           _("One code was taken as %s, the step between the values."), size);
    } else if (!take_size(source, values, count, &scale, error)) {
        return FALSE;
    }
    find_sign(source, values, count, size_of(&scale));
    source->scale = g_memdup2(&scale, sizeof scale);
    return TRUE;
}
