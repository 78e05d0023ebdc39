/* Generator names, the range check, and the virtual and manual generators. */
#include "hw/instruments/generator.h"
#include "hw/virtual/virtual.h"
#include "tests/scratch-home.h"

#include <math.h>
#include <string.h>

typedef struct {
    AfeChip *chip;
    AfeDevice *device;
    GPtrArray *instructions;
    gboolean operator_gives_up;
} Bench;

static void set_up(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    bench->chip = afe_chip_load("lm9810", NULL);
    bench->device =
        afe_device_open(bench->chip, &(AfeDeviceOptions){.name = "virtual"}, NULL, NULL);
    bench->instructions = g_ptr_array_new_with_free_func(g_free);
}

static void tear_down(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    g_ptr_array_unref(bench->instructions);
    afe_device_free(bench->device);
    afe_chip_unref(bench->chip);
}

static gboolean prompt(const char *instruction, gpointer data, GError **error)
{
    Bench *bench = data;
    g_ptr_array_add(bench->instructions, g_strdup(instruction));
    if (bench->operator_gives_up)
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "gave up");
    return !bench->operator_gives_up;
}

static AfeGenerator *open_named(Bench *bench, const char *name, GError **error)
{
    return afe_generator_open(name, bench->device, prompt, bench, NULL, error);
}

static gboolean told(const Bench *bench, guint index, const char *words)
{
    g_assert_cmpuint(index, <, bench->instructions->len);
    return strstr(bench->instructions->pdata[index], words) != NULL;
}

static void test_bad_names(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    static const char *const names[] = {
        "",
        "virt",
        "virtual:1",
        "manual:",
        "scpi",
        "scpi:",
        "scpi::5025",
        "scpi:127.0.0.1:99999",
        "scpi:127.0.0.1:0",
        "scpi:[::1",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(open_named(bench, names[i], &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(afe_generator_open("manual", bench->device, NULL, NULL, NULL, &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
}

static void test_virtual(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    afe_virtual_set_stimulus(bench->device,
                             &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = 1.25});
    g_autoptr(AfeGenerator) generator = open_named(bench, NULL, NULL);
    g_assert_cmpstr(afe_generator_info(generator)->name, ==, "virtual");

    AfeStimulus white = {.kind = AFE_STIMULUS_SENSOR, .light = 1, .only_inputs = 2};
    g_assert_true(afe_generator_apply(generator, &white, NULL, NULL));
    g_assert_cmpint(afe_virtual_get_stimulus(bench->device).kind, ==, AFE_STIMULUS_SENSOR);
    g_assert_cmpuint(afe_virtual_get_stimulus(bench->device).only_inputs, ==, 2);

    g_assert_true(afe_generator_close(generator, NULL));
    g_assert_cmpint(afe_virtual_get_stimulus(bench->device).kind, ==, AFE_STIMULUS_DC);
    g_assert_cmpfloat(afe_virtual_get_stimulus(bench->device).level_v, ==, 1.25);
}

static void test_input_range(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    double min_v = bench->chip->input_min_v, max_v = bench->chip->input_max_v;
    const AfeStimulus refused[] = {
        {.kind = AFE_STIMULUS_DC, .level_v = max_v + 0.001},
        {.kind = AFE_STIMULUS_DC, .level_v = min_v - 0.001},
        {.kind = AFE_STIMULUS_DC, .level_v = NAN},
        {.kind = AFE_STIMULUS_SINE, .level_v = max_v - 0.4, .amplitude_vpp = 1, .frequency_hz = 1},
        {.kind = AFE_STIMULUS_RAMP, .level_v = min_v + 0.4, .amplitude_vpp = 1, .frequency_hz = 1},
        {.kind = AFE_STIMULUS_SINE, .level_v = min_v + 1, .amplitude_vpp = -1, .frequency_hz = 1},
        {.kind = AFE_STIMULUS_SINE, .level_v = min_v + 1, .amplitude_vpp = 1, .frequency_hz = NAN},
    };
    g_autoptr(AfeGenerator) generator = open_named(bench, "manual", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(afe_generator_apply(generator, &refused[i], NULL, &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_GENERATOR);
    }
    g_assert_cmpuint(bench->instructions->len, ==, 0);

    AfeStimulus whole = {.kind = AFE_STIMULUS_RAMP,
                         .level_v = (min_v + max_v) / 2,
                         .amplitude_vpp = max_v - min_v,
                         .frequency_hz = 1};
    g_assert_true(afe_generator_apply(generator, &whole, NULL, NULL));
}

static void test_manual(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    g_autoptr(AfeGenerator) generator = open_named(bench, "manual", NULL);
    AfeStimulus sine = {
        .kind = AFE_STIMULUS_SINE, .level_v = 2, .amplitude_vpp = 0.5, .frequency_hz = 12345.678};
    g_assert_true(afe_generator_apply(generator, &sine, NULL, NULL));
    g_assert_true(afe_generator_apply(generator, &sine, NULL, NULL));
    g_assert_cmpuint(bench->instructions->len, ==, 1);
    g_assert_true(told(bench, 0, "12345.678 Hz") && told(bench, 0, "1.7500 V to 2.2500 V"));
    g_assert_true(told(bench, 0, "high impedance"));

    sine.only_inputs = 1 << 1;
    g_assert_true(afe_generator_apply(generator, &sine, NULL, NULL));
    g_autofree char *only = g_strdup_printf(": %s.", bench->chip->inputs[1]);
    g_assert_true(told(bench, 1, only) && !told(bench, 1, "high impedance"));

    g_assert_true(afe_generator_close(generator, NULL));
    g_assert_true(told(bench, 2, "output off"));
}

static void test_manual_sensor(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    g_autoptr(AfeGenerator) generator = open_named(bench, "manual", NULL);
    for (int light = 0; light <= 1; light++) {
        AfeStimulus line = {.kind = AFE_STIMULUS_SENSOR, .light = light};
        g_assert_true(afe_generator_apply(generator, &line, NULL, NULL));
    }
    g_assert_true(afe_generator_close(generator, NULL));
    g_assert_cmpuint(bench->instructions->len, ==, 2);
    g_assert_true(told(bench, 0, "Darken") && told(bench, 1, "white reference"));
}

static void test_operator_gives_up(Bench *bench, gconstpointer data G_GNUC_UNUSED)
{
    g_autoptr(AfeGenerator) generator = open_named(bench, "manual", NULL);
    bench->operator_gives_up = TRUE;
    g_autoptr(GError) error = NULL;
    AfeStimulus level = {.kind = AFE_STIMULUS_DC, .level_v = 2};
    g_assert_false(afe_generator_apply(generator, &level, NULL, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_true(afe_generator_close(generator, NULL));
    g_assert_true(told(bench, 1, "output off"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/generator/bad-names", Bench, NULL, set_up, test_bad_names, tear_down);
    g_test_add("/generator/virtual", Bench, NULL, set_up, test_virtual, tear_down);
    g_test_add("/generator/input-range", Bench, NULL, set_up, test_input_range, tear_down);
    g_test_add("/generator/manual", Bench, NULL, set_up, test_manual, tear_down);
    g_test_add("/generator/manual-sensor", Bench, NULL, set_up, test_manual_sensor, tear_down);
    g_test_add("/generator/operator-gives-up", Bench, NULL, set_up, test_operator_gives_up,
               tear_down);
    return scratch_home_run_tests();
}
