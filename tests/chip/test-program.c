/* What a bridge relies on in a pin program. The pin-level chips check the rest. */
#include "chip/timing/program.h"
#include "tests/scratch-home.h"

#include <math.h>

static const char *const chips[] = {"lm98501", "lm98503", "lm98513",
                                    "lm9810",  "lm9820",  "xrd98l23"};

static void collect(const AfeState *state, gpointer states)
{
    g_array_append_vals(states, state, 1);
}

static GArray *played(const AfeProgram *program)
{
    GArray *states = g_array_new(FALSE, FALSE, sizeof(AfeState));
    afe_program_play(program, collect, states);
    return states;
}

static gboolean level(const GArray *states, guint step, int pin)
{
    return (g_array_index(states, AfeState, step).levels & afe_pin_mask(pin)) != 0;
}

static AfeProgram *at_full_rate(const AfeChip *chip)
{
    AfePace pace = {1e9 / (chip->clock_hz * chip->timing.steps_per_clock), .clocks = TRUE};
    return afe_program_new(chip, &pace);
}

static AfeChip *load(const char *id)
{
    g_autoptr(GError) error = NULL;
    AfeChip *chip = afe_chip_load(id, &error);
    g_assert_no_error(error);
    return chip;
}

static void test_clock_never_breaks(gconstpointer id)
{
    g_autoptr(AfeChip) chip = load(id);
    g_autoptr(AfeProgram) program = at_full_rate(chip);
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_program_add_takeover(program);
    afe_program_add_reset(program);
    afe_program_add_frame(program, &(AfeSerialFrame){.address = 1, .value = 21}, FALSE);
    afe_program_add_line(program, &registers, 5, TRUE);
    afe_program_add_idle(program, 2);

    g_autoptr(GArray) states = played(program);
    g_assert_cmpuint(states->len % chip->timing.steps_per_cycle, ==, 0);
    for (guint step = 1; step < states->len; step++)
        g_assert_cmpint(level(states, step, chip->timing.clock), !=,
                        level(states, step - 1, chip->timing.clock));
}

static void test_line_size_is_fixed(gconstpointer id)
{
    g_autoptr(AfeChip) chip = load(id);
    AfeRegisters registers = afe_chip_defaults(chip);
    guint reads_per_pixel = g_str_has_prefix(id, "lm985") || chip->bits == 8 ? 1 : 2;
    const gsize lengths[] = {2, 4, 8, 10, 32, 34, 86, 88, 65536};
    for (gsize i = 0; i < G_N_ELEMENTS(lengths); i++) {
        g_autoptr(AfeProgram) program = at_full_rate(chip);
        afe_program_add_line(program, &registers, lengths[i], FALSE);
        g_assert_cmpuint(program->n_reads, ==, lengths[i] * reads_per_pixel);
        g_assert_cmpuint(program->blocks->len, <=, 16);
    }
}

static guint count_edges(const AfeProgram *program, const char *pulse, gboolean to,
                         const char *during)
{
    g_autoptr(GArray) states = played(program);
    int pin = afe_chip_pin(program->chip, pulse);
    int frame = afe_chip_pin(program->chip, during);
    guint count = 0;
    for (guint step = 0; step < states->len; step++) {
        gboolean now = level(states, step, pin) == to && level(states, step, frame);
        count += now && (step == 0 || level(states, step - 1, pin) != to);
    }
    return count;
}

/* The LM9810/20 clamps while NewLine is high and SampCLK low. A write needs three SampCLK. */
static void test_clamp_stays_open(void)
{
    for (int part = 0; part < 2; part++) {
        g_autoptr(AfeChip) chip = load(part ? "lm9820" : "lm9810");
        AfeRegisters registers = afe_chip_defaults(chip);
        g_autoptr(AfeProgram) program = at_full_rate(chip);
        afe_program_add_takeover(program);
        afe_program_add_line(program, &registers, 16, FALSE);
        afe_program_add_line(program, &registers, 16, FALSE);
        g_assert_cmpuint(count_edges(program, "SampCLK", FALSE, "NewLine"), ==, 0);
        afe_program_add_frame(program, &(AfeSerialFrame){.address = 1, .value = 21}, FALSE);
        g_assert_cmpuint(count_edges(program, "SampCLK", FALSE, "NewLine"), ==, 3);
        afe_program_add_line(program, &registers, 16, TRUE);
        g_assert_cmpuint(count_edges(program, "SampCLK", FALSE, "NewLine"), >=, 3 + 8);
    }
}

/* The LM98501/03 want ACLP during optical black pixels, and BLKCLP for 20 clocks of them. */
static void test_clamps_lie_in_black(void)
{
    for (int part = 0; part < 2; part++) {
        g_autoptr(AfeChip) chip = load(part ? "lm98503" : "lm98501");
        AfeRegisters registers = afe_chip_defaults(chip);
        g_autoptr(AfeProgram) program = at_full_rate(chip);
        afe_program_add_line(program, &registers, 256, TRUE);
        g_autoptr(GArray) states = played(program);
        guint into_line = 0, analog = 0, digital = 0;
        for (guint step = 0; step < states->len; step++) {
            into_line = level(states, step, afe_chip_pin(chip, "BOL")) ? into_line + 1 : 0;
            gboolean aclp = level(states, step, afe_chip_pin(chip, "ACLP"));
            gboolean blkclp = level(states, step, afe_chip_pin(chip, "BLKCLP"));
            g_assert_true(!(aclp || blkclp) ||
                          (into_line > 0 && into_line <= 2 * chip->black_pixels));
            analog += aclp;
            digital += blkclp;
        }
        g_assert_cmpuint(analog, >, 0);
        g_assert_cmpuint(digital, >=, 40);
    }
}

static guint count_high(const AfeChip *chip, const AfeRegisters *registers, gboolean clamp)
{
    g_autoptr(AfeProgram) program = at_full_rate(chip);
    afe_program_add_line(program, registers, 100, clamp);
    g_autoptr(GArray) states = played(program);
    guint count = 0;
    for (guint step = 0; step < states->len; step++)
        count += level(states, step, afe_chip_pin(chip, "CLAMP"));
    return count;
}

/* A clamp pulse would short a generator's signal. */
static void test_gate(void)
{
    g_autoptr(AfeChip) chip = load("xrd98l23");
    AfeRegisters registers = afe_chip_defaults(chip);
    g_assert_cmpuint(count_high(chip, &registers, TRUE), ==, 0);
    registers.value[6] = 0x08; /* AC coupled */
    g_assert_cmpuint(count_high(chip, &registers, FALSE), ==, 0);
    g_assert_cmpuint(count_high(chip, &registers, TRUE), >, 0);
}

/* tMIN is 55 ns, at any step time. */
static void test_serial_period(void)
{
    g_autoptr(AfeChip) chip = load("lm98503");
    const double steps_ns[] = {1, 18.5, 27.4, 1000};
    for (gsize i = 0; i < G_N_ELEMENTS(steps_ns); i++) {
        g_autoptr(AfeProgram) program =
            afe_program_new(chip, &(AfePace){steps_ns[i], .clocks = FALSE});
        afe_program_add_frame(program, &(AfeSerialFrame){.address = 3, .value = 0x5a}, FALSE);
        g_autoptr(GArray) states = played(program);
        double rose_ns = -INFINITY;
        guint word = 0;
        for (guint step = 1; step < states->len; step++) {
            if (level(states, step, chip->serial.clock) <=
                level(states, step - 1, chip->serial.clock))
                continue;
            g_assert_cmpfloat(step * steps_ns[i] - rose_ns, >=, 55);
            rose_ns = step * steps_ns[i];
            word = word << 1 | level(states, step, chip->serial.data_in);
        }
        g_assert_cmphex(word & 0x1fff, ==, 0x035a);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autofree char *clock = g_strconcat("/program/clock-never-breaks/", chips[i], NULL);
        g_autofree char *size = g_strconcat("/program/line-size-is-fixed/", chips[i], NULL);
        g_test_add_data_func(clock, chips[i], test_clock_never_breaks);
        g_test_add_data_func(size, chips[i], test_line_size_is_fixed);
    }
    g_test_add_func("/program/clamp-stays-open", test_clamp_stays_open);
    g_test_add_func("/program/clamps-lie-in-black", test_clamps_lie_in_black);
    g_test_add_func("/program/gate", test_gate);
    g_test_add_func("/program/serial-period", test_serial_period);
    return scratch_home_run_tests();
}
