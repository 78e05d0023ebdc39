#include "hw/virtual/input-signal.h"

#include "hw/virtual/random.h"
#include "hw/virtual/sensor.h"

#include <math.h>
#include <string.h>

/* The test that a drift is stated for: a histogram of this many samples, with the pauses in it. */
#define TEST_SAMPLES 1048576.0
#define TEST_PAUSES_S 0.02
/* Adding this to a float and taking it away again rounds to a whole number. */
#define ROUNDER 0x1.8p23F

struct AfeInputSignal {
    const AfeLab *lab;
    AfeVirtualSensor *sensor;
    AfePixelArray *array;
    double sample_rate_hz;
    double phase; /* of the generator's wave at tick 0, in cycles */

    AfeStimulus wave;   /* the last one */
    gboolean wave_runs; /* and nothing else has been sampled since */
    guint64 wave_tick;  /* when it was first sampled */
    double step;        /* its cycles in one sample period */
    /* How far it has turned, so many samples into a block. */
    float turn[AFE_BLOCK];
    float turn_cos[AFE_BLOCK];
    float turn_sin[AFE_BLOCK];

    const AfeInputSignalLine *line;
    const float *picture_v; /* the sensor's line, or NULL */
    double centre_v;
};

AfeInputSignal *afe_input_signal_new(const AfeChip *chip, const AfeLab *lab, AfePixelArray *array,
                                     guint64 seed, double sample_rate_hz)
{
    AfeInputSignal *source = g_new0(AfeInputSignal, 1);
    AfeRandom random = afe_random_new(seed, AFE_STREAM_WAVE);
    source->lab = lab;
    source->array = array;
    source->sensor = afe_virtual_sensor_new(chip, seed);
    source->sample_rate_hz = sample_rate_hz;
    source->phase = afe_random_range(&random, 0, 1);
    return source;
}

void afe_input_signal_set_rate(AfeInputSignal *source, double sample_rate_hz)
{
    source->sample_rate_hz = sample_rate_hz;
    source->wave_runs = FALSE;
}

void afe_input_signal_free(AfeInputSignal *source)
{
    afe_virtual_sensor_free(source->sensor);
    g_free(source);
}

const AfeStimulus *afe_input_signal_last_wave(const AfeInputSignal *source)
{
    return &source->wave;
}

static void follow_wave(AfeInputSignal *source, const AfeStimulus *wave, guint64 tick)
{
    const AfeStimulus *last = &source->wave;
    if (source->wave_runs && wave->kind == last->kind && wave->level_v == last->level_v &&
        wave->amplitude_vpp == last->amplitude_vpp && wave->frequency_hz == last->frequency_hz)
        return;
    source->wave = *wave;
    source->wave_tick = tick;
    source->step = wave->frequency_hz / source->sample_rate_hz;
    for (int i = 0; i < AFE_BLOCK; i++) {
        double turn = source->step * i - floor(source->step * i);
        source->turn[i] = (float)turn;
        source->turn_cos[i] = (float)cos(2 * G_PI * turn);
        source->turn_sin[i] = (float)sin(2 * G_PI * turn);
    }
}

static void make_square(const AfeInputSignal *source, double phase, float *out)
{
    for (int i = 0; i < AFE_BLOCK; i++) {
        double halves = 2 * (phase + source->turn[i]);
        int half = (int)halves;
        double left =
            afe_lab_edge_left(source->lab, (halves - half) / 2 / source->wave.frequency_hz);
        out[i] = (float)((half % 2 ? -1 : 1) * (1 - 2 * left));
    }
}

/* The wave from −1 to 1, from the table of a direct digital synthesiser. */
AFE_VECTORISED static void synthesise(const AfeInputSignal *source, double phase,
                                      float *restrict out)
{
    if (source->wave.kind == AFE_STIMULUS_SINE) {
        float sine = (float)sin(2 * G_PI * phase);
        float cosine = (float)cos(2 * G_PI * phase);
        for (int i = 0; i < AFE_BLOCK; i++)
            out[i] = sine * source->turn_cos[i] + cosine * source->turn_sin[i];
    } else {
        for (int i = 0; i < AFE_BLOCK; i++) {
            float turned = (float)phase + source->turn[i];
            out[i] = 1 - 4 * fabsf(turned - (float)(int)turned - 0.5F);
        }
    }
    float steps = (float)source->lab->wave_steps;
    if (steps == 0)
        return;
    for (int i = 0; i < AFE_BLOCK; i++)
        out[i] = (float)((float)(out[i] * steps + ROUNDER) - ROUNDER) * (1 / steps);
}

/* afe_lab_bend() in powers of x, which is quicker. */
AFE_VECTORISED static void drive(const AfeLab *lab, double centre_v, double peak_v, float *values)
{
    float constant = (float)(centre_v - peak_v * lab->h2);
    float linear = (float)(peak_v * (1 - 3 * lab->h3));
    float square = (float)(peak_v * 2 * lab->h2);
    float cube = (float)(peak_v * 4 * lab->h3);
    for (int i = 0; i < AFE_BLOCK; i++) {
        float x = values[i];
        values[i] = constant + x * (linear + x * (square + x * cube));
    }
}

static void fill_wave(const AfeInputSignal *source, double pixel, double centre_v, float *signal_v)
{
    const AfeInputSignalLine *line = source->line;
    double phase = source->phase + source->step * ((double)line->tick + pixel);
    double tests = ((double)(line->tick - source->wave_tick) + pixel) /
                   (TEST_SAMPLES + TEST_PAUSES_S * source->sample_rate_hz);
    double peak_v = afe_lab_peak_v(source->lab, source->wave.amplitude_vpp, tests);
    (source->wave.kind == AFE_STIMULUS_SQUARE ? make_square
                                              : synthesise)(source, phase - floor(phase), signal_v);
    drive(source->lab, centre_v, line->path->polarity * peak_v, signal_v);
}

static const float *read_sensor(AfeInputSignal *source, const AfeInputSignalLine *line)
{
    if (!line->readout->sensor)
        return afe_virtual_sensor_read(source->sensor, line);
    return afe_pixel_array_read(source->array, line, (double)line->tick / source->sample_rate_hz);
}

void afe_input_signal_start(AfeInputSignal *source, const AfeInputSignalLine *line)
{
    const AfeStimulus *stimulus = line->stimulus;
    const AfePath *path = line->path;
    gboolean wave = afe_stimulus_is_wave(stimulus);
    if (wave)
        follow_wave(source, stimulus, line->tick);
    source->wave_runs = wave;
    source->line = line;
    source->picture_v = stimulus->kind == AFE_STIMULUS_SENSOR ? read_sensor(source, line) : NULL;

    /* The generator holds a grounded input at the zero level, as well as it can. */
    double set_v = stimulus->kind == AFE_STIMULUS_GROUNDED ? path->zero_v : stimulus->level_v;
    source->centre_v = path->polarity * (afe_lab_level_v(source->lab, set_v) - path->zero_v);
    if (path->kind == AFE_PATH_CDS || line->clamped)
        source->centre_v = 0;
    if (wave && line->clamped && path->kind != AFE_PATH_CDS) {
        float start_v[AFE_BLOCK];
        fill_wave(source, 0, 0, start_v);
        source->centre_v = -start_v[0];
    }
}

void afe_input_signal_fill(const AfeInputSignal *source, gsize first, float *signal_v)
{
    const AfeInputSignalLine *line = source->line;
    if (source->picture_v) {
        memset(signal_v, 0, AFE_BLOCK * sizeof *signal_v);
        memcpy(signal_v, source->picture_v + first,
               MIN(AFE_BLOCK, line->pixels - first) * sizeof *signal_v);
        return;
    }
    if (!source->wave_runs) {
        for (int i = 0; i < AFE_BLOCK; i++)
            signal_v[i] = (float)source->centre_v;
        return;
    }
    fill_wave(source, (double)first, source->centre_v, signal_v);
    if (line->path->kind != AFE_PATH_CDS)
        return;
    /* CDS keeps only what changes between its two samples, half a pixel apart. */
    float before_v[AFE_BLOCK];
    fill_wave(source, (double)first - 0.5, 0, before_v);
    for (int i = 0; i < AFE_BLOCK; i++)
        signal_v[i] -= before_v[i];
}

static double hum_at(const AfeInputSignal *source, double pixel)
{
    return afe_lab_hum_v(source->lab,
                         ((double)source->line->tick + pixel) / source->sample_rate_hz);
}

double afe_input_signal_hum_v(const AfeInputSignal *source, gsize pixel)
{
    const AfeInputSignalLine *line = source->line;
    double hum_v = hum_at(source, (double)pixel);
    if (line->path->kind == AFE_PATH_CDS)
        hum_v -= hum_at(source, (double)pixel - 0.5);
    else if (line->clamped)
        hum_v -= hum_at(source, 0);
    return line->path->polarity * hum_v;
}
