#include "result/format.h"

#include "base/i18n.h"

#include <float.h>

#define ABSENT "–"
#define MAX_DECIMALS 12
#define SMALLEST_PLAIN 1e-4
#define MAX_CPK 999
#define LARGEST_PLAIN 1e15

static int magnitude(double value)
{
    return (int)floor(log10(fabs(value)));
}

/* How many decimals show `value` to `digits` significant digits. */
static int decimals_for(double value, int digits)
{
    return value == 0 ? 0 : MAX(digits - 1 - magnitude(value), 0);
}

static char *with_decimals(double value, int decimals)
{
    if (isnan(value))
        return g_strdup(ABSENT);
    if (isinf(value))
        return g_strdup(value < 0 ? "-∞" : "∞");
    if (decimals > MAX_DECIMALS || fabs(value) >= LARGEST_PLAIN)
        return g_strdup_printf("%.4g", value);
    gboolean shows_zero = fabs(value) < 0.5 * pow(10, -decimals);
    return g_strdup_printf("%.*f", decimals, shows_zero ? 0.0 : value);
}

static gboolean is_stated(double value, double uncertainty)
{
    return isfinite(value) && isfinite(uncertainty) && uncertainty > 0;
}

static int value_decimals(double value, double uncertainty)
{
    if (is_stated(value, uncertainty))
        return decimals_for(uncertainty, 2);
    return !isfinite(value) || value == floor(value) ? 0 : decimals_for(value, 4);
}

static char *with_uncertainty(double value, double uncertainty, int decimals)
{
    g_autofree char *number = with_decimals(value, decimals);
    if (!is_stated(value, uncertainty))
        return g_steal_pointer(&number);
    if (value == 0 && uncertainty < SMALLEST_PLAIN)
        return g_strdup_printf("0 ± %.2g", uncertainty);
    g_autofree char *spread = with_decimals(uncertainty, decimals);
    return g_strdup_printf("%s ± %s", number, spread);
}

char *afe_format_number(double value)
{
    if (value != 0 && fabs(value) < SMALLEST_PLAIN)
        return g_strdup_printf("%.3g", value);
    return afe_format_value(value, NAN);
}

char *afe_format_value(double value, double uncertainty)
{
    return with_uncertainty(value, uncertainty, value_decimals(value, uncertainty));
}

static char *format_bound(double bound)
{
    return g_strdup_printf(fabs(bound) < 1e6 ? "%.6g" : "%.15g", bound);
}

static gboolean is_inside(const AfeLimit *limit, double value)
{
    return !(value < limit->low) && !(value > limit->high);
}

static double shown(double value, int decimals)
{
    g_autofree char *text = with_decimals(value, decimals);
    return g_ascii_strtod(text, NULL);
}

char *afe_format_measurement(const AfeMeasurement *measurement)
{
    double value = measurement->value;
    const AfeLimit *limit = &measurement->limit;
    int decimals = value_decimals(value, measurement->uncertainty);
    while (isfinite(value) && decimals < MAX_DECIMALS &&
           is_inside(limit, shown(value, decimals)) != is_inside(limit, value))
        decimals++;
    return with_uncertainty(value, measurement->uncertainty, decimals);
}

char *afe_format_limit(const AfeLimit *limit)
{
    g_autofree char *low = format_bound(limit->low);
    g_autofree char *high = format_bound(limit->high);
    if (isnan(limit->low))
        return isnan(limit->high) ? g_strdup("") : g_strconcat("≤ ", high, NULL);
    if (isnan(limit->high))
        return g_strconcat("≥ ", low, NULL);
    if (limit->low == limit->high)
        return g_strconcat("= ", low, NULL);
    return g_strconcat(low, " … ", high, NULL);
}

char *afe_format_typical(const AfeLimit *limit)
{
    return isnan(limit->typical) ? g_strdup("") : format_bound(limit->typical);
}

const char *afe_format_verdict(AfeVerdict verdict, gboolean marginal)
{
    if (marginal && verdict == AFE_VERDICT_PASS)
        return C_("verdict", "Pass (marginal)");
    return afe_verdict_label(verdict);
}

char *afe_format_share(guint part, guint whole)
{
    if (whole == 0)
        return g_strdup(ABSENT);
    double percent = 100.0 * part / whole;
    if (part > 0 && part < whole)
        percent = CLAMP(percent, 0.1, 99.9);
    return g_strdup_printf(_("%.1f %%"), percent);
}

char *afe_format_cpk(double cpk)
{
    if (fabs(cpk) > MAX_CPK)
        return g_strdup_printf(cpk > 0 ? "> %d" : "< -%d", MAX_CPK);
    /* Down, so that 1.329 does not seem to meet 1.33. */
    return with_decimals(floor(cpk * 100 + 1e-9) / 100, 2);
}

static char *format_utc(gint64 unix_us, const char *format)
{
    g_autoptr(GDateTime) epoch = g_date_time_new_from_unix_utc(0);
    g_autoptr(GDateTime) time =
        ABS(unix_us / 2) < G_MAXINT64 / 4 ? g_date_time_add(epoch, unix_us) : NULL;
    return time ? g_date_time_format(time, format) : g_strdup(ABSENT);
}

char *afe_format_time(gint64 unix_us)
{
    return format_utc(unix_us, "%Y-%m-%d %H:%M:%S UTC");
}

char *afe_format_iso_time(gint64 unix_us)
{
    return format_utc(unix_us, "%Y-%m-%dT%H:%M:%S.%fZ");
}

char *afe_format_exact(double value)
{
    if (!isfinite(value))
        return g_strdup("");
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        g_snprintf(text, sizeof text, "%.*g", digits, value);
        if (g_ascii_strtod(text, NULL) == value)
            break;
    }
    return g_strdup(text);
}

gboolean afe_format_is_unsafe(gunichar letter)
{
    gboolean sets_direction = letter == 0x061c || letter == 0x200e || letter == 0x200f ||
                              (letter >= 0x202a && letter <= 0x202e) ||
                              (letter >= 0x2066 && letter <= 0x2069);
    return g_unichar_iscntrl(letter) || sets_direction || letter == 0x2028 || letter == 0x2029 ||
           letter == 0xfffe || letter == 0xffff;
}

static char *escape(const char *text, gboolean keep_layout)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    GString *safe = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        gboolean is_layout = letter == '\n' || letter == '\t';
        if (is_layout ? keep_layout : !afe_format_is_unsafe(letter))
            g_string_append_unichar(safe, letter);
        else if (is_layout)
            g_string_append(safe, letter == '\n' ? "\\n" : "\\t");
        else
            g_string_append_printf(safe, letter < 0x100 ? "\\x%02x" : "\\u%04x", letter);
    }
    return g_string_free(safe, FALSE);
}

char *afe_format_line(const char *text)
{
    return escape(text, FALSE);
}

char *afe_format_lines(const char *text)
{
    return escape(text, TRUE);
}
