#include "hw/virtual/sensor.h"

#include "hw/virtual/random.h"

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

struct AfeVirtualSensor {
    const AfeChip *chip;
    guint64 seed;
    AfeRandom random;
    guint64 lines;

    gsize pixels;
    float *signal_v;
    float *dark; /* the fixed patterns; NULL until needed */
    float *white;
    float *chart;
};

AfeVirtualSensor *afe_virtual_sensor_new(const AfeChip *chip, guint64 seed)
{
    AfeVirtualSensor *sensor = g_new0(AfeVirtualSensor, 1);
    sensor->chip = chip;
    sensor->seed = seed;
    sensor->random = afe_random_new(seed, AFE_STREAM_LIGHT);
    return sensor;
}

static void resize(AfeVirtualSensor *sensor, gsize pixels)
{
    sensor->pixels = pixels;
    sensor->signal_v = g_renew(float, sensor->signal_v, pixels);
    g_clear_pointer(&sensor->dark, g_free);
    g_clear_pointer(&sensor->white, g_free);
    g_clear_pointer(&sensor->chart, g_free);
}

void afe_virtual_sensor_free(AfeVirtualSensor *sensor)
{
    resize(sensor, 0);
    g_free(sensor);
}

/* White, a grey staircase, bars that get finer, a wedge, white. */
double afe_virtual_chart_at(double x)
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

static void make_patterns(AfeVirtualSensor *sensor)
{
    const float *table = afe_random_noise_table();
    AfeRandom random = afe_random_new(sensor->seed, AFE_STREAM_PIXELS);
    gsize black = sensor->chip->black_pixels;
    sensor->dark = g_new(float, sensor->pixels);
    sensor->white = g_new0(float, sensor->pixels);
    sensor->chart = g_new0(float, sensor->pixels);

    for (gsize p = 0; p < sensor->pixels; p++) {
        sensor->dark[p] = (float)(BLACK + DARK_SPREAD * afe_random_noise(&random, table));
        if (p < black)
            continue;
        double x = ((double)(p - black) + 0.5) / (double)(sensor->pixels - black);
        double shading = 1 - SHADING * (2 * x - 1) * (2 * x - 1);
        double response = 1 + WHITE_SPREAD * afe_random_noise(&random, table);
        sensor->white[p] = (float)(WHITE * shading * response);
        sensor->chart[p] = (float)(sensor->white[p] * afe_virtual_chart_at(x));
    }
}

const float *afe_virtual_sensor_read(AfeVirtualSensor *sensor, const AfeInputSignalLine *line)
{
    /* Colour filters pass unequal shares of the lamp, so that there is a balance to find. */
    static const double filters[AFE_MAX_CHANNELS] = {0.88, 1, 0.74, 0.95, 0.8, 0.9, 0.7, 0.85};
    if (line->pixels != sensor->pixels)
        resize(sensor, line->pixels);
    if (!sensor->dark)
        make_patterns(sensor);

    const float *table = afe_random_noise_table();
    const float *scene = line->stimulus->chart ? sensor->chart : sensor->white;
    double light = fmax(line->stimulus->light, 0);
    if (line->stimulus->chart)
        light *= 1 + LAMP_FLICKER * sin((double)sensor->lines * 0.37);
    double reset_noise = line->path->kind == AFE_PATH_CDS ? 0 : RESET_NOISE;
    /* The sensor is one that suits the input range. */
    double white_v = line->path->full_scale_v * (afe_path_falls(sensor->chip, line->path) ? -1 : 1);

    gsize row = line->line % line->pattern->n_lines;
    for (gsize p = 0, place = 0; p < sensor->pixels; p++) {
        double level = scene[p] * light * filters[line->pattern->channel[row][place]];
        double noise = sqrt(reset_noise * reset_noise + level * (WHITE / FULL_WELL));
        level += sensor->dark[p] + noise * afe_random_noise(&sensor->random, table);
        sensor->signal_v[p] = (float)(level * white_v);
        place = place + 1 == line->pattern->n_pixels[row] ? 0 : place + 1;
    }
    sensor->lines++;
    return sensor->signal_v;
}
