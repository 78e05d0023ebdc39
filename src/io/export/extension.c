#include "io/export/extension.h"

#include "base/error.h"
#include "base/i18n.h"

int afe_extension_choose(const char *path, const char *const *extensions, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    for (int i = 0; extensions[i]; i++)
        if (g_str_has_suffix(lower, extensions[i]))
            return i;

    g_autofree char *choices = g_strjoinv(", ", (GStrv)extensions);
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                _("The name “%s” does not indicate a format. End it in one of: %s."), path,
                choices);
    return -1;
}
