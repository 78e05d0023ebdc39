#include "io/capture/info.h"

#include "base/error.h"
#include "base/i18n.h"

const AfeChoice afe_column_kinds[] = {
    {"codes", N_("codes")},     {"index", N_("index")},
    {"time", N_("time")},       {"fractions", N_("volts or fractions")},
    {"text", N_("text")},       {"empty", N_("empty")},
    {"counts", N_("counts")},   {"probe", N_("probe")},
    {"setting", N_("setting")}, {NULL, NULL},
};

static void clear_column(gpointer column)
{
    g_free(((AfeColumn *)column)->name);
}

AfeFileInfo *afe_file_info_new(void)
{
    AfeFileInfo *info = g_new0(AfeFileInfo, 1);
    info->columns = g_array_new(FALSE, TRUE, sizeof(AfeColumn));
    g_array_set_clear_func(info->columns, clear_column);
    info->rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    info->warnings = g_ptr_array_new_with_free_func(g_free);
    info->sample_rate_hz = NAN;
    return info;
}

void afe_file_info_free(AfeFileInfo *info)
{
    g_free(info->name);
    g_array_unref(info->columns);
    g_ptr_array_unref(info->rows);
    g_free(info->array);
    g_free(info->pins);
    g_clear_pointer(&info->writes, afe_write_log_unref);
    g_clear_pointer(&info->chip, afe_chip_unref);
    g_ptr_array_unref(info->warnings);
    g_free(info);
}

void afe_file_info_add_column(AfeFileInfo *info, char *name, AfeColumnKind kind)
{
    AfeColumn column = {.name = name, .kind = kind};
    g_array_append_val(info->columns, column);
}

void afe_file_info_warn(AfeFileInfo *info, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    if (!g_ptr_array_find_with_equal_func(info->warnings, text, g_str_equal, NULL))
        g_ptr_array_add(info->warnings, g_steal_pointer(&text));
}

void afe_file_info_set_error(AfeFileInfo *info, const char *option, GError **error,
                             const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, "%s: %s", info->name, text);
    afe_error_ask(error, option);
}
