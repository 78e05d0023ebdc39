#include "hw/virtual/pixel-array.h"

#include "analysis/core/stats.h"
#include "hw/virtual/lab.h"
#include "hw/virtual/random.h"
#include "hw/virtual/sensor.h"

#include <math.h>

#define FULL_WELL_E 30000.0
#define PART_SPREAD 0.1 /* of each parameter, from seed to seed */
#define WHITE 0.7       /* of the well, at a light of 1 and the file's default exposure */
#define PRNU 0.01
#define DARK_E_PER_S 2000.0
#define DARK_SPREAD 0.2
#define OFFSET_SPREAD_E 60.0
#define READ_NOISE_E 25.0
#define RESET_NOISE_E 45.0
#define PEDESTAL 0.015 /* of the chip's full scale */
#define SHADING 0.22   /* lost at the line's ends, under the chart's lens */
/* The output is within e^-8 of its level at the file's own instant. */
#define SETTLING_CONSTANTS 8.0

typedef struct {
    float response; /* 0 for a black or dummy pixel */
    float chart;
    float dark_e_per_s; /* 0 for a dummy */
    float offset_e;
} Pixel;

struct AfePixelArray {
    const AfeChip *chip;
    const AfeSensor *sensor;
    AfePixelModel model;
    AfeRandom random;
    Pixel *pixels; /* output after output */
    float *signal_v;
};

static double vary(AfeRandom *random, double typical)
{
    return typical * afe_random_range(random, 1 - PART_SPREAD, 1 + PART_SPREAD);
}

static guint first_active(const AfeSensor *sensor)
{
    return sensor->leading + sensor->black + sensor->gap;
}

static Pixel draw_pixel(const AfePixelArray *array, guint place, AfeRandom *random)
{
    const AfeSensor *sensor = array->sensor;
    const AfePixelModel *model = &array->model;
    const float *table = afe_random_noise_table();
    double x = ((double)place - first_active(sensor) + 0.5) / sensor->active;
    gboolean active = x > 0 && x < 1;
    Pixel pixel = {0};
    if (!active && (place < sensor->leading || place >= sensor->leading + sensor->black))
        return pixel;
    pixel.offset_e = (float)model->offset_spread_e * afe_random_noise(random, table);
    pixel.dark_e_per_s = (float)fmax(
        model->dark_e_per_s * (1 + model->dark_spread * afe_random_noise(random, table)), 0);
    if (active) {
        pixel.response = (float)(1 + model->prnu * afe_random_noise(random, table));
        pixel.chart = (float)(afe_virtual_chart_at(x) * (1 - SHADING * (2 * x - 1) * (2 * x - 1)));
    }
    return pixel;
}

AfePixelArray *afe_pixel_array_new(const AfeChip *chip, const AfeSensor *sensor, guint64 seed,
                                   double flicker)
{
    AfePixelArray *array = g_new0(AfePixelArray, 1);
    AfeRandom random = afe_random_new(seed, AFE_STREAM_PIXELS);
    AfePixelModel *model = &array->model;
    array->chip = chip;
    array->sensor = sensor;
    array->random = afe_random_new(seed, AFE_STREAM_LIGHT);
    model->full_well_e = vary(&random, FULL_WELL_E);
    model->volts_per_e = sensor->swing_v / model->full_well_e;
    model->light_e_per_s = WHITE * model->full_well_e / sensor->exposure.default_s;
    model->prnu = vary(&random, PRNU);
    model->dark_e_per_s = vary(&random, DARK_E_PER_S);
    model->dark_spread = DARK_SPREAD;
    model->offset_spread_e = vary(&random, OFFSET_SPREAD_E);
    model->read_noise_e = vary(&random, READ_NOISE_E);
    model->reset_noise_e = sensor->has_reset_level ? vary(&random, RESET_NOISE_E) : 0;
    model->flicker = flicker;

    guint pixels = afe_sensor_pixels(sensor);
    array->pixels = g_new(Pixel, (gsize)pixels * sensor->n_outputs);
    for (guint i = 0; i < pixels * sensor->n_outputs; i++)
        array->pixels[i] = draw_pixel(array, i % pixels, &random);
    array->signal_v = g_new(float, (gsize)pixels *AFE_MAX_CHANNELS);
    return array;
}

void afe_pixel_array_free(AfePixelArray *array)
{
    if (!array)
        return;
    g_free(array->pixels);
    g_free(array->signal_v);
    g_free(array);
}

const AfePixelModel *afe_pixel_array_model(const AfePixelArray *array)
{
    return &array->model;
}

/* The output at `at`, as a share of the video; up to 0 it is the previous pixel's. */
static double level_at(const AfeSensor *sensor, double at)
{
    at -= ceil(at) - 1;
    double tau = (sensor->video_at - sensor->video_from) / SETTLING_CONSTANTS;
    if (at > sensor->video_from)
        return -expm1((sensor->video_from - at) / tau);
    return at < sensor->reset_from ? 1 - at / sensor->reset_from : 0;
}

double afe_pixel_array_response(const AfeReadout *readout, const AfePath *path)
{
    const AfeSensor *sensor = readout->sensor;
    if (path->kind == AFE_PATH_CDS && !sensor->has_reset_level)
        return 0;
    double reference = path->kind == AFE_PATH_CDS ? level_at(sensor, readout->reset_at) : 0;
    return path->polarity * sensor->polarity * (level_at(sensor, readout->video_at) - reference);
}

double afe_pixel_array_read_noise_e(const AfePixelArray *array, const AfePath *path)
{
    const AfePixelModel *model = &array->model;
    return hypot(model->read_noise_e, path->kind == AFE_PATH_CDS ? 0 : model->reset_noise_e);
}

double afe_pixel_array_dsnu_e(const AfePixelArray *array, guint output, double exposure_s)
{
    const AfeSensor *sensor = array->sensor;
    const Pixel *pixels =
        array->pixels + (gsize)output * afe_sensor_pixels(sensor) + first_active(sensor);
    double sum = 0, squares = 0;
    for (guint i = 0; i < sensor->active; i++) {
        double level = pixels[i].offset_e + pixels[i].dark_e_per_s * exposure_s;
        sum += level;
        squares += level * level;
    }
    return sqrt((squares - sum * sum / sensor->active) / (sensor->active - 1));
}

double afe_pixel_array_prnu(const AfePixelArray *array, guint output)
{
    gsize first = (gsize)output * afe_sensor_pixels(array->sensor) + first_active(array->sensor);
    AfeSpread response = {0};
    for (guint i = 0; i < array->sensor->active; i++)
        afe_spread_add(&response, array->pixels[first + i].response);
    return sqrt(afe_spread_variance(&response)) / response.mean;
}

/* The integral of 1 + flicker × cos(ωt) over the exposure. */
static double lit_seconds(const AfePixelModel *model, double exposure_s, double end_s)
{
    double omega = 2 * G_PI * 2 * AFE_MAINS_HZ;
    return exposure_s +
           model->flicker * (sin(omega * end_s) - sin(omega * (end_s - exposure_s))) / omega;
}

/* The shot noise is Gaussian, which is close wherever it is not lost in the read noise. */
const float *afe_pixel_array_read(AfePixelArray *array, const AfeInputSignalLine *line,
                                  double time_s)
{
    /* Colour filters pass unequal shares of the lamp, so that there is a balance to find. */
    static const float filters[] = {1, 0.88F, 0.74F};
    const AfeReadout *readout = line->readout;
    const AfeSensor *sensor = array->sensor;
    const AfePixelModel *model = &array->model;
    const float *table = afe_random_noise_table();
    float exposure_s = (float)readout->exposure_s;
    float white_e = (float)(fmax(line->stimulus->light, 0) * model->light_e_per_s *
                            lit_seconds(model, readout->exposure_s, time_s));
    float volts_per_e = (float)(model->volts_per_e * afe_pixel_array_response(readout, line->path));
    float noise_v = (float)(model->volts_per_e * afe_pixel_array_read_noise_e(array, line->path));
    float pedestal_v = (float)(PEDESTAL * array->chip->full_scale_v);

    const AfePattern *pattern = line->pattern;
    guint period = pattern->n_pixels[line->line % pattern->n_lines];
    for (guint place = 0; place < period; place++) {
        guint channel = afe_pattern_channel(pattern, line->line, place);
        guint input =
            pattern->input >= 0 ? (guint)pattern->input : array->chip->channels[channel].input;
        guint output = input % sensor->n_outputs;
        const Pixel *pixels = array->pixels + (gsize)output * afe_sensor_pixels(sensor);
        float light_e = white_e * filters[output % G_N_ELEMENTS(filters)];
        for (guint i = place; i < line->pixels; i += period) {
            const Pixel *pixel = &pixels[i / readout->map.samples_per_pixel];
            float electrons =
                light_e * pixel->response * (line->stimulus->chart ? pixel->chart : 1) +
                pixel->dark_e_per_s * exposure_s;
            electrons += sqrtf(electrons) * afe_random_noise(&array->random, table);
            electrons = MIN(electrons, (float)model->full_well_e) + pixel->offset_e;
            array->signal_v[i] = pedestal_v + electrons * volts_per_e +
                                 noise_v * afe_random_noise(&array->random, table);
        }
    }
    return array->signal_v;
}
