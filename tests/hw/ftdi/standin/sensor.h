/* Line sensors at their pins, written from the datasheets and not from the sensor files. They check
 * the clocks' times, integrate light, and give a wrong level whenever their video is not valid.
 *
 * bench.ini's [sensor] keys:
 *   model       tcd1304, ilx511, s11639, tcd2905d or cis; its pins go by "sensor.NAME"
 *   inverted    its pins that the wires invert, between semicolons
 *   hold_reset, hold_video   the chip's pins whose edge holds these levels, if it has such;
 *               "SHP" and "SHD" are pins too
 *   hold_edge   rising or falling
 *
 * Active pixel n of output k sees (37 n + 5 k) % 64 + 8 parts of light, of which 144 fill its well
 * in 10 ms. The file "sensor.log" gets a row for each line: its start, its exposure, and the
 * shortest and longest period of the shutter, all in ns. */
#pragma once

#include "analog.h"

/* The board's pins from here on are the sensor's, and then SHP and SHD. */
#define FIRST_SENSOR_PIN 24

/* `chip_pins` are the names of the pins below FIRST_SENSOR_PIN. */
void sensor_open(const char *const *chip_pins);
gboolean sensor_is_present(void);
/* A pin's bit number, or -1. */
int sensor_pin(const char *name);

/* All the board's pins, after the chip has seen them. */
void sensor_drive(double now_ns, guint32 levels, guint32 driven);

/* In volts from black, as the chip's sampler sees it. */
double sensor_signal(const Sampler *sampler, double now_ns);

/* For the models. */

#define MAX_SENSOR_PINS 5

typedef enum {
    OUTPUT_INVALID,
    OUTPUT_RESET,
    OUTPUT_VIDEO,
} OutputState;

typedef struct {
    double now_ns;
    guint32 levels; /* the times are still those before this change */
    guint32 rose;
    guint32 fell;
    double rose_ns[MAX_SENSOR_PINS];
    double fell_ns[MAX_SENSOR_PINS];

    gboolean started; /* a line has begun */
    int clocks;
    int pixel;
    OutputState output;
    double output_since_ns;
    double exposed_since_ns;
    double exposure_ns;
    double shutter_ns[2];
} Sensor;

typedef struct {
    const char *name;
    const char *pins[MAX_SENSOR_PINS + 1];
    int first_active;
    int n_active;
    double swing_v;
    double settling_ns;
    void (*change)(Sensor *sensor);
} SensorModel;

extern const SensorModel sensor_models[5];

void sensor_show(Sensor *self, OutputState output);
/* The charge moves to the output register, after `exposure_ns`. */
void sensor_start_line(Sensor *self, double exposure_ns);
