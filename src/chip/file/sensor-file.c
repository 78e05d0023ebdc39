/* Finding and reading a sensor file. */
#include "chip/sensor.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/paths.h"
#include "base/text.h"
#include "chip/file/reader.h"

#include <string.h>

#define FORMAT 1
#define SUFFIX ".sensor"
#define MAX_PIXELS 65536

static gpointer keep(AfeSensor *sensor, gpointer memory)
{
    g_ptr_array_add(sensor->memory, memory);
    return memory;
}

static const char *const *read_notes(AfeSensor *sensor, const char *section)
{
    const char *const *topics = afe_keys_names(sensor->keys, section);
    const char **notes = keep(sensor, g_new0(const char *, g_strv_length((char **)topics) + 1));
    for (guint i = 0; topics[i]; i++)
        notes[i] = afe_keys_string(sensor->keys, section, topics[i], "");
    return notes;
}

static void read_sensor(AfeSensor *sensor)
{
    static const char *const polarities[] = {"positive", "negative", NULL};
    static const char *const videos[] = {"held", "reset", NULL};
    const char *section = "sensor";
    AfeKeys *keys = sensor->keys;
    afe_keys_format(keys, section, FORMAT);
    afe_keys_require(keys, section, "name", "outputs", "polarity", "video", "dark_v", "swing_v",
                     "clock_mhz", NULL);
    sensor->name = afe_keys_string(keys, section, "name", "");
    sensor->summary = afe_keys_string(keys, section, "summary", "");
    sensor->outputs = afe_keys_list(keys, section, "outputs");
    sensor->n_outputs = g_strv_length((char **)sensor->outputs);
    if (sensor->n_outputs < 1 || sensor->n_outputs > AFE_MAX_CHANNELS)
        afe_keys_fail(keys, section, "outputs", _("Name 1 to %d outputs."), AFE_MAX_CHANNELS);
    sensor->polarity = afe_keys_choice(keys, section, "polarity", polarities, 0) ? -1 : 1;
    sensor->has_reset_level = afe_keys_choice(keys, section, "video", videos, 0);
    sensor->dark_v = afe_keys_double(keys, section, "dark_v", -100, 100, 0);
    sensor->swing_v = afe_keys_double(keys, section, "swing_v", 0.001, 100, 1);
    sensor->logic_high_v = afe_keys_double(keys, section, "logic_high_v", 0.5, 100, NAN);

    double usual = afe_keys_double(keys, section, "clock_mhz", 0.001, 1000, 1);
    sensor->clock_hz = usual * 1e6;
    sensor->clock_min_hz = afe_keys_double(keys, section, "clock_min_mhz", 0, usual, 0) * 1e6;
    sensor->clock_max_hz =
        afe_keys_double(keys, section, "clock_max_mhz", usual, 1000, usual) * 1e6;
    sensor->pauses = afe_keys_bool(keys, section, "pauses", FALSE);

    sensor->unconfirmed = read_notes(sensor, "unconfirmed");
    sensor->connections = read_notes(sensor, "connections");
}

static void read_pixels(AfeSensor *sensor)
{
    const char *section = "pixels";
    AfeKeys *keys = sensor->keys;
    afe_keys_require(keys, section, "active", NULL);
    sensor->leading = (guint)afe_keys_int(keys, section, "leading", 0, MAX_PIXELS, 0);
    sensor->black = (guint)afe_keys_int(keys, section, "black", 0, MAX_PIXELS, 0);
    sensor->gap = (guint)afe_keys_int(keys, section, "gap", 0, MAX_PIXELS, 0);
    sensor->active = (guint)afe_keys_int(keys, section, "active", 16, MAX_PIXELS, 16);
    sensor->trailing = (guint)afe_keys_int(keys, section, "trailing", 0, MAX_PIXELS, 0);
    if (afe_sensor_pixels(sensor) > MAX_PIXELS)
        afe_keys_fail(keys, section, "active", _("A line has at most %d pixels in all."),
                      MAX_PIXELS);
}

/* The file has it in %. */
static double read_share(AfeSensor *sensor, const char *key, double min, double max,
                         double fallback)
{
    return afe_keys_double(sensor->keys, "timing", key, min * 100, max * 100, fallback * 100) / 100;
}

static void read_timing(AfeSensor *sensor)
{
    const char *section = "timing";
    AfeKeys *keys = sensor->keys;
    sensor->clocks_per_pixel = afe_keys_double(keys, section, "clocks_per_pixel", 0.25, 16, 1);
    sensor->pixels_per_cycle = (guint)afe_keys_int(keys, section, "pixels_per_cycle", 1, 4, 1);
    double clocks = sensor->clocks_per_pixel * sensor->pixels_per_cycle;
    if (clocks != floor(clocks))
        afe_keys_fail(keys, section, "clocks_per_pixel",
                      _("A cycle must hold whole clock periods. Change “pixels_per_cycle”."));
    sensor->min_clocks = (double)afe_keys_int(keys, section, "min_clocks", 0, 1 << 21, 0);
    sensor->min_pulse_ns = afe_keys_double(keys, section, "min_pulse_ns", 0, 1e6, 0);

    double from = read_share(sensor, "video_from", 0, 0.9, sensor->has_reset_level ? 0.5 : 0);
    sensor->video_from = from;
    sensor->video_at = read_share(sensor, "video_at", from + 0.01, 1, from + (1 - from) * 0.75);
    if (!sensor->has_reset_level)
        return;
    if (from < 0.1)
        afe_keys_fail(keys, section, "video_from", _("This leaves no time for the reset level."));
    sensor->reset_from = read_share(sensor, "reset_from", 0, from - 0.02, 0);
    sensor->reset_at = read_share(sensor, "reset_at", sensor->reset_from + 0.01, from,
                                  sensor->reset_from + (from - sensor->reset_from) * 0.75);
}

static int find_pin(const AfeSensor *sensor, const char *name)
{
    for (guint pin = 0; pin < sensor->n_pins; pin++)
        if (g_ascii_strcasecmp(sensor->pins[pin], name) == 0)
            return (int)pin;
    return -1;
}

static guint count_periods(const AfeSensor *sensor, guint pin)
{
    guint rises = 0;
    for (guint slot = 0; slot < sensor->n_slots; slot++)
        rises += (~sensor->levels[slot] & sensor->levels[(slot + 1) % sensor->n_slots]) >> pin & 1;
    return rises;
}

/* With other periods than the timing states, the sensor would not shift in step with the chip. */
static void check_periods(AfeSensor *sensor)
{
    guint wanted = (guint)(sensor->clocks_per_pixel * sensor->pixels_per_cycle);
    const char *moving = NULL;
    for (guint pin = 0; pin < sensor->n_pins; pin++) {
        guint periods = count_periods(sensor, pin);
        if (periods == wanted)
            return;
        if (periods > 0 && !moving)
            moving = sensor->pins[pin];
    }
    if (moving)
        afe_keys_fail(sensor->keys, "clocks", moving,
                      _("The periods in a clock’s levels must number “clocks_per_pixel” × "
                        "“pixels_per_cycle”, which is %u."),
                      wanted);
    else
        afe_keys_fail(sensor->keys, "clocks", NULL,
                      _("At least one pin must be a clock, such as CLK=01."));
}

/* A pin's key holds a 0 or 1 for each slot of the cycle, or one for all. */
static void read_clocks(AfeSensor *sensor)
{
    static const char *const taken[] = {"ns", "max_ns", "clocks", "inverted", NULL};
    const char *section = "clocks";
    AfeKeys *keys = sensor->keys;
    for (const char *const *name = afe_keys_names(keys, section); *name; name++) {
        const char *wave = afe_keys_string(keys, section, *name, "");
        guint length = (guint)strlen(wave);
        if (sensor->n_pins == AFE_MAX_SENSOR_PINS) {
            afe_keys_fail(keys, section, *name, _("A sensor has at most %d clock pins."),
                          AFE_MAX_SENSOR_PINS);
        } else if (!afe_read_is_name(*name) || find_pin(sensor, *name) >= 0 ||
                   g_strv_contains(taken, *name)) {
            afe_keys_fail(keys, section, *name, _("“%s” is not usable as a name."), *name);
        } else if (length == 0 || length > AFE_MAX_SENSOR_SLOTS || strspn(wave, "01") != length ||
                   (length > 1 && sensor->n_slots > 1 && length != sensor->n_slots)) {
            afe_keys_fail(keys, section, *name,
                          _("Expected 0, 1, or up to %d of them, as many as the other pins have."),
                          AFE_MAX_SENSOR_SLOTS);
        } else {
            for (guint slot = 0; slot < AFE_MAX_SENSOR_SLOTS; slot++)
                sensor->levels[slot] |= (guint)(wave[slot % length] - '0') << sensor->n_pins;
            sensor->n_slots = MAX(sensor->n_slots, length);
            sensor->pins[sensor->n_pins++] = *name;
        }
    }
    check_periods(sensor);
}

static void read_phase(AfeSensor *sensor, const char *section, AfeSensorPhase *phase)
{
    AfeKeys *keys = sensor->keys;
    phase->name = afe_keys_section_name(section);
    phase->ns = afe_keys_double(keys, section, "ns", 1, 1e7, 0);
    gint64 clocks = afe_keys_int(keys, section, "clocks", 0, MAX_PIXELS, -1);
    phase->clocks = (double)MAX(clocks, 0);
    phase->max_ns = afe_keys_double(keys, section, "max_ns", phase->ns, 1e7, INFINITY);
    if (phase->ns == 0 && (clocks < 0 || isfinite(phase->max_ns)))
        afe_keys_fail(keys, section, NULL, _("Give the phase’s length as “ns” or “clocks”."));
    if (isfinite(phase->max_ns) && phase != sensor->phases)
        afe_keys_fail(keys, section, "max_ns", _("Only the first phase can have an upper limit."));
    for (guint pin = 0; pin < sensor->n_pins; pin++) {
        gint64 level = afe_keys_int(keys, section, sensor->pins[pin], 0, 1, -1);
        phase->held |= (guint)(level >= 0) << pin;
        phase->levels |= (guint)(level > 0) << pin;
    }
}

static void read_phases(AfeSensor *sensor)
{
    const char *const *sections = afe_keys_sections(sensor->keys, "phase");
    guint count = g_strv_length((char **)sections);
    if (count < 1 || count > AFE_MAX_SENSOR_PHASES) {
        afe_keys_fail(sensor->keys, count ? sections[count - 1] : "phase", NULL,
                      _("A line starts with 1 to %d phases."), AFE_MAX_SENSOR_PHASES);
        return;
    }
    for (; sensor->n_phases < count; sensor->n_phases++)
        read_phase(sensor, sections[sensor->n_phases], &sensor->phases[sensor->n_phases]);
}

static void read_exposure_phase(AfeSensor *sensor)
{
    const char *section = "exposure";
    AfeKeys *keys = sensor->keys;
    AfeSensorExposure *exposure = &sensor->exposure;
    afe_keys_require(keys, section, "phase", NULL);
    const char *name = afe_keys_string(keys, section, "phase", "");
    while (exposure->phase < sensor->n_phases &&
           g_ascii_strcasecmp(sensor->phases[exposure->phase].name, name) != 0)
        exposure->phase++;
    if (exposure->phase == sensor->n_phases) {
        afe_keys_fail(keys, section, "phase", _("There is no section [%s %s]."), "phase", name);
        return;
    }
    const AfeSensorPhase *phase = &sensor->phases[exposure->phase];
    if (isfinite(phase->max_ns) || phase->ns + phase->clocks == 0)
        afe_keys_fail(keys, section, "phase", _("This phase needs a length, and no upper limit."));
    if (exposure->kind == AFE_EXPOSURE_PULSE) {
        exposure->extra_clocks = (double)afe_keys_int(keys, section, "extra_clocks", 0, 4096, 0);
        return;
    }
    afe_keys_require(keys, section, "pin", NULL);
    int pin = find_pin(sensor, afe_keys_string(keys, section, "pin", ""));
    if (pin < 0 || !(phase->held >> pin & 1))
        afe_keys_fail(keys, section, "pin", _("Name a pin that the phase “%s” sets."), name);
    exposure->pin = (guint)MAX(pin, 0);
}

static void read_exposure(AfeSensor *sensor)
{
    static const char *const kinds[] = {"line", "shutter", "pulse", NULL};
    const char *section = "exposure";
    AfeKeys *keys = sensor->keys;
    AfeSensorExposure *exposure = &sensor->exposure;
    exposure->kind = (AfeExposureKind)afe_keys_choice(keys, section, "kind", kinds, 0);
    exposure->min_s = afe_keys_double(keys, section, "min_us", 0, 1e6, 0) * 1e-6;
    exposure->max_s =
        afe_keys_double(keys, section, "max_ms", fmax(exposure->min_s * 1e3, 0.001), 1e5, 1e4) *
        1e-3;
    exposure->default_s = afe_keys_double(keys, section, "default_ms", 0.001, 1e5, 10) * 1e-3;
    if (exposure->kind != AFE_EXPOSURE_LINE)
        read_exposure_phase(sensor);
}

AfeSensor *afe_sensor_parse(const char *text, const char *path, GError **error)
{
    static void (*const steps[])(AfeSensor *) = {
        read_sensor, read_pixels, read_timing, read_clocks, read_phases, read_exposure,
    };
    AfeKeys *keys = afe_keys_parse(text, path, error);
    if (!keys)
        return NULL;

    g_autoptr(AfeSensor) sensor = g_atomic_rc_box_new0(AfeSensor);
    sensor->keys = keys;
    sensor->memory = g_ptr_array_new_with_free_func(g_free);
    sensor->id = keep(sensor, afe_paths_id(path));
    for (gsize i = 0; i < G_N_ELEMENTS(steps) && !afe_keys_failed(keys); i++)
        steps[i](sensor);
    return afe_keys_finish(keys, error) ? g_steal_pointer(&sensor) : NULL;
}

GStrv afe_sensor_list(void)
{
    return afe_paths_list("sensors", SUFFIX);
}

AfeSensor *afe_sensor_load(const char *id_or_path, GError **error)
{
    g_autofree char *path = afe_paths_resolve("sensors", id_or_path, SUFFIX);
    if (!path) {
        g_auto(GStrv) ids = afe_sensor_list();
        g_autofree char *list = g_strjoinv(", ", ids);
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("There is no sensor “%s”. Give a sensor file’s path, or one of: %s."),
                    id_or_path, list);
        return NULL;
    }
    g_autofree char *text = afe_text_load(path, AFE_KEYS_MAX_SIZE, error);
    return text ? afe_sensor_parse(text, path, error) : NULL;
}

AfeSensor *afe_sensor_ref(const AfeSensor *sensor)
{
    return g_atomic_rc_box_acquire((AfeSensor *)sensor);
}

static void sensor_clear(gpointer data)
{
    AfeSensor *sensor = data;
    g_ptr_array_unref(sensor->memory);
    afe_keys_free(sensor->keys);
}

void afe_sensor_unref(AfeSensor *sensor)
{
    g_atomic_rc_box_release_full(sensor, sensor_clear);
}
