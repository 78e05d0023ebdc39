/* The shipped chip files against figures from the datasheets' own tables. */
#include "chip/assignment.h"
#include "tests/scratch-home.h"

static AfeChip *load(const char *id, const char *settings, AfeRegisters *registers)
{
    g_autoptr(GError) error = NULL;
    AfeChip *chip = afe_chip_load(id, &error);
    g_assert_no_error(error);
    *registers = afe_chip_defaults(chip);
    g_auto(GStrv) assignments = g_strsplit(settings, " ", -1);
    for (GStrv assignment = assignments; *assignment; assignment++) {
        afe_assignment_apply(chip, *assignment, registers, NULL, &error);
        g_assert_no_error(error);
    }
    return chip;
}

static void test_conversions(void)
{
    /* The tolerance is the table's rounding, or one step where it rounds a range's end up. */
    static const struct {
        const char *chip, *settings, *field;
        double quantity, tolerance;
    } rows[] = {
        {"lm98501", "0=0", "gain0", 0, 0},
        {"lm98501", "3=1", "gain3", 0.125, 0},
        {"lm98503", "0=255", "gain0", 32, 0.125},
        /* 50 steps give 20 codes of 1 V / 1024. */
        {"lm98503", "4=50", "offset0", 19.5, 0.5},
        {"lm98501", "7=0xb2", "offset3", -19.5, 0.5},
        {"lm98513", "0=1", "even_gain", 0.078, 0.0005},
        {"lm98513", "1=255", "odd_gain", 20, 0.08},
        /* Figure 11, whose ends are about one step above 127 × 0.78 mV. */
        {"lm98513", "5=0x13 8=0x00", "even_offset", -100, 0.2},
        {"lm98513", "5=0x13 8=0x01", "even_offset", -99.2, 0.2},
        {"lm98513", "5=0x13 8=0x7f", "even_offset", -0.78, 1e-9},
        {"lm98513", "5=0x13 8=0x80", "even_offset", 0, 0},
        {"lm98513", "5=0x13 8=0x81", "even_offset", 0.78, 1e-9},
        {"lm98513", "5=0x13 8=0xff", "even_offset", 100, 1},
        {"lm98513", "5=0x53 9=0x00", "odd_offset", 0, 0},
        {"lm98513", "5=0x53 9=0x01", "odd_offset", 0.78, 1e-9},
        {"lm98513", "5=0x53 9=0x7f", "odd_offset", 100, 1},
        {"lm98513", "5=0x53 9=0x80", "odd_offset", 0, 0},
        {"lm98513", "5=0x53 9=0x81", "odd_offset", -0.78, 1e-9},
        {"lm98513", "5=0x53 9=0xff", "odd_offset", -100, 1},
        /* Table 2, and Equation 1 for the misprinted code 2. */
        {"lm9810", "4=0b000000", "red_gain", 0.93, 0.005},
        {"lm9810", "4=0b000001", "red_gain", 1.00, 0.005},
        {"lm9810", "4=0b000010", "red_gain", 1.067, 0.001},
        {"lm9810", "5=0b011101", "green_gain", 2.87, 0.005},
        {"lm9810", "5=0b011111", "green_gain", 3.00, 0.005},
        {"lm9820", "6=0b100000", "blue_gain", 2.79, 0.01},
        {"lm9820", "6=0b100010", "blue_gain", 3.20, 0.005},
        {"lm9820", "6=0b111101", "blue_gain", 8.60, 0.005},
        {"lm9820", "6=0b111111", "blue_gain", 9.00, 0.005},
        /* 155 LSB at 512 codes/V, and 40 LSB at 2048. */
        {"lm9810", "1=0b011111", "red_offset", 302.7, 1},
        {"lm9810", "2=0b100000", "green_offset", 0, 0},
        {"lm9820", "3=0b100010", "blue_offset", -19.5, 0.1},
        {"xrd98l23", "0=0x03", "red_gain", 1, 0},
        {"xrd98l23", "2=0x04", "green_gain", 1.14, 0.005},
        {"xrd98l23", "4=0xfc", "blue_gain", 10, 0.001},
        {"xrd98l23", "1=0x40", "red_offset", 0, 1e-9},
        {"xrd98l23", "3=0x00", "green_offset", -120, 1},
        {"xrd98l23", "5=0xff", "blue_offset", 360, 1.88},
        {"xrd98l23", "7=0xa0 1=0x00", "red_offset", -240, 1},
        {"xrd98l23", "7=0xa0 1=0xff", "red_offset", 240, 1.88},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(rows[i].chip, rows[i].settings, &registers);
        const AfeField *field = afe_chip_field(chip, rows[i].field);
        double found = afe_field_to_quantity(field, &registers, afe_field_get(field, &registers));
        if (!(fabs(found - rows[i].quantity) <= rows[i].tolerance))
            g_test_fail_printf("%s %s gives %g", rows[i].chip, rows[i].settings, found);
    }
}

static void test_register_maps(void)
{
    /* -1 is a factory test register. The XRD98L23's register 7 must have bit 7 written. */
    static const struct {
        const char *chip;
        guint count;
        int values[16];
    } maps[] = {
        {"lm98501", 16, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 32, 78, 0, 170, 90}},
        {"lm98503", 16, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 32, 78, 0, 170, 90}},
        {"lm98513", 16, {0, 0, -1, -1, 32, 83, 0, -1, 128, 128, 0, 0, 170, 90, -1, -1}},
        {"xrd98l23", 8, {0, 0x40, 0, 0x40, 0, 0x40, 0, 0x80}},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(maps); i++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(maps[i].chip, "", &registers);
        g_assert_cmpuint(chip->n_registers, ==, maps[i].count);
        for (guint address = 0; address < maps[i].count; address++) {
            gboolean reserved = afe_chip_register_at(chip, address)->reserved;
            g_assert_cmpint(reserved ? -1 : registers.value[address], ==, maps[i].values[address]);
        }
    }
}

static void test_sequences(void)
{
    /* The first letter of the channel, for six pixels of three lines. */
    static const char *const rows[][3] = {
        {"lm98501", "", "000000 000000 000000"},
        {"lm98501", "8=0b0110 9=0b11000011 10=0b1101", "212121 300330 212121"}, /* Example A */
        {"lm98503", "8=0b0110 10=1 cds=off", "000000 000000 000000"},
        {"lm98513", "", "eoeoeo eoeoeo eoeoeo"},
        {"lm9810", "0=0", "rrrrrr gggggg bbbbbb"},
        {"lm9810", "0=1", "rgbrgb rgbrgb rgbrgb"},
        {"lm9810", "0=3", "rrrrrr rrrrrr rrrrrr"},
        {"lm9820", "0=4", "gggggg gggggg gggggg"},
        {"lm9820", "0=5", "bbbbbb bbbbbb bbbbbb"},
        {"lm9820", "0=6", "grgrgr bgbgbg grgrgr"},
        {"lm9820", "0=7", "rgbgrg bgrgbg rgbgrg"},
        {"xrd98l23", "6=0", "rrrrrr rrrrrr rrrrrr"},
        {"xrd98l23", "6=1", "rgbrgb rgbrgb rgbrgb"},
        {"xrd98l23", "6=2", "rgbrgb rgbrgb rgbrgb"},
        {"xrd98l23", "6=3", "rrrrrr gggggg bbbbbb"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(rows[i][0], rows[i][1], &registers);
        AfePattern pattern = afe_chip_pattern(chip, &registers);
        char found[] = "...... ...... ......";
        for (gsize at = 0; at < 18; at++)
            found[at + at / 6] =
                chip->channels[afe_pattern_channel(&pattern, at / 6, at % 6)].name[0];
        g_assert_cmpstr(found, ==, rows[i][2]);
    }
}

static void test_limits(void)
{
    static const struct {
        const char *chip, *name;
        double clock_hz, bound;
        AfeOrigin origin;
    } rows[] = {
        {"lm98501", "dnl_max", NAN, 1.5, AFE_ORIGIN_GUARANTEED},
        {"lm98501", "inl_max", NAN, 2 * 3.0, AFE_ORIGIN_DERIVED},
        {"lm98501", "noise_floor", 30e6, -60 + 6, AFE_ORIGIN_DERIVED},
        {"lm98501", "noise_floor", 24e6, -60 + 6, AFE_ORIGIN_DERIVED},
        {"lm98501", "noise_floor", 20e6, -61 + 6, AFE_ORIGIN_DERIVED},
        {"lm98503", "noise_floor", NAN, -68 + 6, AFE_ORIGIN_DERIVED},
        {"lm98513", "gain_error", NAN, 5, AFE_ORIGIN_GUARANTEED},
        {"lm98513", "inl_max", 25.125e6, 2 * 6, AFE_ORIGIN_DERIVED},
        {"lm98513", "inl_max", 5e6, 2 * 3, AFE_ORIGIN_DERIVED},
        {"lm9810", "dnl_max", NAN, 1.0, AFE_ORIGIN_DERIVED},
        {"lm9810", "inl_max", NAN, 2 * 0.9, AFE_ORIGIN_DERIVED},
        {"lm9810", "vos3", NAN, 7.3, AFE_ORIGIN_GUARANTEED},
        {"lm9820", "dnl_max", NAN, 1.75, AFE_ORIGIN_DERIVED},
        {"lm9820", "codes_per_volt", NAN, 2129, AFE_ORIGIN_GUARANTEED},
        {"xrd98l23", "dnl_max", NAN, 2, AFE_ORIGIN_GUARANTEED},
        {"xrd98l23", "offset_alt_max", NAN, 350, AFE_ORIGIN_GUARANTEED},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(rows[i].chip, "", &registers);
        const AfeLimit *limit = &afe_chip_limit(chip, rows[i].name, rows[i].clock_hz)->limit;
        g_assert_cmpfloat_with_epsilon(limit->high, rows[i].bound, 1e-9);
        g_assert_cmpint(limit->origin, ==, rows[i].origin);
        /* The datasheets' "SNR" is not a sine's. */
        g_assert_null(afe_chip_limit(chip, "snr", NAN));
    }
}

static void test_values_as_typed(void)
{
    /* A value of -1 means that the assignment is refused. */
    static const struct {
        const char *chip, *assignment;
        int value;
    } rows[] = {
        {"LM98501", "GAIN1=6dB", 48},
        {"lm98501", "gain1=2 V/V", 48},
        {"lm98501", "gain1=32dB", 255},
        {"lm98501", "gain1=33dB", -1},
        {"lm98501", "gain1=256", -1},
        {"lm98501", "gain1=6mV", -1},
        {"lm98501", "gain1=6.5", -1},
        {"lm98501", "offset0=-12mV", 0x80 + 30},
        {"lm98501", "offset0=-12", -1},
        {"lm98501", "offset0=0mV", 0},
        {"lm98501", "integration=div8", 0x6e},
        {"lm98501", "0x0c=0b1", 1},
        {"lm98513", "2=0", -1},
        {"lm98513", "clamp_mode=2", -1},
        {"lm98513", "even_control=1", -1},
        {"lm9810", "red_gain=3V/V", 31},
        {"lm9810", "red_gain=6V/V", 32 + 16},
        {"lm9810", "mode=2", -1},
        {"lm9810", "red_gain=64", -1},
        {"xrd98l23", "red_gain=5", 5 << 2},
        {"xrd98l23", "0=5", 5},
        {"xrd98l23", "0=20dB", 0xfc},
        {"xrd98l23", "7=0", -1},
        {"xrd98l23", "8=0", -1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(rows[i].chip, "", &registers);
        AfeTarget target;
        gboolean taken = afe_assignment_apply(chip, rows[i].assignment, &registers, &target, NULL);
        int value = taken ? registers.value[target.reg->address] : -1;
        if (value != rows[i].value)
            g_test_fail_printf("%s %s gives %d", rows[i].chip, rows[i].assignment, value);
    }
}

static void check_round_trips(const AfeField *field, const AfeRegisters *registers)
{
    double step = field->n_scales ? afe_field_scale(field, registers)->step : 1;
    for (guint code = 0; code <= afe_field_max_code(field); code++) {
        if (field->n_options && !afe_field_option(field, code))
            continue;
        double quantity = afe_field_to_quantity(field, registers, code);
        g_autofree char *text = afe_field_format(field, registers, code);
        guint parsed;
        g_assert_true(afe_field_parse(field, registers, text, &parsed, NULL));
        g_assert_cmpfloat_with_epsilon(afe_field_to_quantity(field, registers, parsed), quantity,
                                       step / 16);
        guint stepped =
            afe_field_from_steps(field, registers, afe_field_to_steps(field, registers, code));
        g_assert_cmpfloat(afe_field_to_quantity(field, registers, stepped), ==, quantity);
    }
}

static void test_round_trips(void)
{
    g_auto(GStrv) ids = afe_chip_list();
    g_assert_cmpuint(g_strv_length(ids), ==, 9);
    for (GStrv id = ids; *id; id++) {
        AfeRegisters registers;
        g_autoptr(AfeChip) chip = load(*id, "", &registers);
        for (guint i = 0; i < chip->n_fields; i++)
            check_round_trips(&chip->fields[i], &registers);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/datasheets/conversions", test_conversions);
    g_test_add_func("/datasheets/register-maps", test_register_maps);
    g_test_add_func("/datasheets/sequences", test_sequences);
    g_test_add_func("/datasheets/limits", test_limits);
    g_test_add_func("/datasheets/values-as-typed", test_values_as_typed);
    g_test_add_func("/datasheets/round-trips", test_round_trips);
    return scratch_home_run_tests();
}
