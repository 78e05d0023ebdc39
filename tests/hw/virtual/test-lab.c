/* The virtual lab's keys and the faults of order, measured from the samples by their definitions.
 */
#include "hw/instruments/generator.h"
#include "hw/virtual/truth.h"
#include "tests/scratch-home.h"

#include <complex.h>

#define PIXELS 65536
#define CYCLES 1021
/* The LM9820 under its Note 14: 12 bits at 6 MS/s, and mid-scale at 2.5 V. */
#define RATE_HZ 6e6
#define MIDDLE_V 2.5

static AfeDevice *open_board(const char *keys)
{
    g_autoptr(AfeChip) chip = afe_chip_load("lm9820", NULL);
    g_autofree char *name = g_strconcat("virtual:", keys, NULL);
    AfeDevice *device = afe_device_open(chip, &(AfeDeviceOptions){.name = name}, NULL, NULL);
    g_assert_nonnull(device);
    AfeRegisters registers = *afe_device_registers(device);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &registers);
    afe_settings_apply(chip->channels[0].select, &registers);
    g_assert_true(afe_device_apply(device, &registers, NULL));
    return device;
}

static AfeCapture *take(AfeDevice *device, AfeStimulusKind kind, double amplitude_vpp, gsize lines,
                        gsize pixels)
{
    afe_virtual_set_stimulus(device, &(AfeStimulus){.kind = kind,
                                                    .level_v = MIDDLE_V,
                                                    .amplitude_vpp = amplitude_vpp,
                                                    .frequency_hz = RATE_HZ * CYCLES / PIXELS});
    AfeCapture *capture =
        afe_device_capture(device, &(AfeCaptureRequest){lines, pixels, FALSE}, NULL, NULL);
    g_assert_nonnull(capture);
    return capture;
}

/* A code's centre, which takes the converter's own errors out. */
static double level(AfeDevice *device, guint code)
{
    const double *transitions = afe_truth_transitions(device, 0);
    return (transitions[code - 1] + transitions[code]) / 2;
}

static double complex harmonic(AfeDevice *device, const guint16 *samples, int order)
{
    double complex sum = 0;
    for (int i = 0; i < PIXELS; i++)
        sum += level(device, samples[i]) * cexp(-2 * I * G_PI * order * CYCLES * i / PIXELS);
    return 2 * sum / PIXELS;
}

static double line_mean(AfeDevice *device, const AfeCapture *capture, gsize line)
{
    double sum = 0;
    for (gsize i = 0; i < capture->pixels; i++)
        sum += level(device, capture->samples[line * capture->pixels + i]);
    return sum / (double)capture->pixels;
}

static void test_harmonics(void)
{
    g_autoptr(AfeDevice) device = open_board("h2=-50,h3=-62");
    g_autoptr(AfeCapture) capture = take(device, AFE_STIMULUS_SINE, 1.8, 1, PIXELS);
    double tone = cabs(harmonic(device, capture->samples, 1));
    g_assert_cmpfloat_with_epsilon(20 * log10(cabs(harmonic(device, capture->samples, 2)) / tone),
                                   -50, 0.1);
    g_assert_cmpfloat_with_epsilon(20 * log10(cabs(harmonic(device, capture->samples, 3)) / tone),
                                   -62, 0.2);

    /* 2x² − 1 ends 4/3 from its best-fit line. */
    g_autoptr(AfeDevice) second = open_board("h2=-50");
    g_autoptr(AfeCapture) bent = take(second, AFE_STIMULUS_SINE, 1.8, 1, 16);
    g_assert_cmpfloat_with_epsilon(
        afe_truth_bend_lsb(second, afe_device_registers(second), 0, NULL),
        tone * pow(10, -2.5) * 4 / 3, 0.1);
}

static void test_ratings(void)
{
    static const struct {
        const char *keys;
        double distortion_dbc, offset_error_v;
    } rows[] = {{"lab=ideal", -INFINITY, 0},
                {"h3=-70", -64, 0},
                {"lab=typical", -49, 0.002},
                {"h2=-80,lab=typical", -54, 0.002}};
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(AfeDevice) device = open_board(rows[i].keys);
        g_autoptr(AfeGenerator) generator =
            afe_generator_open(NULL, device, NULL, NULL, NULL, NULL);
        g_assert_cmpfloat(afe_generator_info(generator)->distortion_dbc, ==,
                          rows[i].distortion_dbc);
        g_assert_cmpfloat(afe_generator_info(generator)->offset_error_v, ==,
                          rows[i].offset_error_v);
    }
}

/* The tone must be found at the times that captures state, across a wait too. */
static void test_hum_and_clock(void)
{
    g_autoptr(AfeDevice) device = open_board("hum=3");
    double complex sum = 0;

    for (int burst = 0; burst < 4; burst++) {
        double before_s = afe_device_now_s(device);
        g_assert_true(afe_device_wait(device, 3600.004, NULL, NULL));
        g_autoptr(AfeCapture) capture = take(device, AFE_STIMULUS_DC, 0, 1000, 120);
        g_assert_cmpfloat_with_epsilon(capture->start_s, before_s + 3600.004, 0.002);
        double centre = 0;
        for (gsize line = 0; line < 1000; line++)
            centre += line_mean(device, capture, line) / 1000;
        for (gsize line = 0; line < 1000; line++)
            sum += (line_mean(device, capture, line) - centre) *
                   cexp(-2 * I * G_PI * 50 *
                        (capture->start_s + (double)line * capture->line_period_s));
    }
    /* The set-up's gain is 1. */
    g_assert_cmpfloat_with_epsilon(G_SQRT2 * cabs(sum) / 4000, 3, 0.1);

    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_false(afe_device_wait(device, 1, cancellable, NULL));
}

static void test_drift(void)
{
    g_autoptr(AfeDevice) device = open_board("drift=1000");
    g_autoptr(AfeCapture) capture = take(device, AFE_STIMULUS_SINE, 1.8, 18, PIXELS);
    double first = cabs(harmonic(device, capture->samples, 1));
    double last = cabs(harmonic(device, capture->samples + (gsize)17 * PIXELS, 1));
    g_assert_cmpfloat_with_epsilon((last / first - 1) * 1e6, 1000, 100);
}

static void test_same_part_in_every_lab(void)
{
    double worst_v = 0;
    for (int seed = 1; seed <= 12; seed++) {
        g_autofree char *keys = g_strdup_printf("seed=%d,lab=typical,hum=0", seed);
        g_autoptr(AfeDevice) typical = open_board(keys);
        *strchr(keys, ',') = '\0';
        g_autoptr(AfeDevice) ideal = open_board(keys);
        g_assert_cmpmem(afe_truth_transitions(ideal, 0), 4095 * sizeof(double),
                        afe_truth_transitions(typical, 0), 4095 * sizeof(double));
        g_autoptr(AfeCapture) exact = take(ideal, AFE_STIMULUS_DC, 0, 1, 4096);
        g_autoptr(AfeCapture) rough = take(typical, AFE_STIMULUS_DC, 0, 1, 4096);
        double error_v = (line_mean(ideal, exact, 0) - line_mean(typical, rough, 0)) /
                         afe_truth_codes_per_v(ideal, afe_device_registers(ideal), 0);
        const AfeLab *lab = afe_truth_lab(typical);
        g_assert_cmpfloat_with_epsilon(error_v, MIDDLE_V * lab->scale_error + lab->offset_v, 1e-4);
        worst_v = fmax(worst_v, fabs(error_v));
    }
    g_assert_cmpfloat(worst_v, >, 0.5 * (0.01 * MIDDLE_V + 0.002));
    g_assert_cmpfloat(worst_v, <, 0.01 * MIDDLE_V + 0.002);
}

/* One seed has the same noise and the same phases with and without these faults. */
static double *difference_from_sound(const char *fault, double **slopes)
{
    g_autofree char *keys = g_strconcat("noise=0,fault=", fault, NULL);
    g_autoptr(AfeDevice) sound = open_board("noise=0");
    g_autoptr(AfeDevice) faulty = open_board(keys);
    g_autoptr(AfeCapture) right = take(sound, AFE_STIMULUS_RAMP, 1.8, 1, PIXELS);
    g_autoptr(AfeCapture) wrong = take(faulty, AFE_STIMULUS_RAMP, 1.8, 1, PIXELS);
    double *errors = g_new0(double, PIXELS);
    *slopes = g_new0(double, PIXELS);
    for (int i = 1; i < PIXELS; i++) {
        errors[i] = wrong->samples[i] - right->samples[i];
        (*slopes)[i] = right->samples[i] - right->samples[i - 1];
    }
    return errors;
}

static void test_memory_faults(void)
{
    /* Five times the limits of 0.1 % and 1 %. One pole lags a ramp by lag / (1 − lag) samples. */
    double step = 2 * 1.8 * 2008 * CYCLES / PIXELS;
    const struct {
        const char *fault;
        double behind_lsb;
    } rows[] = {{"hysteresis", 5 * 4.096 / 2}, {"slow-settling", step * 0.05 / 0.95}};
    for (gsize row = 0; row < G_N_ELEMENTS(rows); row++) {
        g_autofree double *slopes = NULL;
        g_autofree double *errors = difference_from_sound(rows[row].fault, &slopes);
        double behind = 0;
        for (int i = 0; i < PIXELS; i++)
            behind -= errors[i] * copysign(1, slopes[i]) / PIXELS;
        g_assert_cmpfloat_with_epsilon(behind / rows[row].behind_lsb, 1, 0.05);
    }
}

static void test_code_faults(void)
{
    g_autofree double *slopes = NULL;
    g_autofree double *swaps = difference_from_sound("non-monotonic", &slopes);
    g_clear_pointer(&slopes, g_free);
    g_autofree double *sparkles = difference_from_sound("sparkle", &slopes);
    guint up = 0, down = 0, wild = 0;
    for (int i = 0; i < PIXELS; i++) {
        up += swaps[i] == 16;
        down += swaps[i] == -16;
        wild += fabs(sparkles[i]) >= 256;
    }
    /* Sixteen codes of a ramp over 3600, each way; and 2e-4 of the samples. */
    g_assert_cmpfloat_with_epsilon(up, PIXELS * 16 / 3600.0, 30);
    g_assert_cmpfloat_with_epsilon(down, PIXELS * 16 / 3600.0, 30);
    g_assert_cmpfloat_with_epsilon(wild, PIXELS * 2e-4, 10);
}

static void test_banding_and_bent_input(void)
{
    g_autoptr(AfeDevice) banded = open_board("fault=banding");
    g_autoptr(AfeCapture) lines = take(banded, AFE_STIMULUS_DC, 0, 1000, 64);
    double variance = 0;
    for (gsize line = 1; line < 1000; line++)
        variance += pow(line_mean(banded, lines, line) - line_mean(banded, lines, line - 1), 2);
    g_assert_cmpfloat_with_epsilon(sqrt(variance / 2 / 999), 5 * 4.096, 2);

    /* A parabola's middle lies 1.5 times as far from its chord as its ends from the best fit. */
    g_autoptr(AfeDevice) sound = open_board("fault=none");
    g_autoptr(AfeDevice) bent = open_board("fault=bent-input");
    g_autoptr(AfeCapture) right = take(sound, AFE_STIMULUS_DC, 0, 1, 4096);
    g_autoptr(AfeCapture) wrong = take(bent, AFE_STIMULUS_DC, 0, 1, 4096);
    double bow = fabs(line_mean(bent, wrong, 0) - line_mean(sound, right, 0)) / 1.5;
    g_assert_cmpfloat(bow, >, 6.8 + 2 * 2150 * pow(10, -49.0 / 20) * (4.0 / 3 + 8.0 / 5));
    g_assert_cmpfloat_with_epsilon(bow / fabs(afe_truth_flaws(bent)->input_bow_lsb), 1, 0.03);
}

static void test_noise_is_white_and_gaussian(void)
{
    enum {
        BLOCKS = 8192,
        COUNT = BLOCKS * AFE_BLOCK
    };
    static const int lags[] = {0, 1, 2, AFE_BLOCK / 2, AFE_BLOCK};
    g_autofree float *noise = g_new(float, COUNT);
    AfeRandom random = afe_random_new(1, 0);
    for (gsize block = 0; block < BLOCKS; block++)
        afe_random_fill_noise(&random, noise + block * AFE_BLOCK);
    for (gsize row = 0; row < G_N_ELEMENTS(lags); row++) {
        double sum = 0;
        for (int i = lags[row]; i < COUNT; i++)
            sum += (double)noise[i] * noise[i - lags[row]];
        g_assert_cmpfloat_with_epsilon(sum / COUNT, lags[row] == 0, 4 * sqrt(2.0 / COUNT));
    }
    for (int sigmas = -4; sigmas <= 4; sigmas++) {
        double expected = COUNT * erfc(abs(sigmas) / G_SQRT2) / 2;
        guint beyond = 0;
        for (int i = 0; i < COUNT; i++)
            beyond += sigmas < 0 ? noise[i] < (float)sigmas : noise[i] > (float)sigmas;
        g_assert_cmpfloat_with_epsilon(beyond, expected, 4 * sqrt(expected));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lab/harmonics", test_harmonics);
    g_test_add_func("/lab/ratings", test_ratings);
    g_test_add_func("/lab/hum-and-clock", test_hum_and_clock);
    g_test_add_func("/lab/drift", test_drift);
    g_test_add_func("/lab/same-part-in-every-lab", test_same_part_in_every_lab);
    g_test_add_func("/lab/memory-faults", test_memory_faults);
    g_test_add_func("/lab/code-faults", test_code_faults);
    g_test_add_func("/lab/banding-and-bent-input", test_banding_and_bent_input);
    g_test_add_func("/lab/noise-is-white-and-gaussian", test_noise_is_white_and_gaussian);
    return scratch_home_run_tests();
}
