/* The choice of clock and sample point, and the CRC. Expected clocks are 0.75 MHz times a whole
 * number, over the chip's steps a clock; the windows are the datasheets'. */
#include "base/error.h"
#include "hw/fpga/clock.h"
#include "hw/fpga/frame.h"
#include "tests/scratch-home.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *id;
    double bridge_mhz;
    double clock_mhz;
    double max_mhz;
    double setup_ns;
    double hold_ns;
} chips[] = {
    {"lm98501", 54, 27, 30, 9.3, 10.7},       {"lm98503", 36, 18, 20, 25.4, 17.1},
    {"lm98513", 50.25, 25.125, 27, 7.9, 8.0}, {"lm9810", 48, 24, 24, 32.3, 26.0},
    {"lm9820", 48, 24, 24, 32.3, 26.0},       {"xrd98l23", 39.75, 9.9375, 10, 1.9, -1.6},
};

static AfeChip *load(const char *id)
{
    g_autoptr(GError) error = NULL;
    AfeChip *chip = afe_chip_load(id, &error);
    g_assert_no_error(error);
    return chip;
}

static void test_crc(void)
{
    /* The check value in the catalogue of parametrised CRC algorithms. */
    g_assert_cmphex(afe_fpga_crc(AFE_FPGA_CRC_START, (const guint8 *)"123456789", 9), ==,
                    0x0376e6e7);
}

static void test_rated(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(AfeChip) chip = load(chips[i].id);
        AfeFpgaClock clock;
        g_assert_true(afe_fpga_clock_choose(&clock, chip, chips[i].bridge_mhz * 1e6, 0, NULL));
        g_assert_cmpfloat(clock.clock_hz, ==, chips[i].clock_mhz * 1e6);
        g_assert_null(afe_fpga_clock_caveat(&clock, chip, 0));

        AfeFpgaSamplePoint point = afe_fpga_data_point(&clock, &chip->timing, 4);
        g_assert_cmpfloat_with_epsilon(point.setup_ns, chips[i].setup_ns, 0.06);
        g_assert_cmpfloat_with_epsilon(point.hold_ns, chips[i].hold_ns, 0.06);
    }
}

static void test_wrong_bitstream(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(AfeChip) chip = load(chips[i].id);
        g_autofree char *right = g_strdup_printf("bridge-%g.bin", chips[i].bridge_mhz);
        for (gsize k = 0; k < G_N_ELEMENTS(chips); k++) {
            g_autoptr(GError) error = NULL;
            AfeFpgaClock clock;
            if (chips[k].bridge_mhz == chips[i].bridge_mhz)
                continue;
            g_assert_false(
                afe_fpga_clock_choose(&clock, chip, chips[k].bridge_mhz * 1e6, 0, &error));
            g_assert_error(error, AFE_ERROR, AFE_ERROR_DEVICE);
            g_assert_nonnull(strstr(error->message, right));
        }
    }
}

/* Whatever is asked of whichever bitstream. */
static void test_limits(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(AfeChip) chip = load(chips[i].id);
        for (int multiplier = 45; multiplier <= 72; multiplier++) {
            for (int quarters = 4; quarters <= 4 * chips[i].max_mhz; quarters++) {
                double hz = quarters * 0.25e6;
                AfeFpgaClock clock;
                g_assert_true(afe_fpga_clock_choose(&clock, chip, multiplier * 0.75e6, hz, NULL));
                g_assert_cmpfloat(clock.clock_hz, ==, multiplier * 0.75e6 / 2 / clock.divider);
                g_assert_cmpfloat(clock.clock_hz, <=, chips[i].max_mhz * 1e6);
                g_assert_cmpfloat(clock.clock_hz, >=, chip->clock_min_hz);
                if (hz > 1.06 * chip->clock_min_hz)
                    g_assert_cmpfloat(clock.clock_hz, <=, 1.01 * hz);
                g_autofree char *caveat = afe_fpga_clock_caveat(&clock, chip, hz);
                g_assert_cmpint(caveat != NULL, ==, fabs(clock.clock_hz - hz) > 0.01 * hz);
            }
        }
    }
}

static void test_refused(void)
{
    g_autoptr(AfeChip) fast = load("lm98501");
    g_autoptr(AfeChip) slow = load("lm9810");
    AfeFpgaClock clock;
    g_assert_true(afe_fpga_clock_check(fast, 30e6, NULL));
    g_assert_false(afe_fpga_clock_check(fast, 30.1e6, NULL));
    g_assert_false(afe_fpga_clock_check(fast, 0.99e6, NULL));
    g_assert_false(afe_fpga_clock_check(slow, 10e3, NULL));
    g_assert_false(afe_fpga_clock_choose(&clock, slow, 48e6, 80e3, NULL));
    /* The chip could take 30 MHz, but the bridge cannot take 60. */
    g_assert_false(afe_fpga_clock_choose(&clock, fast, 60e6, 30e6, NULL));
    g_assert_false(afe_fpga_clock_choose(&clock, NULL, 54.75e6, 0, NULL));
    g_assert_false(afe_fpga_clock_choose(&clock, fast, 0, 1e6, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/frame/crc", test_crc);
    g_test_add_func("/clock/rated", test_rated);
    g_test_add_func("/clock/wrong-bitstream", test_wrong_bitstream);
    g_test_add_func("/clock/limits", test_limits);
    g_test_add_func("/clock/refused", test_refused);
    return scratch_home_run_tests();
}
