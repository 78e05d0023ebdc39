/* A sensor on a chip: how its line is laid out and timed. */
#pragma once

#include "chip/chip.h"
#include "chip/pixel-map.h"
#include "chip/sensor.h"

/* What the user asks for. A zero leaves the choice to the sensor's file. */
typedef struct {
    double exposure_s;
    double video_at; /* the sampling instants, in shares of a pixel's period */
    double reset_at;
} AfeSensorSettings;

typedef struct {
    double clock_hz; /* the chip's; NAN if it is not ours, or not steady */
    guint ticks;     /* the device's own clocks in one step of the chip's timing; 0: any number */
} AfeReadoutClock;

/* A line is the lead, with the sensor's phases at its end, and then the readout, which runs on
 * until the line is over. Lengths are in cycles of the sensor's clocks. */
typedef struct {
    guint conversions; /* that the chip makes of each pixel */
    guint substeps;    /* into which each step of the chip's timing is split */
    guint chip_steps;  /* so many of those make the chip's cycle, … */
    guint cycle_steps; /* … and so many the sensor's */
    gsize lead;
    gsize line;
    gsize phases[AFE_MAX_SENSOR_PHASES];
    gsize shutter; /* its period; 0 if it does not pulse between line starts */
} AfeLineLayout;

/* Times and instants are NAN without a steady clock. */
typedef struct {
    const AfeSensor *sensor; /* borrowed; NULL for none */
    AfePixelMap map;
    double clock_hz; /* the chip's */
    double pixel_rate_hz;
    double line_period_s;
    double exposure_s; /* as it is really timed */
    double min_exposure_s;
    double max_exposure_s;
    double video_at; /* on whole steps */
    double reset_at;
    gboolean reset_is_free; /* the reset instant can move by itself */
    AfeLineLayout layout;
} AfeReadout;

/* Settings that the line cannot give are moved to the nearest that it can. */
AfeReadout afe_readout_plan(const AfeSensor *sensor, const AfeChip *chip,
                            const AfeRegisters *registers, AfeReadoutClock clock,
                            const AfeSensorSettings *settings);
/* Refuses a pixel rate that the sensor does not allow. All errors here are AFE_ERROR_INPUT. */
gboolean afe_readout_check_speed(const AfeReadout *readout, const AfeChip *chip, GError **error);
/* Refuses settings that the plan had to move by more than its rounding. */
gboolean afe_readout_check_settings(const AfeReadout *readout, const AfeChip *chip,
                                    const AfeSensorSettings *settings, GError **error);

/* The positions that a sampling instant can take in a pixel. */
static inline guint afe_readout_pixel_steps(const AfeReadout *readout)
{
    return readout->layout.cycle_steps / readout->sensor->pixels_per_cycle;
}

static inline double afe_readout_step_ns(const AfeReadout *readout)
{
    return 1e9 / readout->pixel_rate_hz / afe_readout_pixel_steps(readout);
}

static inline double afe_readout_sample_rate_hz(const AfeReadout *readout)
{
    return readout->pixel_rate_hz * readout->map.samples_per_pixel;
}

/* Whether two readouts expose and sample a sensor alike. Two without a sensor do. */
gboolean afe_readout_same_timing(const AfeReadout *a, const AfeReadout *b);

/* The cycles from the start of a phase to the readout. */
gsize afe_layout_cycles_from(const AfeLineLayout *layout, guint phase);

/* The range of pixel rates that the sensor allows. */
void afe_sensor_pixel_rates(const AfeSensor *sensor, double *min_hz, double *max_hz);
