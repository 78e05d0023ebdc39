#include "bench/tuning/profile.h"
#include "tests/scratch-home.h"

#include <stdio.h>

static char *scratch_path(void)
{
    return g_build_filename(g_get_user_cache_dir(), "board.profile", NULL);
}

static AfeProfile *load_text(const char *text, const AfeChip *chip, GError **error)
{
    g_autofree char *path = scratch_path();
    remove(path); /* this way of writing neither waits for the disk nor truncates */
    g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return afe_profile_load(path, chip, error);
}

static AfeProfile *round_trip(const AfeProfile *profile)
{
    g_autofree char *text = afe_profile_to_text(profile);
    g_autoptr(GError) error = NULL;
    AfeProfile *loaded = load_text(text, profile->chip, &error);
    g_assert_no_error(error);
    return loaded;
}

static AfeRegisters random_registers(const AfeChip *chip, GRand *random)
{
    AfeRegisters registers = afe_chip_defaults(chip);
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        guint code = g_rand_int(random) & afe_field_max_code(field);
        if (field->kind == AFE_FIELD_CHOICE)
            code = field->options[code % field->n_options].code;
        if (!field->fixed && !field->resets)
            afe_field_set(field, &registers, code);
    }
    return registers;
}

/* Bit for bit, also where two codes mean the same: −0 and +0, or overlapping gain ranges. */
static void test_any_settings_survive(void)
{
    g_auto(GStrv) ids = afe_chip_list();
    g_assert_cmpuint(g_strv_length(ids), >=, 6);
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (GStrv id = ids; *id; id++) {
        g_autoptr(AfeChip) chip = afe_chip_load(*id, NULL);
        for (int i = 0; i < 100; i++) {
            AfeRegisters registers = random_registers(chip, random);
            g_autoptr(AfeProfile) profile = afe_profile_new(chip, &registers, NULL, i % 2);
            g_autoptr(AfeProfile) loaded = round_trip(profile);
            g_assert_cmpmem(&loaded->registers, sizeof registers, &registers, sizeof registers);
            g_assert_cmpint(loaded->simulated, ==, i % 2);
            g_assert_null(loaded->note);
        }
    }
}

static void test_note_stays_text(void)
{
    static const char *const notes[][2] = {
        {"Lamp «B», 25 °C; #2 = C:\\new\\s [x]", "Lamp «B», 25 °C; #2 = C:\\new\\s [x]"},
        {"one\n[settings]\r\nchip = other", "one [settings]  chip = other"},
        {"caf\xe9", "caf\uFFFD"},
    };
    g_autoptr(AfeChip) chip = afe_chip_load("lm9810", NULL);
    AfeRegisters registers = afe_chip_defaults(chip);
    for (gsize i = 0; i < G_N_ELEMENTS(notes); i++) {
        g_autoptr(AfeProfile) profile = afe_profile_new(chip, &registers, notes[i][0], FALSE);
        g_autoptr(AfeProfile) loaded = round_trip(profile);
        g_assert_cmpstr(loaded->note, ==, notes[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/profile/any-settings-survive", test_any_settings_survive);
    g_test_add_func("/profile/note-stays-text", test_note_stays_text);
    return scratch_home_run_tests();
}
