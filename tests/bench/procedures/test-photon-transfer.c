/* The plan "sensor" on virtual sensors, against their true electrons. */
#include "analysis/core/fit.h"
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "hw/virtual/virtual.h"
#include "tests/scratch-home.h"

static AfeDevice *open_pair(const char *chip_id, const char *sensor, const char *keys)
{
    g_autoptr(AfeChip) chip = load_chip(chip_id, NULL);
    g_autofree char *name = g_strconcat("virtual:", keys, NULL);
    g_autoptr(GError) error = NULL;
    AfeDevice *device = afe_device_open(
        chip, &(AfeDeviceOptions){.name = name, .sensor_name = sensor}, NULL, &error);
    g_assert_no_error(error);
    return device;
}

static AfeRun *run_sensor_plan(AfeDevice *device, const AfeRunOptions *options)
{
    g_autoptr(AfePlan) plan = shipped_plan("sensor");
    return run_plan(device, plan, options);
}

/* Puts the device as the run says that it was for the channel's DSNU. */
static void set_as_measured(AfeDevice *device, const AfeRun *run, const char *channel)
{
    AfeRegisters registers = *afe_device_registers(device);
    for (guint i = 0; i < run->registers->len; i++) {
        const AfeRunRegister *reg = run->registers->pdata[i];
        if (reg->test)
            registers.value[reg->address] = (guint16)reg->value;
    }
    afe_settings_apply(afe_chip_channel(afe_device_chip(device), channel)->select, &registers);
    g_assert_true(afe_device_apply(device, &registers, NULL));
    const AfeMeasurement *dsnu = measured(run, "dsnu", channel);
    if (dsnu->verdict != AFE_VERDICT_INCONCLUSIVE)
        g_assert_true(afe_device_set_exposure(
            device, g_ascii_strtod(strpbrk(dsnu->note, "0123456789"), NULL) / 1e3, NULL));
}

/* The mean at which 0.15 % of the pixels, 2.968 deviations above it, reach the full well. */
static double true_capacity(const AfePixelModel *model, double dark_e)
{
    double mean = model->full_well_e;
    for (int i = 0; i < 20; i++)
        mean = model->full_well_e - dark_e - 2.968 * sqrt(mean + pow(model->prnu * mean, 2));
    return mean;
}

static double mean_code(const double *transitions, guint bits, double level, double spread)
{
    double sum = 0;
    for (guint k = 0; k + 1 < 1U << bits; k++)
        sum += afe_normal_share((level - transitions[k]) / spread);
    return sum;
}

/* The virtual sensor is linear, so the error is the converter's, at the levels of the steps. */
static double true_linearity_error(AfeDevice *device, const AfeCurve *steps, guint channel)
{
    AfeChainTruth truth = afe_truth_chain(device, channel);
    afe_virtual_set_stimulus(device, &(AfeStimulus){.kind = AFE_STIMULUS_SENSOR});
    g_autoptr(AfeCapture) dark =
        afe_device_capture(device, &(AfeCaptureRequest){1, 0, TRUE}, NULL, NULL);
    AfePixelSpan active = dark->readout.map.active;
    g_autofree guint16 *own = g_new(guint16, dark->pixels);
    gsize count = afe_pattern_extract(&dark->pattern, 0, channel, active.first,
                                      dark->samples + active.first, active.end - active.first, own);
    double black = 0.5, floor = truth.system_gain * hypot(truth.read_noise_e, truth.dsnu_e);
    for (gsize i = 0; i < count; i++)
        black += own[i] / (double)count;

    const double *transitions = afe_truth_transitions(device, channel);
    double zero = mean_code(transitions, dark->chip->bits, black, floor);
    g_autofree double *inverse = g_new(double, steps->length),
                      *ratio = g_new(double, steps->length);
    for (gsize i = 0; i < steps->length; i++) {
        double x = steps->x[i];
        double spread = sqrt(floor * floor + truth.system_gain * x + pow(truth.prnu * x, 2));
        inverse[i] = 1 / x;
        ratio[i] = (mean_code(transitions, dark->chip->bits, black + x, spread) - zero) / x;
    }
    /* S = a + bH with the weights 1/H² is S/H = b + a/H with none. */
    AfeLineFit fit = afe_fit_line(inverse, ratio, NULL, steps->length);
    double sum = 0;
    for (gsize i = 0; i < steps->length; i++)
        sum += fabs(ratio[i] / afe_fit_at(&fit, inverse[i]).value - 1);
    return 100 * sum / (double)steps->length;
}

static void check_figure(const AfeRun *run, const char *name, const char *channel, double truth,
                         double within)
{
    const AfeMeasurement *figure = measured(run, name, channel);
    g_test_message("%s: %g ± %g, truly %g", name, figure->value, figure->uncertainty, truth);
    g_assert_cmpint(figure->verdict, !=, AFE_VERDICT_INCONCLUSIVE);
    g_assert_cmpfloat_with_epsilon(figure->value / truth, 1, within);
}

static void check_channel(AfeDevice *device, const AfeRun *run, const char *name)
{
    set_as_measured(device, run, name);
    guint channel = afe_chip_channel(afe_device_chip(device), name)->index;
    AfeChainTruth truth = afe_truth_chain(device, channel);
    check_figure(run, "system_gain", name, truth.system_gain, 0.02);
    check_figure(run, "read_noise", name, truth.read_noise_e, 0.05);
    check_figure(run, "dsnu", name, truth.dsnu_e, 0.05);
    check_figure(run, "prnu", name, 100 * truth.prnu, 0.05);
}

static void check_pair(const char *chip, const char *sensor, const char *keys, gboolean cds)
{
    g_autoptr(AfeDevice) device = open_pair(chip, sensor, keys);
    AfeRegisters before = *afe_device_registers(device);
    g_autoptr(AfeRun) run = run_sensor_plan(device, NULL);
    check_verdict(run, AFE_VERDICT_PASS);
    g_assert_cmpmem(&before, sizeof before, afe_device_registers(device), sizeof before);
    g_assert_cmpfloat(afe_device_sensor_settings(device).exposure_s, ==, 0);
    const char *channel = measured(run, "system_gain", NULL)->channel;
    check_contains(measured(run, "system_gain", NULL)->note, cds ? "with CDS" : "without CDS");
    check_channel(device, run, channel);

    const AfePixelModel *model = afe_truth_pixel_model(device);
    AfeChainTruth truth = afe_truth_chain(device, 0);
    double capacity =
        true_capacity(model, 2 * afe_device_readout(device).exposure_s * model->dark_e_per_s);
    check_figure(run, "saturation_capacity", channel, capacity, 0.05);
    double floor = sqrt(pow(truth.read_noise_e, 2) + pow(truth.system_gain, -2) / 12 + 0.25) + 0.5;
    g_assert_cmpfloat_with_epsilon(measured(run, "dynamic_range", channel)->value,
                                   20 * log10(capacity / floor), 20 * log10(1.05));
    const AfeMeasurement *error = measured(run, "linearity_error", channel);
    double true_error =
        true_linearity_error(device, afe_run_find_curve(run, "linearity_error", channel), 0);
    g_test_message("LE %s %s %s: %g ± %g, truly %g", chip, sensor, keys, error->value,
                   error->uncertainty, true_error);
    g_assert_cmpfloat_with_epsilon(error->value, true_error,
                                   fmax(0.05 * true_error, error->uncertainty));
}

static void test_figures(gconstpointer keys)
{
    check_pair("lm9820", "tcd1304", keys, FALSE);
    check_pair("lm9810", "ilx511", keys, TRUE);
    check_pair("lm98503", "ilx511", keys, TRUE);
    check_pair("lm9820", "s11639", keys, FALSE);
    check_pair("wm8196", "cis", keys, FALSE);
}

static void check_doubted(const AfeRun *run, const char *name, const char *cause)
{
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    g_assert_cmpint(measured(run, name, NULL)->verdict, ==, AFE_VERDICT_INCONCLUSIVE);
    check_contains(measured(run, name, NULL)->note, cause);
}

/* The sensor swings 2.5 V, and the chip takes 2.1 V. */
static void test_converter_clips(void)
{
    g_autoptr(AfeDevice) device = open_pair("lm9820", "tcd2905d", "lab=typical");
    g_autoptr(AfeRun) run = run_sensor_plan(device, NULL);
    check_doubted(run, "saturation_capacity", "converter clips");
    check_doubted(run, "dynamic_range", "converter clips");
    for (const char *const *name = (const char *const[]){"red", "green", "blue", NULL}; *name;
         name++)
        check_channel(device, run, *name);
}

static void test_misleading(void)
{
    static const char *const cases[][4] = {
        {"lm9820", "tcd1304", "flicker=2", "flickers"},
        {"lm98503", "ilx511", "flicker=5,lab=typical", "flickers"},
        {"lm9820", "tcd1304", "fault=slow-settling", "Neighbouring pixels"},
        {"xrd98l23", "ilx511", "seed=5", "under one code"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_pair(cases[i][0], cases[i][1], cases[i][2]);
        g_autoptr(AfeRun) run = run_sensor_plan(device, NULL);
        check_doubted(run, "system_gain", cases[i][3]);
    }
    g_autoptr(AfeDevice) bare = open_pair("lm9820", NULL, "seed=1");
    g_autoptr(AfeRun) run = run_sensor_plan(bare, NULL);
    check_doubted(run, "system_gain", "--sensor");
}

typedef struct {
    AfeDevice *device;
    double light;  /* at the first instruction to light the sensor */
    gboolean dims; /* the lamp can be set as later ones say */
    double first_percent;
    guint prompts;
} Operator;

static gboolean obey(const char *instruction, gpointer data, G_GNUC_UNUSED GError **error)
{
    Operator *person = data;
    AfeStimulus stimulus = {.kind = AFE_STIMULUS_SENSOR};
    if (g_str_has_prefix(instruction, "Light")) {
        const char *number = strpbrk(instruction, "0123456789");
        double percent = number ? g_ascii_strtod(number, NULL) : 100;
        person->first_percent = person->first_percent > 0 ? person->first_percent : percent;
        stimulus.light = person->light * (person->dims ? percent / person->first_percent : 1);
    }
    person->prompts++;
    afe_virtual_set_stimulus(person->device, &stimulus);
    return TRUE;
}

static void test_operator(void)
{
    static const struct {
        Operator person;
        guint most_prompts;
        const char *cause;
    } cases[] = {
        {{.light = 0.1}, 3, NULL},
        {{.light = 30, .dims = TRUE}, 6, NULL},
        {{.light = 0.002, .dims = TRUE}, 5, NULL},
        {{.light = 0.005}, 7, "never saturates"},
        {{.light = 0}, 7, "no brighter"},
        {{.light = 30}, 7, "less light"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_pair("lm9820", "ilx511", "lab=typical");
        Operator person = cases[i].person;
        person.device = device;
        AfeRunOptions options = {.generator = "manual",
                                 .prompt = obey,
                                 .user_data = &person,
                                 .labels = {.temperature_c = NAN, .supply_v = NAN}};
        g_autoptr(AfeRun) run = run_sensor_plan(device, &options);
        g_assert_cmpuint(person.prompts, <=, cases[i].most_prompts);
        if (cases[i].cause) {
            check_doubted(run, "saturation_capacity", cases[i].cause);
        } else {
            check_verdict(run, AFE_VERDICT_PASS);
            check_channel(device, run, "red");
        }
    }
}

static void warm_up(G_GNUC_UNUSED double fraction, G_GNUC_UNUSED const char *activity,
                    gpointer device)
{
    AfeStimulus stimulus = afe_virtual_get_stimulus(device);
    stimulus.light *= 1.0003;
    afe_virtual_set_stimulus(device, &stimulus);
}

static void test_drift(void)
{
    g_autoptr(AfeDevice) device = open_pair("lm9820", "ilx511", "seed=1");
    AfeRunOptions options = {.progress = warm_up,
                             .user_data = device,
                             .labels = {.temperature_c = NAN, .supply_v = NAN}};
    g_autoptr(AfeRun) run = run_sensor_plan(device, &options);
    check_doubted(run, "system_gain", "drifted");
}

static void test_own_gain(void)
{
    g_autoptr(AfeDevice) device = open_pair("lm9820", "ilx511", "seed=2");
    g_autoptr(AfePlan) plan =
        make_plan("[test photon-transfer]\nset=red_gain=2;sampling=single\nsuffix=none\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    check_contains(measured(run, "system_gain", NULL)->note, "without CDS");
    check_channel(device, run, "red");
    const AfeChannel *red = afe_device_chip(device)->channels;
    g_assert_cmpuint(afe_field_get(red->gain, afe_device_registers(device)), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/photon-transfer/figures/ideal", "seed=1", test_figures);
    g_test_add_data_func("/photon-transfer/figures/typical", "seed=2,lab=typical", test_figures);
    g_test_add_func("/photon-transfer/converter-clips", test_converter_clips);
    g_test_add_func("/photon-transfer/misleading", test_misleading);
    g_test_add_func("/photon-transfer/operator", test_operator);
    g_test_add_func("/photon-transfer/drift", test_drift);
    g_test_add_func("/photon-transfer/own-gain", test_own_gain);
    return scratch_home_run_tests();
}
