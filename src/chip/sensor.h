/* A line sensor, as its file describes it. It never changes once loaded, so threads can share it.
 * Labels are untranslated: show them through afe_translate(). */
#pragma once

#include <glib.h>

#define AFE_MAX_SENSOR_PINS 8
#define AFE_MAX_SENSOR_PHASES 8
#define AFE_MAX_SENSOR_SLOTS 32

/* A part of the line's start, in which some pins leave their readout wave for a fixed level. */
typedef struct {
    const char *name;
    double ns; /* it lasts at least this long, and at least `clocks` */
    double clocks;
    double max_ns; /* INFINITY: it may be stretched to whole cycles */
    guint held;    /* masks of the sensor's pins */
    guint levels;
} AfeSensorPhase;

typedef enum {
    AFE_EXPOSURE_LINE,    /* the line period */
    AFE_EXPOSURE_SHUTTER, /* the period at which one pin repeats its pulse of one phase */
    AFE_EXPOSURE_PULSE,   /* the length of one phase, and some clocks */
} AfeExposureKind;

typedef struct {
    AfeExposureKind kind;
    guint phase;
    guint pin;
    double extra_clocks;
    double min_s;
    double max_s;
    double default_s;
} AfeSensorExposure;

typedef struct {
    const char *id; /* the file's name, in lower case */
    const char *name;
    const char *summary;
    const char *const *unconfirmed; /* what the file infers; NULL-terminated */
    const char *const *connections; /* what its board needs besides the bench's wires; likewise */

    const char *const *outputs; /* NULL-terminated; they go to the chip's inputs in order */
    guint n_outputs;
    int polarity;             /* -1: light lowers the output */
    gboolean has_reset_level; /* each pixel shows one ahead of its video, as CDS needs */
    double dark_v;
    double swing_v; /* from dark to saturation; positive */
    double logic_high_v;

    /* A line's pixels, in order. All but the black and the active ones are dummies. */
    guint leading, black, gap, active, trailing;

    double clock_hz; /* the one to use unless the chip or the user needs another */
    double clock_min_hz;
    double clock_max_hz;
    gboolean pauses; /* its clock may stop at any time */
    double clocks_per_pixel;
    double min_clocks; /* from the readout's start to the next line's */

    /* The readout repeats a cycle of equal slots. */
    const char *pins[AFE_MAX_SENSOR_PINS + 1]; /* NULL-terminated */
    guint n_pins;
    guint pixels_per_cycle;
    guint n_slots;
    guint levels[AFE_MAX_SENSOR_SLOTS];
    double min_pulse_ns; /* the shortest slot */

    /* In shares of a pixel's period: where each level appears, and where to hold it. The video
     * lasts until the pixel ends. */
    double reset_from, reset_at;
    double video_from, video_at;

    AfeSensorPhase phases[AFE_MAX_SENSOR_PHASES];
    guint n_phases;
    AfeSensorExposure exposure;

    /* Private. */
    struct AfeKeys *keys;
    GPtrArray *memory;
} AfeSensor;

/* By id in any letter case, or by path. Reference counts are atomic. */
AfeSensor *afe_sensor_load(const char *id_or_path, GError **error);
/* From a file's decoded text; `path` gives the id and is used in messages. */
AfeSensor *afe_sensor_parse(const char *text, const char *path, GError **error);
AfeSensor *afe_sensor_ref(const AfeSensor *sensor);
void afe_sensor_unref(AfeSensor *sensor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSensor, afe_sensor_unref)

/* The ids of the shipped sensors and the user's own. */
GStrv afe_sensor_list(void);

static inline guint afe_sensor_pixels(const AfeSensor *sensor)
{
    return sensor->leading + sensor->black + sensor->gap + sensor->active + sensor->trailing;
}
