#include "rig.h"
#include "tests/scratch-home.h"

#include "bench/tuning/calibrate.h"
#include "hw/virtual/truth.h"

#include <string.h>

#define PATIENT_MS 30000
#define IMPATIENT_MS 1000

static const AfeStimulus sine = {
    .kind = AFE_STIMULUS_SINE, .level_v = 1.2, .amplitude_vpp = 0.8, .frequency_hz = 123456.789};

static Rig *default_rig(const char *identity)
{
    return rig_new("xrd98l23", "virtual", identity, PATIENT_MS);
}

static AfeGenerator *open_ok(Rig *rig)
{
    g_autoptr(GError) error = NULL;
    AfeGenerator *generator = rig_open(rig, &error);
    g_assert_no_error(error);
    return generator;
}

static void apply_ok(AfeGenerator *generator, const AfeStimulus *stimulus)
{
    g_autoptr(GError) error = NULL;
    g_assert_true(afe_generator_apply(generator, stimulus, NULL, &error));
    g_assert_no_error(error);
}

static void assert_says(const GError *error, int code, const char *words)
{
    g_assert_error(error, AFE_ERROR, code);
    if (!strstr(error->message, words))
        g_error("“%s” lacks “%s”", error->message, words);
}

static void assert_refused(Rig *rig, AfeGenerator *generator, const AfeStimulus *stimulus,
                           const char *words)
{
    g_autoptr(GError) error = NULL;
    g_assert_false(afe_generator_apply(generator, stimulus, NULL, &error));
    assert_says(error, AFE_ERROR_GENERATOR, words);
    g_assert_null(strchr(error->message, '\033'));
    g_assert_false(instrument_output(rig->instrument).on);
    g_assert_cmpint(rig->overdrives, ==, 0);
}

static void test_signals(gconstpointer identity)
{
    g_autoptr(Rig) rig = default_rig(identity);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    g_assert_nonnull(strstr(afe_generator_info(generator)->name, identity));
    g_assert_false(instrument_output(rig->instrument).on);

    AfeStimulus wave = sine;
    wave.frequency_hz = 1234567.891;
    apply_ok(generator, &wave);
    InstrumentOutput output = instrument_output(rig->instrument);
    g_assert_true(output.on && output.shape == INSTRUMENT_SINE);
    g_assert_cmpfloat_with_epsilon(output.level_v, 1.2, 1e-9);
    g_assert_cmpfloat_with_epsilon(output.amplitude_vpp, 0.8, 1e-9);
    g_assert_cmpfloat_with_epsilon(output.frequency_hz, 1234567.891, 1e-4);

    wave.kind = AFE_STIMULUS_RAMP;
    wave.frequency_hz = 5000;
    apply_ok(generator, &wave);
    output = instrument_output(rig->instrument);
    g_assert_true(output.on && output.shape == INSTRUMENT_RAMP);
    g_assert_cmpfloat(output.symmetry, ==, 0.5);
    g_assert_cmpfloat(output.frequency_hz, ==, 5000);

    wave.kind = AFE_STIMULUS_SQUARE;
    wave.frequency_hz = 4e5;
    apply_ok(generator, &wave);
    output = instrument_output(rig->instrument);
    g_assert_true(output.on && output.shape == INSTRUMENT_SQUARE);
    g_assert_cmpfloat(output.frequency_hz, ==, 4e5);

    g_assert_true(afe_generator_close(generator, NULL));
    g_assert_false(instrument_output(rig->instrument).on);
}

static double mean_code(Rig *rig, guint channel)
{
    g_autoptr(AfeCapture) capture = afe_device_capture(
        rig->device, &(AfeCaptureRequest){.lines = 1, .pixels = 512}, NULL, NULL);
    guint16 samples[512];
    gsize count =
        afe_pattern_extract(&capture->pattern, 0, channel, 0, capture->samples, 512, samples);
    double sum = 0;
    for (gsize i = 0; i < count; i++)
        sum += samples[i];
    return sum / (double)count;
}

/* With the load left at 50 Ω, the step would be twice as high. */
static void test_feeds_board(gconstpointer identity)
{
    g_autoptr(Rig) rig = default_rig(identity);
    AfeRegisters registers = afe_chip_defaults(rig->chip);
    afe_settings_apply(afe_chip_setup(rig->chip, "converter")->settings, &registers);
    g_assert_true(afe_device_apply(rig->device, &registers, NULL));
    const AfePath *path = afe_chip_path(rig->chip, &registers);
    guint channel = afe_chip_pattern(rig->chip, &registers).channel[0][0];
    g_autoptr(AfeGenerator) generator = open_ok(rig);

    double codes[2];
    for (int i = 0; i < 2; i++) {
        double level_v = path->zero_v + path->polarity * (0.2 + 0.3 * i);
        apply_ok(generator, &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = level_v});
        codes[i] = mean_code(rig, channel);
    }
    g_assert_cmpfloat_with_epsilon(
        codes[1] - codes[0], 0.3 * afe_truth_codes_per_v(rig->device, &registers, channel), 4);
    g_assert_cmpint(rig->switch_ons, ==, 1);

    apply_ok(generator, &(AfeStimulus){.kind = AFE_STIMULUS_GROUNDED, .level_v = 99});
    InstrumentOutput output = instrument_output(rig->instrument);
    g_assert_true(output.on && output.shape == INSTRUMENT_DC);
    g_assert_cmpfloat_with_epsilon(output.level_v, path->zero_v, 1e-3);
}

/* Each signal touches an end of the range, so that mixing any two would leave it. */
static void test_stays_in_range(gconstpointer identity)
{
    g_auto(GStrv) chips = afe_chip_list();
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (GStrv id = chips; *id; id++) {
        g_autoptr(Rig) rig = rig_new(*id, "virtual", identity, PATIENT_MS);
        g_autoptr(AfeGenerator) generator = open_ok(rig);
        const AfeChip *chip = rig->chip;
        for (int i = 0; i < 25; i++) {
            AfeStimulus signal = {
                .kind = g_rand_int_range(random, AFE_STIMULUS_DC, AFE_STIMULUS_SENSOR)};
            signal.frequency_hz = signal.kind == AFE_STIMULUS_SINE ? 2e6 : 1e4;
            signal.amplitude_vpp =
                g_rand_double_range(random, 0.01, chip->input_max_v - chip->input_min_v);
            double swing_v = signal.kind == AFE_STIMULUS_DC ? 0 : signal.amplitude_vpp / 2;
            signal.level_v =
                g_rand_boolean(random) ? chip->input_min_v + swing_v : chip->input_max_v - swing_v;
            apply_ok(generator, &signal);
        }
        g_assert_cmpint(rig->overdrives, ==, 0);
        g_assert_cmpint(rig->switch_ons, >, 10);
    }
}

static void test_limits(gconstpointer identity)
{
    g_autoptr(Rig) rig = default_rig(identity);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    const AfeGeneratorInfo *info = afe_generator_info(generator);
    g_assert_cmpfloat(info->max_sine_hz, ==, 30e6);
    g_assert_cmpfloat(info->max_ramp_hz, ==, g_str_equal(identity, INSTRUMENT_RIGOL) ? 5e5 : 2e5);

    const struct {
        AfeStimulus stimulus;
        const char *words;
    } cases[] = {
        {{.kind = AFE_STIMULUS_RAMP, .level_v = 1, .amplitude_vpp = 1, .frequency_hz = 6e5}, "Hz"},
        {{.kind = AFE_STIMULUS_SINE, .level_v = 1, .amplitude_vpp = 1e-3, .frequency_hz = 1},
         "Vpp"},
        {{.kind = AFE_STIMULUS_DC, .level_v = 9}, "input range"},
        {{.kind = AFE_STIMULUS_DC, .level_v = 1, .only_inputs = 1}, "some inputs"},
        {{.kind = AFE_STIMULUS_SENSOR}, "sensor"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        apply_ok(generator, &sine);
        assert_refused(rig, generator, &cases[i].stimulus, cases[i].words);
    }
}

static void test_faults(gconstpointer identity)
{
    const char *sets_level = g_str_equal(identity, INSTRUMENT_RIGOL) ? "APPL:SIN" : "VOLT:OFFS";
    const struct {
        InstrumentFault fault;
        const char *at;
        const char *words;
    } cases[] = {
        {INSTRUMENT_REFUSES, sets_level, "-221,\"Settings conflict\""},
        {INSTRUMENT_REFUSES, "OUTP1 ON", "-221"},
        {INSTRUMENT_IGNORES, sets_level, "differs from the setting"},
        {INSTRUMENT_IGNORES, "OUTP1 ON", "differs from the setting"},
        {INSTRUMENT_IGNORES, "OUTP1 OFF", "differs from the setting"},
        {INSTRUMENT_BABBLES, "APPL?", "differs from the setting"},
        {INSTRUMENT_BABBLES, "ERR?", "refused"},
        {INSTRUMENT_FLOODS, "APPL?", "does not end"},
        {INSTRUMENT_HANGS_UP, "OUTP1 OFF", "broke"},
        {INSTRUMENT_HANGS_UP, sets_level, "broke"},
    };
    g_autoptr(Rig) rig = default_rig(identity);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        apply_ok(generator, &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = 0.1});
        instrument_plant_fault(rig->instrument, cases[i].fault, cases[i].at, 0);
        assert_refused(rig, generator, &sine, cases[i].words);
    }
}

/* Wherever the connection drops, in opening, applying or closing, the output ends up off. */
static void test_drop_at_every_line(gconstpointer identity)
{
    guint failures = 0;
    for (guint line = 1;; line++) {
        g_autoptr(Rig) rig = default_rig(identity);
        instrument_plant_fault(rig->instrument, INSTRUMENT_HANGS_UP, "", line);
        g_autoptr(GError) error = NULL;
        g_autoptr(AfeGenerator) generator = rig_open(rig, &error);
        if (!generator || !afe_generator_apply(generator, &sine, NULL, &error)) {
            assert_says(error, AFE_ERROR_GENERATOR, "broke");
            failures++;
        } else {
            g_assert_true(afe_generator_close(generator, NULL));
        }
        g_assert_false(instrument_output(rig->instrument).on);
        g_assert_cmpint(rig->overdrives, ==, 0);
        if (instrument_line_count(rig->instrument) <= line)
            break;
    }
    g_assert_cmpuint(failures, >, 20);
}

static void test_load_changed_by_hand(gconstpointer identity)
{
    g_autoptr(Rig) rig = default_rig(identity);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    apply_ok(generator, &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = 0.1});
    instrument_press(rig->instrument, "OUTP1:LOAD 50");
    AfeStimulus high = {.kind = AFE_STIMULUS_DC, .level_v = rig->chip->input_max_v};
    assert_refused(rig, generator, &high, "high impedance");
}

static void test_time_out(void)
{
    g_autoptr(Rig) rig = rig_new("xrd98l23", "virtual", INSTRUMENT_KEYSIGHT, IMPATIENT_MS);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    /* The second look at the error queue comes after the output went on. */
    instrument_plant_fault(rig->instrument, INSTRUMENT_IGNORES, "ERR?", 1);
    assert_refused(rig, generator, &sine, "did not answer “SYST:ERR?” within 1 s");
    g_assert_cmpint(rig->switch_ons, ==, 1);
}

static gpointer cancel_once_on(gpointer data)
{
    gpointer *pair = data;
    while (!instrument_output(pair[0]).on)
        g_usleep(1000);
    g_cancellable_cancel(pair[1]);
    return NULL;
}

static void test_cancel(void)
{
    g_autoptr(Rig) rig = default_rig(INSTRUMENT_KEYSIGHT);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    instrument_plant_fault(rig->instrument, INSTRUMENT_IGNORES, "ERR?", 1);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    gpointer pair[] = {rig->instrument, cancellable};
    GThread *thread = g_thread_new("cancel", cancel_once_on, pair);

    g_autoptr(GError) error = NULL;
    g_assert_false(afe_generator_apply(generator, &sine, cancellable, &error));
    g_thread_join(thread);
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_false(instrument_output(rig->instrument).on);
}

static void test_instrument_dies(void)
{
    g_autoptr(Rig) rig = default_rig(INSTRUMENT_RIGOL);
    g_autoptr(AfeGenerator) generator = open_ok(rig);
    apply_ok(generator, &sine);
    instrument_plant_fault(rig->instrument, INSTRUMENT_DIES, "", 0);

    g_autoptr(GError) error = NULL;
    g_assert_false(afe_generator_apply(generator, &sine, NULL, &error));
    assert_says(error, AFE_ERROR_GENERATOR, "broke");
    assert_says(error, AFE_ERROR_GENERATOR, "may still be on");
    g_clear_error(&error);
    g_assert_false(afe_generator_close(generator, &error));
    assert_says(error, AFE_ERROR_GENERATOR, "may still be on");
    g_clear_error(&error);
    g_assert_null(rig_open(rig, &error));
    assert_says(error, AFE_ERROR_GENERATOR, "Cannot reach");
}

static void test_identities(void)
{
    static const char *const known[] = {
        "KEYSIGHT TECHNOLOGIES,33511B,1,1", "Agilent Technologies,33521A,1,1",
        "RIGOL TECHNOLOGIES,DG4062 ,1,1",   "Rigol Technologies,DG812,1,1",
        "Rigol Technologies,DG2052,1,1",    "Rigol Technologies,DG992,1,1",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(known); i++) {
        g_autoptr(Rig) rig = default_rig(known[i]);
        afe_generator_free(open_ok(rig));
    }

    /* A power supply at a mistyped address must not be reset or switched. */
    static const char *const unknown[] = {"RIGOL TECHNOLOGIES,DP832,1,1",
                                          "Keysight Technologies,E36313A,335,1", "hello"};
    for (gsize i = 0; i < G_N_ELEMENTS(unknown); i++) {
        g_autoptr(Rig) rig = default_rig(unknown[i]);
        g_autoptr(GError) error = NULL;
        g_assert_null(rig_open(rig, &error));
        assert_says(error, AFE_ERROR_GENERATOR, unknown[i]);
        g_assert_cmpuint(instrument_line_count(rig->instrument), ==, 1);
    }
}

static void test_faulty_family_file(gconstpointer data)
{
    const char *const *edit = data;
    g_autoptr(Rig) rig = default_rig(INSTRUMENT_KEYSIGHT);
    rig_edit_family("keysight-33500", edit[0], edit[1]);
    g_autoptr(GError) error = NULL;
    g_assert_null(rig_open(rig, &error));
    assert_says(error, AFE_ERROR_INPUT, "keysight-33500.generator");
    assert_says(error, AFE_ERROR_INPUT, edit[2]);
}

static void test_family_without_square(void)
{
    g_autoptr(Rig) rig = default_rig(INSTRUMENT_KEYSIGHT);
    rig_edit_family("keysight-33500", "square =", "# square =");
    g_autoptr(AfeGenerator) generator = rig_open(rig, NULL);
    AfeStimulus square = {
        .kind = AFE_STIMULUS_SQUARE, .level_v = 1, .amplitude_vpp = 1, .frequency_hz = 1e3};
    assert_refused(rig, generator, &square, "no “square” command");
}

static void test_calibration(void)
{
    g_autoptr(Rig) rig = default_rig(INSTRUMENT_RIGOL);
    g_autoptr(AfeGenerator) generator = rig_open(rig, NULL);
    AfeCalibrationOptions options =
        afe_calibration_defaults(rig->chip, afe_device_registers(rig->device));
    options.white_v = 0.4;
    g_autoptr(AfeCalibration) result = afe_calibrate(rig->device, generator, &options, NULL, NULL);
    g_assert_true(result->reached);
    /* 222 of 256 codes, on a full scale of 1.87 V. */
    const AfeChannelCalibration *red = &result->channels[0];
    g_assert_cmpfloat_with_epsilon(
        afe_field_to_gain(red->channel->gain, &result->registers, red->gain_code, NULL),
        222.0 / 256 * 1.87 / 0.4, 0.4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {
        {"signals", test_signals},
        {"feeds-board", test_feeds_board},
        {"stays-in-range", test_stays_in_range},
        {"limits", test_limits},
        {"faults", test_faults},
        {"drop-at-every-line", test_drop_at_every_line},
        {"load-changed-by-hand", test_load_changed_by_hand},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(tests); i++) {
        g_autofree char *keysight = g_strconcat("/scpi/keysight/", tests[i].name, NULL);
        g_autofree char *rigol = g_strconcat("/scpi/rigol/", tests[i].name, NULL);
        g_test_add_data_func(keysight, INSTRUMENT_KEYSIGHT, tests[i].run);
        g_test_add_data_func(rigol, INSTRUMENT_RIGOL, tests[i].run);
    }
    g_test_add_func("/scpi/no-square", test_family_without_square);
    g_test_add_func("/scpi/calibration", test_calibration);
    g_test_add_func("/scpi/time-out", test_time_out);
    g_test_add_func("/scpi/cancel", test_cancel);
    g_test_add_func("/scpi/instrument-dies", test_instrument_dies);
    g_test_add_func("/scpi/identities", test_identities);

    static const char *const placeholder[] = {"\\{level_v\\}", "{volts}", "{volts}"};
    static const char *const misspelt[] = {"^settle_ms", "setle_ms", "setle_ms"};
    static const char *const no_off[] = {"^off =.*", "off =", "off"};
    g_test_add_data_func("/scpi/family/placeholder", placeholder, test_faulty_family_file);
    g_test_add_data_func("/scpi/family/misspelt", misspelt, test_faulty_family_file);
    g_test_add_data_func("/scpi/family/no-off", no_off, test_faulty_family_file);
    return scratch_home_run_tests();
}
