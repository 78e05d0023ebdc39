/* The virtual board against what the datasheets say that a chip does. */
#include "chip/assignment.h"
#include "hw/virtual/truth.h"
#include "hw/virtual/virtual.h"
#include "tests/scratch-home.h"

#include <string.h>

static void set(AfeDevice *device, const char *settings)
{
    g_autoptr(GError) error = NULL;
    AfeRegisters registers = *afe_device_registers(device);
    g_auto(GStrv) assignments = g_strsplit(settings, " ", -1);
    for (GStrv assignment = assignments; *assignment && !error; assignment++)
        afe_assignment_apply(afe_device_chip(device), *assignment, &registers, NULL, &error);
    g_assert_no_error(error);
    g_assert_true(afe_device_apply(device, &registers, NULL));
}

static AfeDevice *open_board(const char *id, const char *name, const char *settings)
{
    g_autoptr(AfeChip) chip = afe_chip_load(id, NULL);
    AfeDevice *device = afe_device_open(chip, &(AfeDeviceOptions){.name = name}, NULL, NULL);
    g_assert_nonnull(device);
    set(device, settings);
    return device;
}

static AfeCapture *take(AfeDevice *device, gsize lines, gsize pixels, gboolean clamp)
{
    AfeCapture *capture = afe_device_capture_unsettled(
        device, &(AfeCaptureRequest){lines, pixels, clamp}, NULL, NULL);
    g_assert_nonnull(capture);
    return capture;
}

static double mean(const guint16 *samples, gsize count, gsize stride)
{
    double sum = 0;
    for (gsize i = 0; i < count; i++)
        sum += samples[i * stride];
    return sum / (double)count;
}

static double mean_at(AfeDevice *device, double pin_v)
{
    afe_virtual_set_stimulus(device, &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = pin_v});
    g_autoptr(AfeCapture) capture = take(device, 1, 6000, FALSE);
    return mean(capture->samples, 1000, 6);
}

#define AUX "auto_calibration=off cds=off"
#define NOTE_14 "sampling=single color_mode=red"

static void test_gain_laws(void)
{
    /* The datasheet's codes per volt at the pin, and the share by which a part may miss it. */
    static const struct {
        const char *chip, *settings;
        double from_v, to_v, codes_per_v, share;
    } rows[] = {
        {"lm98501", AUX, 0.85, 1.65, 1024, 0.05},
        {"lm98503", AUX " 0=160", 0.76, 0.84, 10240, 0.05},
        {"lm98513", "auto_calibration=off 0=128", 1.45, 1.1, -1024 / 1.5 * 3.162, 0.05},
        {"lm9810", NOTE_14, 3.3, 1.7, -502, 0.02},
        {"lm9820", NOTE_14 " 4=63 polarity=positive", 1.55, 1.7, 2008 * 9, 0.02},
        {"xrd98l23", "0=0xfc", 0.02, 0.17, 256 / 1.87 * 10, 0.05},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(AfeDevice) device = open_board(rows[i].chip, "virtual", rows[i].settings);
        double slope = (mean_at(device, rows[i].to_v) - mean_at(device, rows[i].from_v)) /
                       (rows[i].to_v - rows[i].from_v);
        g_assert_cmpfloat_with_epsilon(slope / rows[i].codes_per_v, 1, rows[i].share);
    }
}

static void test_offset_laws(void)
{
    static const struct {
        const char *chip, *settings, *change;
        double pin_v, codes, tolerance;
    } rows[] = {
        {"lm98501", AUX, "4=50", 1.25, 20, 2},
        {"lm98501", AUX " 0=48", "4=0xb2", 1.0, -40, 4},
        {"lm98513", "auto_calibration=off", "8=40", 0.75, 20, 2},
        /* Equations 3 and 4: the offset follows the PGA, but not the boost. */
        {"lm9810", NOTE_14 " 4=31", "1=10", 3.3, 150, 8},
        {"lm9820", NOTE_14 " 4=33", "1=0b101010", 3.2, -200, 12},
        {"xrd98l23", "", "1=0xe0", 1.0, -300 / 7.3, 3},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(AfeDevice) device = open_board(rows[i].chip, "virtual", rows[i].settings);
        double before = mean_at(device, rows[i].pin_v);
        set(device, rows[i].change);
        g_assert_cmpfloat_with_epsilon(mean_at(device, rows[i].pin_v) - before, rows[i].codes,
                                       rows[i].tolerance);
    }
}

static void test_cds_clamp_and_rails(void)
{
    g_autoptr(AfeDevice) device = open_board("lm9810", "virtual", "color_mode=red red_offset=20");
    g_assert_cmpfloat_with_epsilon(mean_at(device, 2.0), mean_at(device, 3.0), 0.1);
    set(device, "sampling=single");
    g_assert_cmpfloat(mean_at(device, 0.5), ==, 1023);
    g_assert_cmpfloat(mean_at(device, 4.5), ==, 0);
    set(device, "power_down=on");
    g_assert_cmpfloat(mean_at(device, 2.5), ==, 0);

    g_autoptr(AfeDevice) coupled = open_board("xrd98l23", "virtual", "coupling=ac red_offset=0");
    g_assert_cmpfloat_with_epsilon(mean_at(coupled, 0.5), mean_at(coupled, 1.5), 0.1);
}

static void test_gain_moves_its_own_channel(void)
{
    g_autoptr(AfeDevice) device = open_board("lm9820", "virtual", "color_mode=bayer");
    g_autoptr(AfeCapture) before = take(device, 2, 2000, TRUE);
    set(device, "blue_gain=2V/V");
    g_autoptr(AfeCapture) after = take(device, 2, 2000, TRUE);
    /* Green, red on the first line; blue, green on the second. */
    static const double ratios[] = {1, 1, 2, 1};
    for (gsize i = 0; i < 4; i++) {
        gsize first = i / 2 * 2000 + i % 2;
        double ratio =
            mean(after->samples + first, 1000, 2) / mean(before->samples + first, 1000, 2);
        g_assert_cmpfloat_with_epsilon(ratio, ratios[i], 0.1);
    }
}

static void test_black_loop(void)
{
    g_autoptr(AfeDevice) device =
        open_board("lm98513", "virtual", "black_level=60 averaging=avg32");
    g_assert_false(afe_device_write(device, 8, 0, NULL));
    g_autoptr(AfeCapture) fast = take(device, 3, 200, TRUE);
    for (gsize channel = 0; channel < 2; channel++)
        g_assert_cmpfloat_with_epsilon(mean(fast->samples + 400 + channel, 32, 2), 60, 1);
    g_assert_cmpuint(afe_device_registers(device)->value[8], !=, 0x80);

    /* Taking 1/8 of the error a line leaves (7/8)^8 of it after 8 lines. */
    set(device, "black_level=20 integration=div8");
    g_autoptr(AfeCapture) slow = take(device, 9, 200, TRUE);
    g_assert_cmpfloat_with_epsilon(mean(slow->samples + 1600, 32, 2), 20 + 40 * pow(7.0 / 8, 8),
                                   1.5);
}

static void test_noise(void)
{
    g_autoptr(AfeDevice) device = open_board("lm9820", "virtual:noise=20", NOTE_14);
    mean_at(device, 2.5);
    g_autoptr(AfeCapture) capture = take(device, 1, 200000, FALSE);
    double centre = mean(capture->samples, capture->pixels, 1);
    double second = 0;
    double fourth = 0;
    for (gsize i = 0; i < capture->pixels; i++) {
        second += pow(capture->samples[i] - centre, 2) / (double)capture->pixels;
        fourth += pow(capture->samples[i] - centre, 4) / (double)capture->pixels;
    }
    g_assert_cmpfloat_with_epsilon(sqrt(second), 20, 0.2);
    g_assert_cmpfloat_with_epsilon(fourth / (second * second), 3, 0.05);
}

static void test_seeds(void)
{
    const char *names[] = {"virtual:seed=7", "virtual:seed=7", "virtual:seed=8"};
    AfeCapture *captures[3];
    for (gsize i = 0; i < 3; i++) {
        g_autoptr(AfeDevice) device = open_board("lm98501", names[i], "");
        captures[i] = take(device, 1, 500, TRUE);
    }
    g_assert_cmpmem(captures[0]->samples, 1000, captures[1]->samples, 1000);
    g_assert_cmpint(memcmp(captures[0]->samples, captures[2]->samples, 1000), !=, 0);
    for (gsize i = 0; i < 3; i++)
        afe_capture_unref(captures[i]);
}

/* With no noise, a level in the middle of a code gives that code. */
static void test_truth_is_true(void)
{
    g_autoptr(AfeDevice) device = open_board("lm98501", "virtual:noise=0,fault=missing-code", AUX);
    const AfeRegisters *registers = afe_device_registers(device);
    const double *transitions = afe_truth_transitions(device, 0);
    guint empty = 0;
    for (guint code = 1; code < 1023; code++) {
        if (transitions[code] == transitions[code - 1]) {
            empty++;
            continue;
        }
        double level = (transitions[code - 1] + transitions[code]) / 2;
        double signal_v = (level - afe_truth_zero_lsb(device, registers, 0)) /
                          afe_truth_codes_per_v(device, registers, 0);
        g_assert_cmpfloat(mean_at(device, 0.75 + signal_v), ==, code);
    }
    g_assert_cmpuint(empty, ==, 1);
}

static void test_bad_names(void)
{
    static const char *const names[] = {
        "virtual:seed=x", "virtual:noise=-1",  "virtual:fault=bad", "virtual:colour=1",
        "virtual:seed",   "virtual:seed=1,,",  "virtual:h2=50",     "virtual:h3=nan",
        "virtual:hum=-1", "virtual:drift=1e9", "virtual:lab=good"};
    g_autoptr(AfeChip) chip = afe_chip_load("lm9810", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(afe_device_open(chip, &(AfeDeviceOptions){.name = names[i]}, NULL, &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/virtual/gain-laws", test_gain_laws);
    g_test_add_func("/virtual/offset-laws", test_offset_laws);
    g_test_add_func("/virtual/cds-clamp-and-rails", test_cds_clamp_and_rails);
    g_test_add_func("/virtual/gain-moves-its-own-channel", test_gain_moves_its_own_channel);
    g_test_add_func("/virtual/black-loop", test_black_loop);
    g_test_add_func("/virtual/noise", test_noise);
    g_test_add_func("/virtual/seeds", test_seeds);
    g_test_add_func("/virtual/truth-is-true", test_truth_is_true);
    g_test_add_func("/virtual/bad-names", test_bad_names);
    return scratch_home_run_tests();
}
