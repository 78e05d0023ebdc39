/* The order of the captures.
 *
 * Three in the dark show how black depends on offset and gain. Then the light goes on, and each
 * further capture tries the best setting so far, until that no longer changes. A line's black
 * pixels show the black level meanwhile; only where they do not must the light go off again. */
#include "bench/tuning/calibrate.h"

#include "base/i18n.h"
#include "bench/tuning/aim.h"
#include "bench/tuning/loop-handover.h"
#include "bench/tuning/outcome.h"
#include "chip/modes.h"
#include "chip/timing/clamp.h"

#include <math.h>

#define DEFAULT_ROUNDS 32 /* of the channel pattern */
#define DEFAULT_PIXELS 1024
#define MIN_LINES (AFE_LEVELS_SETTLING_LINES + AFE_MAX_PATTERN_LINES)
#define MAX_SAMPLES (1u << 24)

/* Kept for the return to the dark, or for the black-level loop. */
#define CLOSING_CAPTURES 2
/* Of full scale: a channel whose white is no further above its black sees no light. */
#define LEAST_SPAN 0.004
#define CLIPPING_WORTH_A_WARNING 0.01
#define NEAR_SATURATION 0.9

static double full_scale_lsb(const AfeChip *chip)
{
    return 1u << chip->bits;
}

AfeCalibrationOptions afe_calibration_defaults(const AfeChip *chip, const AfeRegisters *registers)
{
    return (AfeCalibrationOptions){
        .black_code = full_scale_lsb(chip) / 32,
        .white_code = round(0.9 * full_scale_lsb(chip)),
        .lines =
            AFE_LEVELS_SETTLING_LINES + DEFAULT_ROUNDS * afe_chip_pattern(chip, registers).n_lines,
        .pixels = DEFAULT_PIXELS,
        .light = 1,
    };
}

static gboolean check_options(const AfeChip *chip, const AfeCalibrationOptions *options,
                              GError **error)
{
    double highest = full_scale_lsb(chip) - 2;
    if (!(options->black_code >= 1 && options->black_code < options->white_code &&
          options->white_code <= highest))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Black %g and white %g are not valid. On the %s both must lie from 1 to "
                          "%g, with black below white."),
                        options->black_code, options->white_code, chip->name, highest);
    guint min_pixels = chip->black_pixels + AFE_MAX_PATTERN_PIXELS;
    if (options->lines < MIN_LINES || options->pixels < min_pixels ||
        options->lines > MAX_SAMPLES / options->pixels)
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("Calibration needs at least %d lines of %u pixels, and at most %u samples "
              "in all."),
            MIN_LINES, min_pixels, MAX_SAMPLES);
    return TRUE;
}

static gboolean check_board(AfeDevice *device, const AfeCalibrationOptions *options, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters upright = *afe_device_registers(device);
    g_free(afe_modes_turn_upright(chip, &upright));
    const AfeRegisters *registers = &upright;
    const AfePath *path = afe_chip_path(chip, registers);
    if (!afe_device_check_registers(device, error))
        return FALSE;
    if (afe_device_info(device)->no_capture)
        return afe_fail(error, AFE_ERROR_DEVICE, "%s", afe_device_info(device)->no_capture);
    if (!afe_chip_is_converting(chip, registers))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s is powered down, or its output is off. Switch it on first."),
                        chip->name);
    if (options->white_v == 0)
        return TRUE;
    if (path->kind != AFE_PATH_SAMPLED)
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("The input path “%s” cancels a DC level. Select the sample-and-hold path, "
              "or calibrate with a sensor."),
            path->name);
    double pin_v = path->zero_v + path->polarity * options->white_v;
    if (!(options->white_v > 0 && pin_v >= chip->input_min_v && pin_v <= path->input_max_v))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("White must be a positive signal that keeps the pin within %g V to %g V; "
                          "%g V would put it at %g V."),
                        chip->input_min_v, path->input_max_v, options->white_v, pin_v);
    return TRUE;
}

static gboolean capture_and_learn(AfeCalibrationState *state, GError **error)
{
    if (!afe_tuning_capture(state, error))
        return FALSE;
    afe_tuning_learn(state);
    return TRUE;
}

static gboolean is_clear_of_rails(const AfeLevel *level)
{
    return !isnan(level->code) && level->share_low + level->share_high < 0.1;
}

static gboolean probe_dark(AfeCalibrationState *state, double gain_share, double black_code,
                           GError **error)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        guint gain = afe_aim_gain_at(&track->level_model, gain_share);
        track->trim = afe_aim_black_safely(&track->level_model, gain, black_code);
    }
    return capture_and_learn(state, error);
}

static void note_dark_excess(AfeCalibrationState *state)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        const AfeLineLevels *dark = &track->levels;
        if (is_clear_of_rails(&dark->active) && is_clear_of_rails(&dark->shielded))
            track->dark_excess = (dark->active.code - dark->shielded.code) /
                                 afe_level_model_gain(&track->level_model, track->trim.gain);
    }
}

/* The first probe is the one least likely to clip. The last suits the first white capture too. */
static gboolean survey_dark(AfeCalibrationState *state, GError **error)
{
    double full_scale = full_scale_lsb(state->result->chip);
    if (!afe_tuning_set_light(state, FALSE, error) || !probe_dark(state, 0, full_scale / 4, error))
        return FALSE;
    note_dark_excess(state);
    if (!probe_dark(state, 0.5, full_scale / 8, error))
        return FALSE;
    note_dark_excess(state);
    return probe_dark(state, 0, fmin(state->result->options.black_code, full_scale / 32), error);
}

static gboolean shield_held(const AfeLevel *dark, const AfeLevel *lit)
{
    return !isnan(dark->code) && !afe_level_is_clipped(dark) &&
           fabs(lit->code - dark->code) <= 0.5 + dark->spread_lsb / 2;
}

static void give_up_on(AfeTrack *track, const AfeRegisters *before)
{
    const AfeChannel *channel = track->result->channel;
    track->blind = TRUE;
    track->trim =
        (AfeTrim){afe_field_get(channel->gain, before), afe_field_get(channel->offset, before)};
    track->result->black_code = NAN;
    track->result->problem =
        g_strdup(_("White is no brighter than dark, so this channel is left as "
                   "it was. Check its input, and test the part."));
}

/* The registers stay as in the last dark capture, so that only the light differs. */
static gboolean survey_white(AfeCalibrationState *state, GError **error)
{
    AfeCalibrationState dark = *state;
    if (!afe_tuning_set_light(state, TRUE, error) || !afe_tuning_capture(state, error))
        return FALSE;

    guint seeing = 0, shielded = 0;
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        const AfeLineLevels *in_dark = &dark.tracks[i].levels;
        double span = track->levels.active.code - in_dark->active.code;
        if (span < LEAST_SPAN * full_scale_lsb(state->result->chip)) {
            give_up_on(track, &state->before);
            continue;
        }
        seeing++;
        shielded += shield_held(&in_dark->shielded, &track->levels.shielded);
    }
    if (seeing == 0)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("White is no brighter than dark on any channel. Check the light, the "
                          "sensor’s connection, and the chip’s input mode and polarity."));
    state->shield_holds = shielded == seeing;
    afe_tuning_learn(state);
    return TRUE;
}

static gboolean has_moved(const AfeCalibrationState *state)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        const AfeTrack *track = &state->tracks[i];
        if (track->trim.gain != track->result->gain_code ||
            track->trim.offset != track->result->offset_code)
            return TRUE;
    }
    return FALSE;
}

/* Ends on a setting that was captured, so that the result's levels are measured ones. */
static gboolean refine(AfeCalibrationState *state, guint last_capture, gboolean safely,
                       GError **error)
{
    for (; state->result->captures < last_capture; safely = FALSE) {
        afe_tuning_aim(state, FALSE);
        if (!has_moved(state))
            break;
        if (safely)
            afe_tuning_aim(state, TRUE);
        if (!capture_and_learn(state, error))
            return FALSE;
    }
    return TRUE;
}

static void warn_of_clipping(AfeCalibrationState *state)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        double share = track->levels.active.share_high;
        if (!track->blind && share > CLIPPING_WORTH_A_WARNING)
            afe_tuning_warn(
                state,
                _("%.0f %% of the white pixels of channel %s clip. Choose a lower white "
                  "level, or light the line more evenly."),
                100 * share, track->result->channel->name);
    }
}

static gboolean find_trims(AfeCalibrationState *state, GError **error)
{
    const AfeChip *chip = state->result->chip;
    gboolean had_loop = afe_black_loop_runs(chip, &state->before);
    if (!afe_black_loop_stop(chip, &state->registers, error) || !survey_dark(state, error) ||
        !survey_white(state, error))
        return FALSE;

    guint closing = had_loop || !state->shield_holds ? CLOSING_CAPTURES : 0;
    /* The first step up from the lowest gain is a long one, and black is least certain there. */
    if (!refine(state, AFE_CALIBRATION_MAX_CAPTURES - closing, TRUE, error))
        return FALSE;
    if (!state->shield_holds) {
        warn_of_clipping(state);
        if (!afe_tuning_set_light(state, FALSE, error) || !capture_and_learn(state, error))
            return FALSE;
    }
    gboolean hand_over = had_loop && afe_black_loop_can_take_over(state);
    if (!hand_over && !refine(state, AFE_CALIBRATION_MAX_CAPTURES, FALSE, error))
        return FALSE;
    if (hand_over && !afe_black_loop_hand_over(state, error))
        return FALSE;
    if (state->lit)
        warn_of_clipping(state);
    return TRUE;
}

static void add_tracks(AfeCalibrationState *state)
{
    AfeCalibration *result = state->result;
    AfePattern pattern = afe_chip_pattern(result->chip, &state->registers);
    for (guint i = 0; i < result->chip->n_channels; i++) {
        if (!afe_pattern_has(&pattern, i))
            continue;
        AfeTrack *track = &state->tracks[state->n_tracks++];
        track->result = &result->channels[result->n_channels++];
        track->result->channel = &result->chip->channels[i];
        track->result->white_code = NAN;
        afe_level_model_init(&track->level_model, result->chip, track->result->channel,
                             &state->registers);
    }
}

/* A full well reads as steady as a white reference, but only the sensor's file tells them apart. */
static void warn_of_saturation(AfeCalibrationState *state)
{
    const AfeCalibration *result = state->result;
    const AfeSensor *sensor = afe_device_sensor(state->device);
    double lsb_v = afe_chip_path(result->chip, &result->registers)->full_scale_v /
                   full_scale_lsb(result->chip);
    double most_v = 0;
    for (const AfeTrack *track = state->tracks; track < state->tracks + state->n_tracks; track++) {
        const AfeChannelCalibration *found = track->result;
        most_v = fmax(most_v, (found->white_code - found->black_code) * lsb_v /
                                  afe_level_model_gain(&track->level_model, found->gain_code));
    }
    if (sensor && result->options.white_v == 0 && most_v > NEAR_SATURATION * sensor->swing_v)
        afe_tuning_warn(state,
                        _("White is %.2f V, and the %s saturates at about %.2f V. Shorten the "
                          "exposure, and calibrate again."),
                        most_v, sensor->name, sensor->swing_v);
}

static void judge(AfeCalibrationState *state)
{
    AfeCalibration *result = state->result;
    result->registers = *afe_device_registers(state->device);
    result->reached = TRUE;
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        if (!track->blind)
            afe_outcome_judge(track->result, &track->level_model, &result->options,
                              afe_black_loop_runs(result->chip, &result->registers));
        result->reached &= track->result->reached;
    }
    warn_of_saturation(state);
    if (afe_device_info(state->device)->caveat)
        afe_tuning_warn(state, "%s", afe_device_info(state->device)->caveat);
}

static void restore(AfeDevice *device, const AfeRegisters *before, GError **error)
{
    if (!afe_device_apply(device, before, NULL))
        g_prefix_error(error, "%s\n", _("The registers could not be restored."));
}

AfeCalibration *afe_calibrate(AfeDevice *device, AfeGenerator *generator,
                              const AfeCalibrationOptions *options, GCancellable *cancellable,
                              GError **error)
{
    g_autoptr(AfeCalibration) result = g_new0(AfeCalibration, 1);
    result->chip = afe_chip_ref(afe_device_chip(device));
    result->options = *options;
    result->options.pixels = MIN(options->pixels, afe_device_info(device)->max_pixels);
    if (afe_device_sensor(device) && options->white_v == 0)
        result->options.pixels = afe_device_readout(device).map.samples;
    result->simulated = afe_device_info(device)->simulated;
    result->warnings = g_ptr_array_new_with_free_func(g_free);
    if (!check_board(device, options, error) ||
        !check_options(result->chip, &result->options, error))
        return NULL;

    AfeCalibrationState state = {
        .device = device, .generator = generator, .cancellable = cancellable, .result = result};
    state.before = state.registers = *afe_device_registers(device);
    char *unblocked =
        options->white_v == 0 ? afe_clamp_unblock(result->chip, &state.registers) : NULL;
    if (unblocked)
        g_ptr_array_add(result->warnings, unblocked);
    char *turned = afe_modes_turn_upright(result->chip, &state.registers);
    if (turned)
        g_ptr_array_add(result->warnings, turned);
    afe_settings_apply(result->chip->black_clamp.when, &state.registers);
    add_tracks(&state);
    if (!find_trims(&state, error)) {
        restore(device, &state.before, error);
        return NULL;
    }
    judge(&state);
    return g_steal_pointer(&result);
}

AfeCalibration *afe_calibrate_board(AfeDevice *device, const AfeCalibrationRequest *request,
                                    GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeGenerator) generator = afe_generator_open(
        request->generator, device, request->prompt, request->prompt_data, cancellable, error);
    if (!generator)
        return NULL;
    AfeRegisters before = *afe_device_registers(device);
    AfeCalibration *result = NULL;
    if (!request->mode || afe_device_apply(device, request->mode, error))
        result = afe_calibrate(device, generator, &request->options, cancellable, error);
    if (!result && request->mode)
        restore(device, &before, error);

    g_autoptr(GError) still_on = NULL;
    if (afe_generator_close(generator, &still_on))
        return result;
    if (result)
        g_ptr_array_add(result->warnings, g_strdup(still_on->message));
    else
        g_prefix_error(error, "%s\n", still_on->message);
    return result;
}

void afe_calibration_free(AfeCalibration *calibration)
{
    if (!calibration)
        return;
    for (guint i = 0; i < calibration->n_channels; i++)
        g_free(calibration->channels[i].problem);
    g_ptr_array_unref(calibration->warnings);
    afe_chip_unref(calibration->chip);
    g_free(calibration);
}
