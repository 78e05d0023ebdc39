/* The sources of noise in words. */
#include "analysis/noise/sources.h"

#include "base/i18n.h"

#include <string.h>

/* Of the variance that the sources explain: less than this is not worth naming. */
#define NAMED_SHARE 0.1

/* Without an exponent, and without digits that the uncertainty does not support. */
static char *format_number(double value, double uncertainty)
{
    double last_digit = MAX(5 * uncertainty, value / 1000);
    char *text = g_strdup_printf("%.*f", (int)CLAMP(-floor(log10(last_digit)), 0, 12), value);
    if (strchr(text, '.')) {
        char *end = text + strlen(text);
        while (end[-1] == '0')
            end--;
        end[end[-1] == '.' ? -1 : 0] = '\0';
    }
    return text;
}

char *afe_spur_format_frequency(const AfeSpur *spur)
{
    double value = spur->frequency.value;
    double scale = value >= 1e6 ? 1e6 : value >= 1e3 ? 1e3 : 1;
    g_autofree char *number =
        format_number(value / scale, MAX(spur->frequency.uncertainty, value / 400) / scale);
    if (spur->unit == AFE_CYCLES_PER_LINE)
        return g_strdup_printf(_("%s cycles per line"), number);
    const char *hertz = scale == 1e6 ? "MHz" : scale == 1e3 ? "kHz" : "Hz";
    return g_strdup_printf("%s %s", number, spur->unit == AFE_CYCLES_PER_SECOND ? hertz : "fs");
}

static char *format_level(double lsb)
{
    return format_number(lsb, lsb / 50);
}

static char *describe_spur(const AfeSpur *spur)
{
    g_autofree char *frequency = afe_spur_format_frequency(spur);
    g_autofree char *level = format_level(spur->rms.value);
    if (spur->unit == AFE_CYCLES_PER_SECOND)
        return g_strdup_printf(_("a %s tone of %s LSB rms"), frequency, level);
    return g_strdup_printf(_("a tone of %s LSB rms at %s"), level, frequency);
}

char *afe_noise_sources_describe(const AfeNoiseSources *sources, double rest_lsb, guint bits)
{
    double spur = isnan(sources->spur.rms.value) ? 0 : sources->spur.rms.value;
    double all = hypot(hypot(spur, sources->other_tones), hypot(sources->drift, sources->banding));
    double least = sqrt(NAMED_SHARE) * all;
    if (!(all > 0))
        return NULL;

    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *others = format_level(sources->other_tones);
    g_autofree char *drift = format_level(sources->drift);
    g_autofree char *banding = format_level(sources->banding);
    if (spur >= least || sources->other_tones >= least)
        g_ptr_array_add(parts, describe_spur(&sources->spur));
    if (sources->other_tones >= least)
        g_ptr_array_add(parts, g_strdup_printf(_("weaker tones of %s LSB rms"), others));
    if (sources->drift >= least)
        g_ptr_array_add(parts, g_strdup_printf(_("drift of %s LSB rms"), drift));
    if (sources->banding >= least)
        g_ptr_array_add(parts, g_strdup_printf(_("banding of %s LSB rms"), banding));

    guint count = parts->len;
    g_autofree char *last = g_ptr_array_steal_index(parts, count - 1);
    g_ptr_array_add(parts, NULL);
    g_autofree char *first = g_strjoinv(", ", (char **)parts->pdata);
    /* A noiseless record has no floor; this is far below any converter's. */
    double below_db = -20 * log10(ldexp(MAX(rest_lsb, 0.01), -(int)bits));
    if (count == 1)
        return g_strdup_printf(_("%s; without it the floor is −%.0f dB"), last, below_db);
    return g_strdup_printf(_("%s and %s; without them the floor is −%.0f dB"), first, last,
                           below_db);
}
