/* Runs one analysis on the 16-bit samples of standard input, and prints what it reports, one
 * tab-separated line a fact. The Python tests make the samples and know the truth. */
#include "analysis/measurements.h"
#include "analysis/noise/report.h"
#include "analysis/order/lag.h"
#include "analysis/order/order.h"

#include <stdio.h>

static const char *const problems[] = {
    "none",       "too-few",     "dead",    "clipped",  "misses-rail", "locked",
    "few-cycles", "wrong-shape", "no-tone", "bad-tone", "unsteady",    "bad-shift",
};

static int bits = 10, chunk = 10007, record, pixels, length = AFE_SPECTRUM_LENGTH;
static gboolean end_point, as_counts;
static double frequency = NAN;
static char *settings;

static const GOptionEntry entries[] = {
    {"bits", 0, 0, G_OPTION_ARG_INT, &bits, "Resolution", "N"},
    {"chunk", 0, 0, G_OPTION_ARG_INT, &chunk, "Samples a call", "N"},
    {"record", 0, 0, G_OPTION_ARG_INT, &record, "Samples a record or level", "N"},
    {"pixels", 0, 0, G_OPTION_ARG_INT, &pixels, "Samples a line", "N"},
    {"length", 0, 0, G_OPTION_ARG_INT, &length, "Samples a transform", "N"},
    {"end-point", 0, 0, G_OPTION_ARG_INT, &end_point, "INL from the end points", "1"},
    {"as-counts", 0, 0, G_OPTION_ARG_INT, &as_counts, "Feed a ready-made histogram", "1"},
    {"frequency", 0, 0, G_OPTION_ARG_DOUBLE, &frequency, "The sample rate", "F"},
    {"settings", 0, 0, G_OPTION_ARG_STRING, &settings, "Each level's setting", "A,B"},
    {0},
};

typedef struct {
    const guint16 *samples;
    gsize count;
    gsize done;
    gsize size; /* of the chunk at `samples` */
    gboolean ends_record;
} Input;

static gboolean next_chunk(Input *input)
{
    input->samples += input->size;
    input->done += input->size;
    input->size = MIN(input->count - input->done, (gsize)chunk);
    if (record > 0) {
        gsize left = record - input->done % record;
        input->size = MIN(input->size, left);
        input->ends_record = input->size == left;
    }
    return input->size > 0;
}

static AfeHistogram *count_all(Input *input)
{
    AfeHistogram *histogram = afe_histogram_new(bits);
    while (next_chunk(input))
        afe_histogram_add(histogram, input->samples, input->size);
    return histogram;
}

static AfeProblem probe_density(Input *input, AfeDensityShape shape, AfeRun *run)
{
    g_autoptr(AfeDensity) density = afe_density_new(bits, shape);
    if (as_counts) {
        g_autoptr(AfeHistogram) histogram = count_all(input);
        afe_density_add_counts(density, afe_histogram_counts(histogram));
    }
    while (next_chunk(input)) {
        afe_density_add(density, input->samples, input->size);
        if (input->ends_record)
            afe_density_next_record(density);
    }
    g_autoptr(AfeLinearity) linearity =
        afe_density_analyse(density, end_point ? AFE_INL_END_POINT : AFE_INL_BEST_FIT);
    afe_run_add_summary(run, NULL, &linearity->summary);
    afe_run_add_linearity(run, NULL, linearity);
    afe_run_add_measurement(run, "needed", NULL,
                            (double)afe_density_samples_needed(bits, shape, 0.2), 0);
    return linearity->problem;
}

static AfeProblem probe_noise(Input *input, AfeRun *run)
{
    g_autoptr(AfeNoise) noise = afe_noise_new(bits, pixels);
    if (as_counts) {
        g_autoptr(AfeHistogram) histogram = count_all(input);
        afe_noise_add_counts(noise, afe_histogram_counts(histogram));
    }
    while (next_chunk(input))
        afe_noise_add(noise, input->samples, input->size);
    g_autoptr(AfeNoiseResult) result = afe_noise_analyse(noise);
    afe_run_add_noise(run, NULL, (AfeNoiseReadings){result, NULL});
    return result->problem;
}

static AfeProblem probe_subcode(Input *input, AfeRun *run)
{
    g_auto(GStrv) setting = g_strsplit(settings ? settings : "", ",", -1);
    g_autoptr(AfeNoise) first = afe_noise_new(bits, 0);
    g_autoptr(AfeSubcode) subcode = afe_subcode_new(bits);
    g_autoptr(AfeHistogram) histogram = afe_histogram_new(bits);
    for (guint level = 0; next_chunk(input);) {
        afe_histogram_add(histogram, input->samples, input->size);
        if (level == 0)
            afe_noise_add(first, input->samples, input->size);
        if (!input->ends_record)
            continue;
        afe_subcode_add_level(subcode, histogram,
                              settings ? g_ascii_strtod(setting[level], NULL) : NAN, NAN);
        afe_histogram_clear(histogram);
        level++;
    }
    g_autoptr(AfeNoiseResult) noise = afe_noise_analyse(first);
    g_autoptr(AfeSubcodeResult) result = afe_subcode_analyse(subcode);
    afe_run_add_noise(run, NULL, (AfeNoiseReadings){noise, result});
    return result->problem;
}

static AfeProblem probe_spectrum(Input *input, AfeRun *run)
{
    g_autoptr(AfeSpectrum) spectrum = afe_spectrum_new(bits, length);
    while (next_chunk(input)) {
        afe_spectrum_add(spectrum, input->samples, input->size);
        if (input->ends_record)
            afe_spectrum_next_record(spectrum);
    }
    g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(spectrum);
    afe_run_add_dynamics(run, NULL, dynamics, frequency);
    return dynamics->problem;
}

static AfeProblem probe_order(Input *input, gboolean ramp, AfeRun *run)
{
    g_autoptr(AfeOrder) order = afe_order_new(bits, ramp);
    while (next_chunk(input)) {
        afe_order_add(order, input->samples, input->size);
        if (input->ends_record)
            afe_order_next_record(order);
    }
    g_autoptr(AfeOrderResult) result = afe_order_analyse(order);
    afe_run_add_order(run, NULL, result);
    return AFE_PROBLEM_NONE;
}

static AfeProblem probe_lag(Input *input, AfeRun *run)
{
    g_autoptr(AfeLag) lag = afe_lag_new(bits);
    while (next_chunk(input)) {
        afe_lag_add(lag, input->samples, input->size);
        if (input->ends_record)
            afe_lag_next_record(lag);
    }
    afe_run_add_lag(run, NULL, lag);
    return AFE_PROBLEM_NONE;
}

static AfeProblem probe(const char *test, Input *input, AfeRun *run)
{
    if (g_str_equal(test, "noise"))
        return probe_noise(input, run);
    if (g_str_equal(test, "subcode"))
        return probe_subcode(input, run);
    if (g_str_has_prefix(test, "order-"))
        return probe_order(input, g_str_equal(test, "order-ramp"), run);
    if (g_str_equal(test, "lag"))
        return probe_lag(input, run);
    if (g_str_equal(test, "spectrum"))
        return probe_spectrum(input, run);
    return probe_density(input, g_str_equal(test, "sine") ? AFE_DENSITY_SINE : AFE_DENSITY_RAMP,
                         run);
}

/* In Base64, since tens of thousands of decimal numbers would take longer than the analysis. */
static void print_values(const double *values, gsize count)
{
    g_autofree char *text = g_base64_encode((const guchar *)values, count * sizeof(double));
    printf("\t%s", text);
}

static void print_run(const AfeRun *run)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *m = run->measurements->pdata[i];
        printf("figure\t%s\t%.17g\t%.17g\t%s\t%s\n", m->name, m->value, m->uncertainty,
               afe_verdict_name(m->verdict), m->note ? m->note : "");
    }
    for (guint i = 0; i < run->curves->len; i++) {
        const AfeCurve *curve = run->curves->pdata[i];
        printf("curve\t%s", curve->name);
        print_values(curve->x, curve->length);
        print_values(curve->y, curve->length);
        for (guint k = 0; k < curve->marks->len; k++) {
            const AfeMark *mark = &g_array_index(curve->marks, AfeMark, k);
            printf("\t%s %.17g %.17g", mark->label, mark->x, mark->y);
        }
        printf("\n");
    }
}

int main(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new("TEST");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, NULL) || argc != 2)
        return 2;

    g_autoptr(GArray) samples = g_array_sized_new(FALSE, FALSE, sizeof(guint16), 1);
    static guint16 buffer[32768];
    for (gsize count; (count = fread(buffer, sizeof(guint16), G_N_ELEMENTS(buffer), stdin)) > 0;)
        g_array_append_vals(samples, buffer, (guint)count);

    g_autoptr(AfeRun) run = afe_run_new();
    Input input = {.samples = &g_array_index(samples, guint16, 0), .count = samples->len};
    printf("problem\t%s\n", problems[probe(argv[1], &input, run)]);
    for (guint i = 0; i < run->warnings->len; i++)
        printf("warning\t%s\n", (const char *)run->warnings->pdata[i]);
    print_run(run);
    return 0;
}
