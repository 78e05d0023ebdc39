#include "base/number.h"

#include <math.h>
#include <string.h>

gboolean afe_number_parse_quantity(const char *text, double *value, const char **unit)
{
    char *end;
    double parsed = g_ascii_strtod(text, &end);
    gsize length = (gsize)(end - text);
    /* strtod also takes hexadecimal, "inf" and "nan". */
    if (length == 0 || strspn(text, " +-.0123456789eE") < length || !isfinite(parsed))
        return FALSE;
    *value = parsed;
    *unit = end + strspn(end, " ");
    return TRUE;
}

gboolean afe_number_parse(const char *text, double *value)
{
    const char *unit;
    return afe_number_parse_quantity(text, value, &unit) && *unit == '\0';
}

gboolean afe_number_parse_int(const char *text, gint64 *value)
{
    gboolean negative = *text == '-';
    if (negative || *text == '+')
        text++;

    guint base = 10;
    if (g_ascii_strncasecmp(text, "0x", 2) == 0)
        base = 16;
    else if (g_ascii_strncasecmp(text, "0b", 2) == 0)
        base = 2;

    guint64 magnitude;
    if (!g_ascii_string_to_unsigned(text + (base == 10 ? 0 : 2), base, 0, G_MAXINT64, &magnitude,
                                    NULL))
        return FALSE;
    *value = negative ? -(gint64)magnitude : (gint64)magnitude;
    return TRUE;
}

gboolean afe_number_parse_hz(const char *text, double *hz)
{
    static const struct {
        const char *unit;
        double factor;
    } units[] = {{"", 1}, {"Hz", 1}, {"k", 1e3}, {"kHz", 1e3}, {"M", 1e6}, {"MHz", 1e6}};

    double value;
    const char *unit;
    if (!afe_number_parse_quantity(text, &value, &unit) || value <= 0)
        return FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_ascii_strcasecmp(unit, units[i].unit) == 0) {
            *hz = value * units[i].factor;
            return TRUE;
        }
    }
    return FALSE;
}

static const struct {
    const char *unit;
    double factor;
} time_units[] = {{"s", 1}, {"ms", 1e-3}, {"µs", 1e-6}, {"ns", 1e-9}, {"us", 1e-6}, {"μs", 1e-6}};
/* The rest are other spellings. */
#define WRITTEN_TIME_UNITS 4

gboolean afe_number_parse_seconds(const char *text, double *seconds)
{
    double value;
    const char *unit;
    if (!afe_number_parse_quantity(text, &value, &unit))
        return FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS(time_units); i++) {
        if (strcmp(unit, time_units[i].unit) == 0) {
            *seconds = value * time_units[i].factor;
            return *seconds > 0;
        }
    }
    return FALSE;
}

char *afe_number_format_seconds(double seconds)
{
    gsize i = 0;
    while (i + 1 < WRITTEN_TIME_UNITS && seconds < time_units[i].factor * 0.99995)
        i++;
    return g_strdup_printf("%.4g %s", seconds / time_units[i].factor, time_units[i].unit);
}
