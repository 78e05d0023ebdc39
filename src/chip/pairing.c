#include "chip/pairing.h"

#include "base/error.h"
#include "base/i18n.h"

#define MAX_PATH_FIELDS 8
#define MAX_TRIALS 4096
/* The usual clock also suits a quicker mode, even if a device's own is a little faster. */
#define MODE_MARGIN 0.8
/* What the bridge's pins give. */
#define BRIDGE_HIGH_V 3.3

static gboolean suits(const AfeSensor *sensor, const AfeChip *chip, const AfePath *path)
{
    return afe_path_starts_low(chip, path) && path->polarity == sensor->polarity &&
           (path->kind != AFE_PATH_CDS || sensor->has_reset_level);
}

/* CDS removes the reset noise. A clamp removes the dark level, but needs black pixels. */
static int merit(const AfeSensor *sensor, const AfeChip *chip, const AfePath *path)
{
    if (!suits(sensor, chip, path))
        return 0;
    if (path->kind == AFE_PATH_CDS)
        return 3;
    return (path->kind == AFE_PATH_CLAMPED) == (sensor->black > 0) ? 2 : 1;
}

static guint path_fields(const AfeChip *chip, const AfeField **fields)
{
    guint count = 0;
    for (guint p = 0; p < chip->n_paths + chip->n_ranges; p++) {
        AfeSettings when =
            p < chip->n_paths ? chip->paths[p].when : chip->ranges[p - chip->n_paths];
        for (guint i = 0; i < when.length; i++) {
            const AfeField *field = when.items[i].field;
            guint at = 0;
            while (at < count && fields[at] != field)
                at++;
            if (at == count && count < MAX_PATH_FIELDS)
                fields[count++] = field;
        }
    }
    return count;
}

static gboolean fail_polarity(const AfeSensor *sensor, const AfeChip *chip, GError **error)
{
    gboolean only_cds = FALSE;
    for (guint p = 0; p < chip->n_paths; p++)
        only_cds |= chip->paths[p].polarity == sensor->polarity;
    g_autofree char *why = g_strdup_printf(
        only_cds ? _("The %s has no reset level, and the %s takes video of its polarity only "
                     "through CDS, which would cancel it.")
        : sensor->polarity < 0
            ? _("The polarity is wrong: light lowers the output of the %s, and the %s takes only "
                "rising video.")
            : _("The polarity is wrong: light raises the output of the %s, and the %s takes only "
                "falling video."),
        sensor->name, chip->name);
    return afe_fail(error, AFE_ERROR_INPUT, "%s %s", why,
                    _("Put an inverting amplifier between them, and change “polarity” in a copy of "
                      "the sensor file."));
}

/* The last path is the one that no other's settings select, so all their values are tried. */
gboolean afe_pairing_choose_best_path(const AfeSensor *sensor, const AfeChip *chip,
                                      AfeRegisters *registers, GError **error)
{
    const AfeField *fields[MAX_PATH_FIELDS];
    guint count = path_fields(chip, fields);
    AfeRegisters found = *registers;
    int best = 0;
    for (guint trial = 0; trial < MAX_TRIALS; trial++) {
        AfeRegisters tried = found;
        guint rest = trial;
        gboolean valid = TRUE;
        for (guint i = 0; i < count; rest >>= fields[i++]->width) {
            guint code = afe_field_get(fields[i], &found) ^ (rest & ((1U << fields[i]->width) - 1));
            valid &= fields[i]->n_options == 0 || afe_field_option(fields[i], code);
            afe_field_set(fields[i], &tried, code);
        }
        if (rest > 0)
            break;
        int score = valid ? merit(sensor, chip, afe_chip_path(chip, &tried)) : 0;
        if (score > best) {
            best = score;
            *registers = tried;
        }
    }
    return best > 0 || fail_polarity(sensor, chip, error);
}

gboolean afe_pairing_choose_path(const AfeSensor *sensor, const AfeChip *chip,
                                 AfeRegisters *registers, GError **error)
{
    return suits(sensor, chip, afe_chip_path(chip, registers)) ||
           afe_pairing_choose_best_path(sensor, chip, registers, error);
}

/* The clock periods that a pixel takes in the chip's quickest mode. */
static double fewest_clocks(const AfeChip *chip, double clocks)
{
    for (guint i = 0; i < chip->n_timings; i++)
        clocks =
            fmin(clocks, chip->timings[i].samples_per_cycle / chip->timings[i].samples_per_clock);
    return clocks;
}

gboolean afe_pairing_check(const AfeSensor *sensor, const AfeChip *chip, double *clock_hz,
                           GError **error)
{
    AfeRegisters registers = afe_chip_defaults(chip);
    if (!afe_pairing_choose_path(sensor, chip, &registers, error))
        return FALSE;
    AfeSensorSettings usual = {0};
    AfeReadout readout =
        afe_readout_plan(sensor, chip, &registers, (AfeReadoutClock){chip->clock_hz, 0}, &usual);
    double clocks = chip->clock_hz / readout.pixel_rate_hz;
    double min_hz, max_hz;
    afe_sensor_pixel_rates(sensor, &min_hz, &max_hz);
    if (min_hz * clocks > chip->clock_max_hz || max_hz * clocks < chip->clock_min_hz)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The speeds do not match: the %s gives %.4g to %.4g Mpixel/s, and the %s "
                          "takes %.4g to %.4g."),
                        sensor->name, min_hz / 1e6, max_hz / 1e6, chip->name,
                        chip->clock_min_hz / clocks / 1e6, chip->clock_max_hz / clocks / 1e6);
    if (*clock_hz == 0) {
        double usual_hz = fmin(sensor->clock_hz / sensor->clocks_per_pixel, max_hz) * clocks;
        if (fewest_clocks(chip, clocks) < clocks)
            usual_hz = fmin(usual_hz, MODE_MARGIN * max_hz * fewest_clocks(chip, clocks));
        *clock_hz = fmax(fmin(usual_hz, chip->clock_hz), fmax(chip->clock_min_hz, min_hz * clocks));
    }
    if (*clock_hz < chip->clock_min_hz || *clock_hz > chip->clock_max_hz)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s takes a clock of %g to %g MHz."),
                        chip->name, chip->clock_min_hz / 1e6, chip->clock_max_hz / 1e6);
    readout = afe_readout_plan(sensor, chip, &registers, (AfeReadoutClock){*clock_hz, 0}, &usual);
    return afe_readout_check_speed(&readout, chip, error);
}

static gboolean reads_several_inputs(const AfeChip *chip, const AfeRegisters *registers)
{
    AfePattern pattern = afe_chip_pattern(chip, registers);
    guint inputs = 0;
    for (guint i = 0; pattern.input < 0 && i < chip->n_channels; i++)
        inputs |= afe_pattern_has(&pattern, i) ? 1U << chip->channels[i].input : 0;
    return __builtin_popcount(inputs) > 1;
}

GStrv afe_pairing_notes(const AfeSensor *sensor, const AfeChip *chip)
{
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_pairing_choose_path(sensor, chip, &registers, NULL);
    GPtrArray *notes = g_ptr_array_new();
    if (sensor->swing_v > chip->full_scale_v)
        g_ptr_array_add(notes, g_strdup_printf(_("The sensor swings %g V and the chip takes %g V, "
                                                 "so the chip clips first. Attenuate the video."),
                                               sensor->swing_v, chip->full_scale_v));
    if (sensor->dark_v > chip->input_max_v)
        g_ptr_array_add(notes, g_strdup_printf(_("The dark level of %g V is above the chip’s input "
                                                 "range. Couple the video through a capacitor."),
                                               sensor->dark_v));
    if (sensor->logic_high_v > BRIDGE_HIGH_V)
        g_ptr_array_add(notes, g_strdup_printf(_("The sensor’s clocks need %g V, and the bridge "
                                                 "gives %g V. Use a level shifter."),
                                               sensor->logic_high_v, BRIDGE_HIGH_V));
    if (sensor->n_outputs > chip->n_inputs)
        g_ptr_array_add(notes, g_strdup_printf(_("The chip has inputs for %u of the sensor’s %u "
                                                 "outputs."),
                                               chip->n_inputs, sensor->n_outputs));
    if (sensor->n_outputs == 1 && reads_several_inputs(chip, &registers))
        g_ptr_array_add(notes, g_strdup(_("The chip starts in a mode that reads several inputs in "
                                          "turn. Join them, or select one channel.")));
    if (sensor->black == 0)
        g_ptr_array_add(notes, g_strdup(_("The sensor has no black pixels. The black-level loop "
                                          "gets no pulse, and calibration needs darkness.")));
    if (sensor->has_reset_level && afe_chip_path(chip, &registers)->kind != AFE_PATH_CDS)
        g_ptr_array_add(notes, g_strdup(_("Without CDS, the sensor’s reset noise stays in.")));
    g_ptr_array_add(notes, NULL);
    return (GStrv)g_ptr_array_free(notes, FALSE);
}
