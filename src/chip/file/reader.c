#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"

#include <string.h>

gpointer afe_read_alloc(AfeChip *chip, gsize count, gsize size)
{
    gpointer memory = g_malloc0_n(MAX(count, 1), size);
    g_ptr_array_add(chip->memory, memory);
    return memory;
}

gboolean afe_read_is_name(const char *name)
{
    gsize length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-");
    return length > 0 && length <= 48 && name[length] == '\0';
}

const char *const *afe_read_sections(AfeChip *chip, const char *kind, guint min, guint max,
                                     guint *count)
{
    const char *const *sections = afe_keys_sections(chip->keys, kind);
    *count = g_strv_length((char **)sections);
    if (*count < min || *count > max) {
        afe_keys_fail(chip->keys, kind, NULL, _("A chip needs %u to %u sections of this kind."),
                      min, max);
        *count = 0;
    }
    for (guint i = 0; i < *count; i++) {
        if (!afe_read_is_name(afe_keys_section_name(sections[i])))
            afe_keys_fail(chip->keys, sections[i], NULL,
                          _("A name is up to 48 letters, digits, “_” and “-”."));
        for (guint j = 0; j < i; j++) {
            if (g_ascii_strcasecmp(sections[i], sections[j]) == 0)
                afe_keys_fail(chip->keys, sections[i], NULL, _("This section is given twice."));
        }
    }
    return sections;
}

guint afe_read_uint(AfeChip *chip, const char *section, const char *key, guint min, guint max,
                    guint fallback)
{
    return (guint)afe_keys_int(chip->keys, section, key, min, max, fallback);
}

const AfeField *afe_read_find_field(AfeChip *chip, const char *section, const char *key,
                                    const char *name)
{
    const AfeField *field = name ? afe_chip_field(chip, name) : NULL;
    if (name && !field)
        afe_keys_fail(chip->keys, section, key, _("There is no section [%s %s]."), "field", name);
    /* To set a field is not to depend on it. */
    if (field && !g_strv_contains((const char *const[]){"set", "select", "unblock", NULL}, key))
        ((AfeField *)field)->used = TRUE;
    return field;
}

const AfeField *afe_read_field(AfeChip *chip, const char *section, const char *key)
{
    return afe_read_find_field(chip, section, key, afe_keys_string(chip->keys, section, key, NULL));
}

const AfeRegister *afe_read_register(AfeChip *chip, const char *section, const char *key)
{
    const char *name = afe_keys_string(chip->keys, section, key, NULL);
    const AfeRegister *reg = name ? afe_chip_register(chip, name) : NULL;
    if (name && !reg)
        afe_keys_fail(chip->keys, section, key, _("There is no section [%s %s]."), "register",
                      name);
    if (reg && reg->reserved)
        afe_keys_fail(chip->keys, section, key, _("The register %s is reserved."), name);
    return reg;
}

int afe_read_find_pin(AfeChip *chip, const char *section, const char *key, const char *name)
{
    int pin = name ? afe_chip_pin(chip, name) : -1;
    if (name && pin < 0)
        afe_keys_fail(chip->keys, section, key, _("The section [pins] lists no pin “%s”."), name);
    return pin;
}

int afe_read_pin(AfeChip *chip, const char *section, const char *key)
{
    return afe_read_find_pin(chip, section, key, afe_keys_string(chip->keys, section, key, NULL));
}

static void read_values(AfeChip *chip, const char *section, const char *key, const char *text,
                        const AfeRegisters *registers, AfeSetting *setting)
{
    g_auto(GStrv) values = g_strsplit(*text ? text : " ", "|", g_str_equal(key, "when") ? -1 : 1);
    guint *codes = afe_read_new(chip, guint, g_strv_length(values));
    for (guint i = 0; values[i]; i++) {
        g_autoptr(GError) error = NULL;
        if (!afe_field_parse(setting->field, registers, g_strstrip(values[i]), &codes[i], &error))
            afe_keys_fail(chip->keys, section, key, "%s", error->message);
        setting->n_others = i;
    }
    setting->code = codes[0];
    setting->others = codes + 1;
}

AfeSettings afe_read_settings(AfeChip *chip, const char *section, const char *key)
{
    const char *const *items = afe_keys_list(chip->keys, section, key);
    AfeSetting *settings = afe_read_new(chip, AfeSetting, g_strv_length((char **)items));
    /* A quantity's code can depend on a setting earlier in the list. */
    AfeRegisters registers = afe_chip_defaults(chip);
    guint length = 0;
    for (; items[length] && !afe_keys_failed(chip->keys); length++) {
        g_auto(GStrv) parts = g_strsplit(items[length], "=", 2);
        if (!parts[1]) {
            afe_keys_fail(chip->keys, section, key, _("“%s” is not of the form FIELD=VALUE."),
                          items[length]);
            break;
        }
        AfeSetting *setting = &settings[length];
        setting->field = afe_read_find_field(chip, section, key, g_strstrip(parts[0]));
        if (!setting->field)
            break;
        read_values(chip, section, key, parts[1], &registers, setting);
        afe_field_set(setting->field, &registers, setting->code);
    }
    return (AfeSettings){settings, length};
}

gboolean afe_read_bit_range(const char *text, guint bits, guint *shift, guint *width)
{
    g_auto(GStrv) ends = g_strsplit(text, ":", 2);
    gint64 high, low;
    if (!ends[0] || !afe_number_parse_int(ends[0], &high) ||
        !afe_number_parse_int(ends[1] ? ends[1] : ends[0], &low) || low < 0 || high < low ||
        high >= bits)
        return FALSE;
    *shift = (guint)low;
    *width = (guint)(high - low + 1);
    return TRUE;
}
