#include "hw/virtual/input-signal.h"

#include <math.h>

/* The virtual sensor, in shares of the chip's full scale. White needs a gain of about 2. */
#define WHITE 0.45
#define BLACK 0.015
#define DARK_SPREAD 0.0004 /* between pixels */
#define RESET_NOISE 0.0012 /* kTC noise, which CDS removes */
#define FULL_WELL 90000.0  /* electrons at white, which set the shot noise */
#define WHITE_SPREAD 0.006 /* between pixels, as a share of their signal */
#define SHADING 0.22       /* lost at the line's ends */
#define LAMP_FLICKER 0.006 /* from line to line, under the chart */

#define STREAM_PIXELS 100
#define STREAM_TIME 101

struct AfeInputSignal {
    const AfeChip *chip;
    guint64 seed;
    double sample_rate_hz;
    AfeRandom random;
    double phase; /* of the generator's wave, in cycles */
    guint64 lines;

    gsize pixels;
    double *signal_v;
    float *dark; /* the sensor's fixed patterns; NULL until needed */
    float *white;
    float *chart;
};

AfeInputSignal *afe_input_signal_new(const AfeChip *chip, guint64 seed, double sample_rate_hz)
{
    AfeInputSignal *source = g_new0(AfeInputSignal, 1);
    source->chip = chip;
    source->seed = seed;
    source->sample_rate_hz = sample_rate_hz;
    source->random = afe_random_new(seed, STREAM_TIME);
    source->phase = afe_random_range(&source->random, 0, 1);
    return source;
}

static void resize(AfeInputSignal *source, gsize pixels)
{
    source->pixels = pixels;
    source->signal_v = g_renew(double, source->signal_v, pixels);
    g_clear_pointer(&source->dark, g_free);
    g_clear_pointer(&source->white, g_free);
    g_clear_pointer(&source->chart, g_free);
}

void afe_input_signal_free(AfeInputSignal *source)
{
    resize(source, 0);
    g_free(source);
}

/* Reflectance across the chart: white, a grey staircase, bars that get finer, a wedge, white. */
static double chart_at(double x)
{
    if (x < 0.1 || x >= 0.92)
        return 1;
    if (x < 0.42)
        return 0.04 + 0.12 * (7 - floor((x - 0.1) / 0.04));
    if (x < 0.7) {
        double along = (x - 0.42) / 0.28;
        return sin(2 * G_PI * (3 * along + 9 * along * along * along)) >= 0 ? 0.9 : 0.1;
    }
    return (x - 0.7) / 0.22;
}

static void make_sensor(AfeInputSignal *source)
{
    const float *table = afe_random_noise_table();
    AfeRandom random = afe_random_new(source->seed, STREAM_PIXELS);
    gsize black = source->chip->black_pixels;
    source->dark = g_new(float, source->pixels);
    source->white = g_new0(float, source->pixels);
    source->chart = g_new0(float, source->pixels);

    for (gsize p = 0; p < source->pixels; p++) {
        source->dark[p] = (float)(BLACK + DARK_SPREAD * afe_random_noise(&random, table));
        if (p < black)
            continue;
        double x = ((double)(p - black) + 0.5) / (double)(source->pixels - black);
        double shading = 1 - SHADING * (2 * x - 1) * (2 * x - 1);
        double response = 1 + WHITE_SPREAD * afe_random_noise(&random, table);
        source->white[p] = (float)(WHITE * shading * response);
        source->chart[p] = (float)(source->white[p] * chart_at(x));
    }
}

static void fill_sensor(AfeInputSignal *source, const AfeInputSignalLine *line)
{
    /* Colour filters pass unequal shares of the lamp, so that there is a balance to find. */
    static const double filters[AFE_MAX_CHANNELS] = {0.88, 1, 0.74, 0.95, 0.8, 0.9, 0.7, 0.85};
    if (!source->dark)
        make_sensor(source);

    const float *table = afe_random_noise_table();
    const float *scene = line->stimulus->chart ? source->chart : source->white;
    double light = fmax(line->stimulus->light, 0);
    if (line->stimulus->chart)
        light *= 1 + LAMP_FLICKER * sin((double)source->lines * 0.37);
    double reset_noise = line->path->kind == AFE_PATH_CDS ? 0 : RESET_NOISE;

    gsize row = line->line % line->pattern->n_lines;
    for (gsize p = 0, place = 0; p < source->pixels; p++) {
        double level = scene[p] * light * filters[line->pattern->channel[row][place]];
        double noise = sqrt(reset_noise * reset_noise + level * (WHITE / FULL_WELL));
        level += source->dark[p] + noise * afe_random_noise(&source->random, table);
        source->signal_v[p] = level * source->chip->full_scale_v;
        place = place + 1 == line->pattern->n_pixels[row] ? 0 : place + 1;
    }
}

/* Two points a step apart on a circle, turned by two steps at a time: no call to sin() for each
 * sample, and two chains for the processor to overlap. */
static void fill_sine(double *out, gsize count, double phase, double step)
{
    double turn_cos = cos(4 * G_PI * step);
    double turn_sin = sin(4 * G_PI * step);
    double x[2] = {cos(2 * G_PI * phase), cos(2 * G_PI * (phase + step))};
    double y[2] = {sin(2 * G_PI * phase), sin(2 * G_PI * (phase + step))};
    gsize p = 0;
    for (; p + 1 < count; p += 2) {
        for (int i = 0; i < 2; i++) {
            out[p + i] = y[i];
            y[i] = y[i] * turn_cos + x[i] * turn_sin;
            x[i] = x[i] * turn_cos - out[p + i] * turn_sin;
        }
    }
    if (p < count)
        out[p] = y[0];
}

static double triangle(double phase)
{
    return 1 - 4 * fabs(phase - floor(phase) - 0.5);
}

static void fill_generator(AfeInputSignal *source, const AfeInputSignalLine *line)
{
    const AfeStimulus *stimulus = line->stimulus;
    gboolean sine = stimulus->kind == AFE_STIMULUS_SINE;
    gboolean wave = sine || stimulus->kind == AFE_STIMULUS_RAMP;
    double step = wave ? stimulus->frequency_hz / source->sample_rate_hz : 0;
    double *out = source->signal_v;
    if (sine) {
        fill_sine(out, source->pixels, source->phase, step);
    } else {
        for (gsize p = 0; p < source->pixels; p++)
            out[p] = wave ? triangle(source->phase + step * (double)p) : 0;
    }

    double peak_v = wave ? line->path->polarity * stimulus->amplitude_vpp / 2 : 0;
    double centre_v = line->path->polarity * (stimulus->level_v - line->path->zero_v);
    if (stimulus->kind == AFE_STIMULUS_GROUNDED || line->path->kind == AFE_PATH_CDS)
        centre_v = 0;
    else if (line->clamped)
        centre_v = -peak_v * out[0];

    /* CDS keeps only what changes between its two samples, half a pixel apart. */
    if (line->path->kind == AFE_PATH_CDS) {
        for (gsize p = 0; p < source->pixels && wave; p++) {
            double before = source->phase + step * ((double)p - 0.5);
            out[p] -= sine ? sin(2 * G_PI * before) : triangle(before);
        }
    }
    for (gsize p = 0; p < source->pixels; p++)
        out[p] = centre_v + peak_v * out[p];

    /* Lines are not continuous in time, but the gap is whole samples: a locked tone stays locked.
     */
    double gap = 16 + (double)(afe_random_next(&source->random) % 4096);
    source->phase = fmod(source->phase + step * ((double)source->pixels + gap), 1);
}

const double *afe_input_signal_next(AfeInputSignal *source, const AfeInputSignalLine *line,
                                    gsize pixels)
{
    if (pixels != source->pixels)
        resize(source, pixels);
    if (line->stimulus->kind == AFE_STIMULUS_SENSOR)
        fill_sensor(source, line);
    else
        fill_generator(source, line);
    source->lines++;
    return source->signal_v;
}
