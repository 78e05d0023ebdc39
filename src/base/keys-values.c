/* The typed getters of keys.h, on top of afe_keys_string(). */
#include "base/keys.h"

#include "base/i18n.h"
#include "base/number.h"

const char *afe_keys_fold(AfeKeys *keys, const char *word)
{
    return word ? afe_keys_keep(keys, g_ascii_strdown(word, -1)) : NULL;
}

gint64 afe_keys_int(AfeKeys *keys, const char *section, const char *key, gint64 min, gint64 max,
                    gint64 fallback)
{
    const char *text = afe_keys_string(keys, section, key, NULL);
    gint64 value;
    if (!text)
        return fallback;
    if (afe_number_parse_int(text, &value) && value >= min && value <= max)
        return value;
    afe_keys_fail(keys, section, key, _("“%s” is not a whole number from %lld to %lld."), text,
                  (long long)min, (long long)max);
    return fallback;
}

double afe_keys_double(AfeKeys *keys, const char *section, const char *key, double min, double max,
                       double fallback)
{
    const char *text = afe_keys_string(keys, section, key, NULL);
    double value;
    if (!text)
        return fallback;
    if (!afe_number_parse(text, &value))
        afe_keys_fail(keys, section, key,
                      _("“%s” is not a number. Write it with a decimal point and no unit."), text);
    else if (value < min || value > max)
        afe_keys_fail(keys, section, key, _("%s is outside the range %g to %g."), text, min, max);
    else
        return value;
    return fallback;
}

int afe_keys_choice(AfeKeys *keys, const char *section, const char *key, const char *const *choices,
                    int fallback)
{
    const char *text = afe_keys_string(keys, section, key, NULL);
    if (!text)
        return fallback;
    for (int i = 0; choices[i]; i++) {
        if (g_ascii_strcasecmp(text, choices[i]) == 0)
            return i;
    }
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    afe_keys_fail(keys, section, key, _("“%s” is not one of: %s."), text, list);
    return fallback;
}

gboolean afe_keys_bool(AfeKeys *keys, const char *section, const char *key, gboolean fallback)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    return afe_keys_choice(keys, section, key, words, fallback != FALSE) % 2;
}

guint afe_keys_format(AfeKeys *keys, const char *section, guint newest)
{
    afe_keys_require(keys, section, "format", NULL);
    guint format = (guint)afe_keys_int(keys, section, "format", 1, G_MAXINT, newest);
    if (format > newest)
        afe_keys_fail(keys, section, "format",
                      _("Format %u needs a newer afebench; this one reads up to format %u."),
                      format, newest);
    return format;
}
