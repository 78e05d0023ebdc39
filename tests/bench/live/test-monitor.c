#include "analysis/spectrum/spectrum.h"
#include "bench/live/monitor.h"

#include "tests/scratch-home.h"

#include <math.h>

#define PIXELS 3072

typedef struct {
    AfeChip *chip;
    AfeRegisters registers;
    AfeMonitor *monitor;
    AfeMonitorOptions options;
    AfeLiveReading *reading;
} Bench;

/* An XRD98L23 that takes red, green and blue in turn. */
static void set_up(Bench *bench, gconstpointer view)
{
    bench->chip = afe_chip_load("xrd98l23", NULL);
    bench->registers = afe_chip_defaults(bench->chip);
    bench->monitor = afe_monitor_new();
    bench->options = (AfeMonitorOptions){.view = GPOINTER_TO_INT(view),
                                         .span = {0, PIXELS},
                                         .average = 1,
                                         .cursors = {NAN, NAN},
                                         .waterfall_view = {{0, PIXELS}, 100, 0, FALSE}};
}

static void tear_down(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    afe_live_reading_free(bench->reading);
    afe_monitor_free(bench->monitor);
    afe_chip_unref(bench->chip);
}

/* Red is `level`, green 10 more and blue 20 more. */
static AfeFrame *flat(Bench *bench, guint level)
{
    g_autoptr(AfeCapture) capture = afe_capture_new(bench->chip, &bench->registers, 1, PIXELS);
    capture->pattern = (AfePattern){.n_lines = 1, .n_pixels = {3}, .channel = {{0, 1, 2}}};
    capture->sample_rate_hz = 3e6;
    for (gsize i = 0; i < PIXELS; i++)
        capture->samples[i] = (guint16)(level + i % 3 * 10);
    return afe_frame_new_for_capture(capture, TRUE);
}

static void read_frame(Bench *bench, AfeFrame *frame)
{
    g_clear_pointer(&bench->reading, afe_live_reading_free);
    bench->reading = afe_monitor_read(bench->monitor, frame, &bench->options);
}

static void read_flat(Bench *bench, guint level)
{
    g_autoptr(AfeFrame) frame = flat(bench, level);
    read_frame(bench, frame);
}

static void read_again(Bench *bench)
{
    g_autoptr(AfeFrame) frame = afe_frame_ref(bench->reading->frame);
    read_frame(bench, frame);
}

static const AfeSeries *series(Bench *bench, const char *label)
{
    for (guint i = 0; i < bench->reading->plot->series->len; i++) {
        const AfeSeries *item = bench->reading->plot->series->pdata[i];
        if (g_str_equal(item->label, label))
            return item;
    }
    return NULL;
}

#define assert_figure(channel, figure, value, tolerance)                                           \
    g_assert_cmpfloat_with_epsilon(bench->reading->figures[channel][AFE_FIGURE_##figure], value,   \
                                   tolerance)

static void test_figures(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    g_autoptr(AfeFrame) frame = flat(bench, 100);
    /* Green has pixels 1, 4, 7 and 10 in the span, and clips at 10 and beyond it. */
    frame->samples[4] = 120;
    frame->samples[10] = frame->samples[13] = 255;
    bench->options.span = (AfePixelSpan){1, 13};
    bench->options.cursors[0] = 5;
    bench->options.cursors[1] = 9;
    bench->options.hidden = 1 << 2;
    read_frame(bench, frame);

    assert_figure(1, SAMPLES, 4, 1e-9);
    assert_figure(1, MEAN, 148.75, 1e-9);
    assert_figure(1, RMS, sqrt((2 * 38.75 * 38.75 + 28.75 * 28.75 + 106.25 * 106.25) / 3), 1e-9);
    assert_figure(1, PEAK_TO_PEAK, 145, 1e-9);
    assert_figure(1, CLIPPED, 1, 1e-9);
    assert_figure(1, CURSOR_A, 120, 1e-9);
    assert_figure(1, CURSOR_DIFFERENCE, 135, 1e-9);
    assert_figure(0, RMS, 0, 1e-9);
    g_assert_true(isnan(bench->reading->figures[2][AFE_FIGURE_MEAN]));
    g_assert_null(series(bench, "Blue"));
    g_assert_cmpfloat(series(bench, "Green")->x[1], ==, 4);
    g_assert_cmpuint(series(bench, "clipped")->length, ==, 2);

    bench->options.span = (AfePixelSpan){0, 0};
    read_again(bench);
    g_assert_true(isnan(bench->reading->figures[0][AFE_FIGURE_MEAN]));
}

static void test_average(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    bench->options.average = 4;
    for (guint level = 10; level <= 40; level += 10) {
        read_flat(bench, level);
        read_again(bench);
    }
    assert_figure(0, MEAN, 25, 1e-9);
    read_flat(bench, 65);
    assert_figure(0, MEAN, 25 * 0.75 + 65 * 0.25, 1e-9);
    g_assert_cmpuint(bench->reading->averaged, ==, 4);

    afe_field_set(bench->chip->channels[0].gain, &bench->registers, 9);
    read_flat(bench, 200);
    assert_figure(0, MEAN, 200, 1e-9);
    g_assert_cmpuint(bench->reading->averaged, ==, 1);
}

static void test_hold_and_reference(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    read_flat(bench, 5);
    bench->options.hold = bench->options.reference = TRUE;
    read_flat(bench, 50);
    read_flat(bench, 30);
    read_flat(bench, 70);
    read_flat(bench, 60);
    g_assert_cmpfloat(series(bench, "Green min")->y[7], ==, 40);
    g_assert_cmpfloat(series(bench, "Green max")->y[7], ==, 80);

    afe_field_set(bench->chip->channels[0].gain, &bench->registers, 9);
    read_flat(bench, 100);
    g_assert_cmpfloat(series(bench, "Green min")->y[7], ==, 110);
    g_assert_cmpfloat(series(bench, "Green reference")->y[7], ==, 60);
}

static void test_waterfall(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    bench->options.waterfall = TRUE;
    for (guint i = 0; i < 450; i++)
        read_flat(bench, i % 2 ? 102 : 100);
    const AfeImage *image = bench->reading->waterfall;
    g_assert_cmpfloat(image->black_lsb, ==, 110);
    g_assert_cmpfloat(image->white_lsb, ==, 112);
    g_assert_cmpuint(image->columns, <=, 100);
    /* The newest line is on top, and the channels' different levels make no stripes. */
    for (gsize i = 0; i < image->rows * image->columns; i++)
        g_assert_cmphex(image->rgb[i], ==, i / image->columns % 2 ? 0 : 0xffffff);

    /* Lines 1 LSB above and below their mean have an rms of 1, and the scale reaches 3 rms. */
    bench->options.waterfall_view = (AfeWaterfallView){{30, 36}, 100, 0, TRUE};
    read_again(bench);
    image = bench->reading->waterfall;
    g_assert_cmpuint(image->columns, ==, 6);
    g_assert_cmpfloat(image->x_min, ==, 29.5);
    g_assert_cmpfloat_with_epsilon(image->white_lsb, 3, 1e-6);
    g_assert_cmpuint(image->rgb[5] & 0xff, ==, 255 * 4 / 6);
}

static void test_file(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    g_autoptr(AfeFrame) frame = afe_frame_new(12, 5, 8);
    for (gsize i = 0; i < 40; i++)
        frame->samples[i] = (guint16)(100 + i - i % 8);
    bench->options.still = bench->options.hold = TRUE;
    bench->options.line = 2;
    read_frame(bench, frame);
    assert_figure(0, MEAN, 116, 1e-9);
    g_assert_cmpfloat(series(bench, "Samples max")->y[0], ==, 132);

    bench->options.average = 16;
    read_again(bench);
    assert_figure(0, MEAN, 124, 1e-9);
    g_assert_cmpuint(bench->reading->averaged, ==, 3);

    bench->options.view = AFE_LIVE_VIEW_HISTOGRAM;
    read_again(bench);
    assert_figure(0, SAMPLES, 40, 1e-9);
}

static void test_histogram(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    bench->options.accumulate = TRUE;
    read_flat(bench, 50);
    read_again(bench);
    read_flat(bench, 52);
    assert_figure(2, SAMPLES, 2048, 1e-9);
    assert_figure(2, MEAN, 71, 1e-9);
    const AfeSeries *blue = series(bench, "Blue");
    g_assert_cmpmem(blue->x, blue->length * sizeof(double), ((double[]){69, 70, 71, 72, 73}),
                    5 * sizeof(double));
    g_assert_cmpmem(blue->y, blue->length * sizeof(double), ((double[]){0, 1024, 0, 1024, 0}),
                    5 * sizeof(double));

    bench->options.span.first = 72;
    read_again(bench);
    assert_figure(2, SAMPLES, 1000, 1e-9);
    bench->options.accumulate = FALSE;
    read_flat(bench, 0);
    assert_figure(0, SAMPLES, 1000, 1e-9);
    assert_figure(0, CLIPPED, 1000, 1e-9);
}

static void test_spectrum(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    g_autoptr(AfeFrame) frame = flat(bench, 0);
    for (gsize i = 0; i < PIXELS; i++) {
        double phase = 2 * G_PI * 71113 * (double)i / 3e6;
        frame->samples[i] = (guint16)lround(128 + 100 * sin(phase) + 3.162 * sin(2 * phase));
    }
    read_frame(bench, frame);
    assert_figure(1, TONE_HZ, 71113, 50);
    assert_figure(1, TONE_DBFS, 20 * log10(100.0 / 128), 0.1);
    assert_figure(1, THD_DB, -30, 0.3);
    g_assert_cmphex(series(bench, "Blue")->colour, ==, frame->channels[2].colour);
    g_assert_cmpuint(bench->reading->plot->marks->len, ==, 1 + AFE_SPECTRUM_HARMONICS);

    read_flat(bench, 100);
    g_assert_true(isnan(bench->reading->figures[1][AFE_FIGURE_SNR_DB]));
    g_assert_nonnull(bench->reading->note);
}

/* One line for each frame of a 60 Hz screen, which folds 50 Hz to 10 Hz. Red has the hum. */
static void test_noise(Bench *bench, gconstpointer view G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int line = 0; line < 150; line++) {
        g_autoptr(AfeFrame) frame = flat(bench, 100);
        double time_s = 5000 + line / 60.0 + g_rand_double_range(random, 0, 2e-4);
        frame->capture->start_s = time_s;
        frame->capture->line_period_s = 0;
        for (gsize i = 0; i < PIXELS; i++) {
            double hum = i % 3 == 0 ? 3 * G_SQRT2 * sin(2 * G_PI * 50 * time_s) : 0;
            frame->samples[i] += (guint16)lround(10 + hum + g_rand_double_range(random, -3, 3));
        }
        read_frame(bench, frame);
        if (line == 0)
            g_assert_true(!bench->reading->plot && strstr(bench->reading->note, "two lines"));
    }
    const double *red = bench->reading->figures[0], *green = bench->reading->figures[1];
    double own = sqrt(3 + 1.0 / 12);
    g_assert_cmpstr(bench->reading->spur_frequencies[0], ==, "50 Hz");
    g_assert_cmpfloat_with_epsilon(red[AFE_FIGURE_SPUR], 3, 0.05);
    g_assert_cmpfloat_with_epsilon(red[AFE_FIGURE_ROW_NOISE], 3, 0.05);
    g_assert_cmpfloat_with_epsilon(red[AFE_FIGURE_PIXEL_NOISE], own, 0.02);
    g_assert_cmpfloat_with_epsilon(red[AFE_FIGURE_NOISE], hypot(3, own), 0.05);
    /* Without hum the codes −3 to 3 come up alike, but the outer two half as often. */
    g_assert_cmpfloat_with_epsilon(green[AFE_FIGURE_NOISE], sqrt(19.0 / 6), 0.02);
    g_assert_true(isnan(green[AFE_FIGURE_SPUR]));
    g_assert_cmpuint(bench->reading->plot->series->len, ==, 3);
    g_assert_cmpuint(bench->reading->slow_plot->marks->len, ==, 1);

    /* A line that never changes gives no figures, and an empty span none either. */
    bench->options.span.first = 3;
    for (int line = 0; line < 3; line++)
        read_flat(bench, 100);
    g_assert_true(isnan(bench->reading->figures[0][AFE_FIGURE_NOISE]));
    g_assert_nonnull(strstr(bench->reading->note, "Every sample reads code 100"));
    bench->options.span.end = 3;
    read_again(bench);
    g_assert_null(bench->reading->plot);
}

static void add(const char *path, AfeLiveView view, void (*test)(Bench *, gconstpointer))
{
    g_test_add(path, Bench, GINT_TO_POINTER(view), set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add("/monitor/figures", AFE_LIVE_VIEW_SCOPE, test_figures);
    add("/monitor/average", AFE_LIVE_VIEW_SCOPE, test_average);
    add("/monitor/hold-and-reference", AFE_LIVE_VIEW_SCOPE, test_hold_and_reference);
    add("/monitor/waterfall", AFE_LIVE_VIEW_SCOPE, test_waterfall);
    add("/monitor/file", AFE_LIVE_VIEW_SCOPE, test_file);
    add("/monitor/histogram", AFE_LIVE_VIEW_HISTOGRAM, test_histogram);
    add("/monitor/spectrum", AFE_LIVE_VIEW_SPECTRUM, test_spectrum);
    add("/monitor/noise", AFE_LIVE_VIEW_NOISE, test_noise);
    return scratch_home_run_tests();
}
