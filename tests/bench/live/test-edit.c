#include "bench/live/edit.h"

#include "tests/scratch-home.h"

static AfeRegisters holding(guint value)
{
    return (AfeRegisters){.value = {(guint16)value}};
}

static void record(AfeUndo *undo, guint before, gconstpointer gesture, gint64 now_us)
{
    AfeRegisters registers = holding(before);
    afe_undo_record(undo, &registers, gesture, now_us);
}

static void test_undo_and_redo(void)
{
    g_autoptr(AfeUndo) undo = afe_undo_new();
    AfeRegisters now = holding(2);
    g_assert_false(afe_undo_undo(undo, &now));
    record(undo, 0, NULL, 0);
    record(undo, 1, NULL, 0);

    g_assert_true(afe_undo_undo(undo, &now));
    g_assert_cmpuint(now.value[0], ==, 1);
    g_assert_true(afe_undo_undo(undo, &now));
    g_assert_cmpuint(now.value[0], ==, 0);
    g_assert_false(afe_undo_can_undo(undo));
    g_assert_true(afe_undo_redo(undo, &now));
    g_assert_cmpuint(now.value[0], ==, 1);

    g_assert_true(afe_undo_can_redo(undo));
    record(undo, 1, NULL, 0);
    g_assert_false(afe_undo_can_redo(undo));
}

static guint count_steps(AfeUndo *undo)
{
    AfeRegisters now = holding(0);
    guint steps = 0;
    while (afe_undo_undo(undo, &now))
        steps++;
    return steps;
}

static void test_gestures(void)
{
    g_autoptr(AfeUndo) undo = afe_undo_new();
    const char sliders[2] = {0};
    /* One long drag, the same slider after a pause, and another slider. */
    for (guint i = 0; i < 100; i++)
        record(undo, i, &sliders[0], i * AFE_UNDO_MERGE_US / 10);
    record(undo, 100, &sliders[0], 12L * AFE_UNDO_MERGE_US);
    record(undo, 101, &sliders[1], 12L * AFE_UNDO_MERGE_US);
    g_assert_cmpuint(count_steps(undo), ==, 3);

    /* Undoing ends a gesture. */
    record(undo, 0, &sliders[1], 12L * AFE_UNDO_MERGE_US);
    g_assert_cmpuint(count_steps(undo), ==, 1);

    for (guint i = 0; i < 2 * AFE_UNDO_DEPTH; i++)
        record(undo, i, NULL, 0);
    g_assert_cmpuint(count_steps(undo), ==, AFE_UNDO_DEPTH);
}

static void test_link(void)
{
    g_autoptr(AfeChip) chip = afe_chip_load("lm9810", NULL);
    const AfeChannel *red = &chip->channels[0], *green = &chip->channels[1];
    AfeRegisters registers = afe_chip_defaults(chip);
    AfeLink link = {0};
    afe_field_set(red->gain, &registers, 10);
    afe_field_set(green->gain, &registers, 50);

    afe_link_move(&link, chip, red->gain, 40, &registers);
    g_assert_cmpuint(afe_field_get(red->gain, &registers), ==, 40);
    g_assert_cmpuint(afe_field_get(green->gain, &registers), ==, 63);
    afe_link_move(&link, chip, red->gain, 12, &registers);
    g_assert_cmpuint(afe_field_get(green->gain, &registers), ==, 52);
    g_assert_cmpuint(afe_field_get(green->offset, &registers), ==, 0);

    /* Sign and magnitude: 3 − 5 steps is the sign bit and 2. */
    afe_field_set(green->offset, &registers, 3);
    afe_link_move(&link, chip, red->offset, -5, &registers);
    g_assert_cmpuint(afe_field_get(green->offset, &registers), ==, 0x22);
    g_assert_cmpuint(afe_field_get(green->gain, &registers), ==, 52);
}

static void test_same_settings(void)
{
    g_autoptr(AfeChip) chip = afe_chip_load("lm98501", NULL);
    const AfeField *loop = afe_chip_field(chip, "auto_calibration");
    AfeRegisters a = afe_chip_defaults(chip), b = a;
    afe_field_set(chip->channels[0].offset, &b, 9);
    g_assert_true(afe_registers_same_settings(chip, &a, &b));
    afe_field_set(loop, &a, 0);
    afe_field_set(loop, &b, 0);
    g_assert_false(afe_registers_same_settings(chip, &a, &b));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/edit/undo-and-redo", test_undo_and_redo);
    g_test_add_func("/edit/gestures", test_gestures);
    g_test_add_func("/edit/link", test_link);
    g_test_add_func("/edit/same-settings", test_same_settings);
    return scratch_home_run_tests();
}
