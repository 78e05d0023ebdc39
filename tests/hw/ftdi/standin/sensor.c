#include "sensor.h"

#include "standin.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SHP (FIRST_SENSOR_PIN + MAX_SENSOR_PINS)
#define SHD (SHP + 1)
#define FULL_PARTS 144.0
#define FULL_NS 10e6
/* Of the swing: what an output shows while it changes, and the reset noise that CDS removes. */
#define INVALID_LEVEL 0.9
#define RESET_NOISE 0.05
#define OUTPUTS 3

static const SensorModel *model;
static Sensor sensor;
static guint32 inverted;
static guint32 board_levels;
static gboolean powered;

static struct {
    guint32 reset_pin;
    guint32 video_pin;
    gboolean falling;
    double reset_v[OUTPUTS];
    double video_v[OUTPUTS];
    double first_v[OUTPUTS]; /* the reset level that goes with `video_v` */
} hold;

static int find(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

int sensor_pin(const char *name)
{
    if (!model)
        return -1;
    if (g_str_has_prefix(name, "sensor.")) {
        int pin = find(model->pins, name + strlen("sensor."));
        g_assert(pin >= 0);
        return FIRST_SENSOR_PIN + pin;
    }
    return g_str_equal(name, "SHP") ? SHP : g_str_equal(name, "SHD") ? SHD : -1;
}

static guint32 hold_pin(const char *const *chip_pins, const char *key)
{
    const char *name = standin_setting("sensor", key, "");
    int pin = MAX(find(chip_pins, name), sensor_pin(name));
    return pin < 0 ? 0 : 1U << pin;
}

void sensor_open(const char *const *chip_pins)
{
    for (gsize i = 0; i < G_N_ELEMENTS(sensor_models); i++)
        if (g_str_equal(sensor_models[i].name, standin_setting("sensor", "model", "")))
            model = &sensor_models[i];
    if (!model)
        return;
    g_auto(GStrv) names = g_strsplit(standin_setting("sensor", "inverted", ""), ";", -1);
    for (int pin = 0; model->pins[pin]; pin++)
        inverted |= (guint32)g_strv_contains((const char *const *)names, model->pins[pin]) << pin;
    hold.reset_pin = hold_pin(chip_pins, "hold_reset");
    hold.video_pin = hold_pin(chip_pins, "hold_video");
    hold.falling = g_str_equal(standin_setting("sensor", "hold_edge", "rising"), "falling");
}

gboolean sensor_is_present(void)
{
    return model != NULL;
}

void sensor_show(Sensor *self, OutputState output)
{
    self->output = output;
    self->output_since_ns = self->now_ns;
}

void sensor_start_line(Sensor *self, double exposure_ns)
{
    g_autofree char *path = standin_path("sensor.log");
    FILE *log = fopen(path, "a");
    g_assert(log);
    fprintf(log, "%.1f %.1f %.1f %.1f\n", self->now_ns, exposure_ns, self->shutter_ns[0],
            self->shutter_ns[1]);
    fclose(log);
    self->started = TRUE;
    self->exposure_ns = exposure_ns;
    self->clocks = 0;
    self->pixel = -1;
    self->shutter_ns[0] = self->shutter_ns[1] = 0;
    sensor_show(self, OUTPUT_INVALID);
}

/* In volts from the dark level. `noisy` adds each pixel's own reset level. */
static double output_v(guint output, double now_ns, gboolean noisy)
{
    if (sensor.output == OUTPUT_INVALID || now_ns < sensor.output_since_ns + model->settling_ns)
        return INVALID_LEVEL * model->swing_v;
    double level = noisy ? RESET_NOISE * (sensor.pixel % 7 - 3) : 0;
    int active = sensor.pixel - model->first_active;
    if (sensor.output == OUTPUT_VIDEO && active >= 0 && active < model->n_active)
        level += fmin(((37 * active + 5 * (int)output) % 64 + 8) / FULL_PARTS * sensor.exposure_ns /
                          FULL_NS,
                      1);
    return level * model->swing_v;
}

static void hold_levels(double now_ns, guint32 edges)
{
    for (guint output = 0; output < OUTPUTS; output++) {
        if (edges & hold.reset_pin)
            hold.reset_v[output] = output_v(output, now_ns, TRUE);
        if (edges & hold.video_pin) {
            hold.video_v[output] = output_v(output, now_ns, TRUE);
            hold.first_v[output] = hold.reset_v[output];
        }
    }
}

void sensor_drive(double now_ns, guint32 levels, guint32 driven)
{
    guint32 pins = (1U << g_strv_length((char **)model->pins)) - 1;
    hold_levels(now_ns, (levels ^ board_levels) & (hold.falling ? ~levels : levels));
    board_levels = levels;

    guint32 own = (levels >> FIRST_SENSOR_PIN ^ inverted) & pins;
    guint32 changed = powered ? own ^ sensor.levels : 0;
    powered = (driven >> FIRST_SENSOR_PIN & pins) == pins;
    sensor.levels = own;
    if (!powered || !changed)
        return;
    sensor.now_ns = now_ns;
    sensor.rose = changed & own;
    sensor.fell = changed & ~own;
    model->change(&sensor);
    for (; changed; changed &= changed - 1) {
        int pin = __builtin_ctz(changed);
        (own >> pin & 1 ? sensor.rose_ns : sensor.fell_ns)[pin] = now_ns;
    }
}

double sensor_signal(const Sampler *sampler, double now_ns)
{
    /* A sensor of one output feeds every input. */
    guint output = g_str_equal(model->name, "tcd2905d") ? sampler->input : 0;
    if (!sampler->cancels_dc || !hold.reset_pin)
        return sampler->polarity * output_v(output, now_ns, FALSE);
    if (hold.video_pin)
        return hold.first_v[output] - hold.video_v[output];
    return sampler->polarity * (output_v(output, now_ns, TRUE) - hold.reset_v[output]);
}
