#include "hw/shadow.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/keys.h"
#include "base/output.h"
#include "base/paths.h"

#include <errno.h>

#define FORMAT 1

char *afe_shadow_path(const AfeChip *chip, const char *device_name, guint address)
{
    g_autofree char *name = g_strdup_printf("%s.%s.%u.shadow", device_name, chip->id, address);
    g_autofree char *escaped = g_uri_escape_string(name, ":@", FALSE);
    g_autofree char *folder = afe_paths_user_data("shadows");
    return g_build_filename(folder, escaped, NULL);
}

static gboolean read_file(const char *path, const AfeChip *chip, AfeRegisters *registers,
                          GError **error)
{
    g_autoptr(AfeKeys) keys = afe_keys_load(path, error);
    if (!keys)
        return FALSE;
    afe_keys_format(keys, "shadow", FORMAT);
    for (guint i = 0; i < chip->n_registers; i++) {
        const AfeRegister *reg = &chip->registers[i];
        if (reg->reserved)
            continue;
        g_autofree char *key = g_strdup_printf("0x%02x", reg->address);
        afe_keys_require(keys, "registers", key, NULL);
        registers->value[reg->address] =
            (guint16)afe_keys_int(keys, "registers", key, 0, (1 << chip->register_bits) - 1, 0);
    }
    afe_chip_end_test_modes(chip, registers);
    return afe_keys_finish(keys, error);
}

gboolean afe_shadow_load(const char *path, const AfeChip *chip, AfeRegisters *registers,
                         GError **error)
{
    g_autoptr(GError) cause = NULL;
    *registers = afe_chip_defaults(chip);
    if (!g_file_test(path, G_FILE_TEST_EXISTS) || read_file(path, chip, registers, &cause))
        return TRUE;
    return afe_fail(error, AFE_ERROR_STORAGE,
                    _("The stored registers of the %s cannot be read. Delete the file, or connect "
                      "with --reset, to start from the defaults.\n%s"),
                    chip->name, cause->message);
}

gboolean afe_shadow_save(const char *path, const AfeChip *chip, const AfeRegisters *registers,
                         GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0700) != 0)
        return afe_fail(error, AFE_ERROR_STORAGE,
                        _("Cannot create %s, where the registers of the %s are kept: %s"), folder,
                        chip->name, g_strerror(errno));

    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "[shadow]\nformat=%d\n\n[registers]\n", FORMAT);
    for (guint i = 0; i < chip->n_registers; i++) {
        const AfeRegister *reg = &chip->registers[i];
        if (!reg->reserved)
            g_string_append_printf(text, "0x%02x=0x%02x\n", reg->address,
                                   registers->value[reg->address]);
    }
    return afe_output_write(path, text->str, text->len, error);
}
