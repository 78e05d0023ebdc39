/* A faulty chip file gets an error that names the file, the section and the key. */
#include "base/error.h"
#include "chip/chip.h"
#include "tests/scratch-home.h"

#include <string.h>

static void test_faults(void)
{
    /* The chip, its text, what replaces that, and the error. */
    static const char *const rows[][4] = {
        {"lm9810", "format=2", "format=3", "[chip] format: *newer*"},
        {"lm9810", "\nbits=10", "\nbits=ten", "[chip] bits: *ten*"},
        {"lm9810", "full_scale_v=2.0", "ful_scale_v=2.0", "[chip] full_scale_v: *ful_scale_v*"},
        {"lm9810", "supply_v=", "suply_v=", "[chip] suply_v: *supply_v*"},
        {"lm9810", "address=0x02", "address=0x01", "[register green_offset] address: *red_offset*"},
        {"lm9810", "bits=2:0", "bits=4:2", "[field color_mode] bits: *Another field*"},
        {"lm9810", "bits=2:0", "bits=6:4", "[field color_mode] bits: *5 to 0*"},
        {"lm9810", "register=power", "register=powr", "[field power_down] register: *powr*"},
        {"lm9810", "option.7=", "option.8=", "[field color_mode] option.8: *0 to 7*"},
        {"lm9810", "option.0=line-rate", "option.2=line-rate", "[field color_mode] default: *"},
        {"lm9810", "base=0.933", "base=0", "[channel red] gain: *0.001*"},
        {"lm9810", "gain=red_gain", "gain=red_offset", "[channel red] gain: *dB or V/V*"},
        {"lm9810", "line0=green;red", "line0=green;pink", "[sequence bayer] line0: *pink*"},
        {"lm9810", "when=color_mode=bayer", "when=color_mode=x", "[sequence bayer] when: *"},
        {"lm9810", "[setup converter]", "[setup other]", "[setup converter]: *missing*"},
        {"lm9810", "low=468", "low=600", "[limit codes_per_volt] low: *"},
        {"lm9810", "origin=derived\n", "", "[limit dnl_min] origin: *missing*"},
        {"lm9810", "address:3;data:6", "address:2;data:6", "[serial] frame: *0x07*"},
        {"lm9810", "9 5:2 3:0", "9 5:3 3:1", "[timing] sample0: *10 bits*"},
        {"lm9810", "NewLine=11111100", "NewLine=1111", "[phase start] NewLine: *8 steps*"},
        {"lm9810", "[phase active]\n", "[phase active]\ncycles=4\n", "[phase active] captured: *"},
        {"lm9810", "D5=ACBUS5", "D6=ACBUS5", "[wiring ftdi] D6: *"},
        {"lm9810", "[model]", "[modle]", "[modle]: Unknown section*"},
        {"lm98513", "avg4;4 pixels;4", "avg4;4 pixels", "[black-loop] averaging: *"},
        {"lm98513", "select=SEN", "select=SCLK", "[serial] select: *already assigned*"},
        {"lm9810", "supply_max_v=5.25\n", "", "[chip] supply_max_v: *missing*"},
        {"lm9810", "supply_min_v=4.75", "supply_min_v=5.5", "[chip] supply_min_v: *"},
        {"lm9810", "temperature_max_c=70", "temperature_max_c=-5", "[chip] temperature_max_c: *"},
        {"lm9810", "SampCLK=0\n", "SampCLK=low\n", "[timing] clamp_levels: *PIN=0*"},
        {"lm9810", "SampCLK=0\n", "D0=0\n", "[timing] clamp_levels: *control pins*"},
        {"lm98513", "unblock=clamp_mode=ungated\n", "", "[gate CLPIN] unblock: *missing*"},
        {"lm98513", "register=black_level", "register=test_2", "[field black_level] register: *"},
        {"xrd98l23", "[field red_gain]", "[field red_pga]", "[field red_pga]: *fills*"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(AfeChip) chip = afe_chip_load(rows[i][0], NULL);
        g_autoptr(GString) text = g_string_new(chip->text);
        g_assert_cmpuint(g_string_replace(text, rows[i][1], rows[i][2], 1), ==, 1);

        g_autoptr(GError) error = NULL;
        g_assert_null(afe_chip_parse(text->str, "mine.chip", &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
        g_autofree char *pattern = g_strconcat("mine.chip:*", rows[i][3], NULL);
        if (!g_pattern_match_simple(pattern, error->message))
            g_test_fail_printf("expected %s, got %s", pattern, error->message);
    }
}

/* Whatever line is lost, the file loads or is refused by name. */
static void test_every_line_dropped(void)
{
    g_autoptr(AfeChip) chip = afe_chip_load("lm98513", NULL);
    guint refused = 0;
    for (const char *line = chip->text, *end; (end = strchr(line, '\n')); line = end + 1) {
        g_autoptr(GString) text = g_string_new(chip->text);
        g_string_erase(text, line - chip->text, end - line);
        g_autoptr(GError) error = NULL;
        g_autoptr(AfeChip) damaged = afe_chip_parse(text->str, "mine.chip", &error);
        if (!damaged) {
            g_assert_true(g_str_has_prefix(error->message, "mine.chip:"));
            refused++;
        }
    }
    g_assert_cmpuint(refused, >, 0);
}

static void test_users_chip_from_windows(void)
{
    g_autoptr(AfeChip) shipped = afe_chip_load("xrd98l23", NULL);
    g_autoptr(GString) text = g_string_new(shipped->text);
    g_string_replace(text, "\n", "\r\n", 0);
    g_string_prepend(text, "\xef\xbb\xbf");
    gsize size;
    g_autofree char *bytes = g_convert(text->str, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);

    g_autofree char *folder = g_build_filename(g_get_user_data_dir(), "afebench", "chips", NULL);
    g_autofree char *path = g_build_filename(folder, "Mine.chip", NULL);
    g_mkdir_with_parents(folder, 0700);
    g_assert_true(g_file_set_contents(path, bytes, (gssize)size, NULL));

    g_autoptr(AfeChip) chip = afe_chip_load("MINE", NULL);
    g_assert_nonnull(chip);
    g_assert_cmpstr(chip->id, ==, "mine");
    g_assert_cmpstr(chip->text, ==, shipped->text);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/chip-file/faults", test_faults);
    g_test_add_func("/chip-file/every-line-dropped", test_every_line_dropped);
    g_test_add_func("/chip-file/users-chip-from-windows", test_users_chip_from_windows);
    return scratch_home_run_tests();
}
