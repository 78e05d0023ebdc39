#include "bench/tuning/calibration-state.h"

#include "bench/tuning/aim.h"

static AfeStimulus stimulus_for(const AfeCalibrationState *state, gboolean lit)
{
    double white_v = state->result->options.white_v;
    if (white_v == 0)
        return (AfeStimulus){.kind = AFE_STIMULUS_SENSOR,
                             .light = lit ? state->result->options.light : 0};
    if (!lit)
        return (AfeStimulus){.kind = AFE_STIMULUS_GROUNDED};
    const AfePath *path = afe_chip_path(state->result->chip, &state->registers);
    return (AfeStimulus){.kind = AFE_STIMULUS_DC,
                         .level_v = path->zero_v + path->polarity * white_v};
}

gboolean afe_tuning_set_light(AfeCalibrationState *state, gboolean lit, GError **error)
{
    AfeStimulus stimulus = stimulus_for(state, lit);
    state->lit = lit;
    state->result->light_changes++;
    return afe_generator_apply(state->generator, &stimulus, state->cancellable, error);
}

void afe_tuning_aim(AfeCalibrationState *state, gboolean safely)
{
    const AfeCalibrationOptions *options = &state->result->options;
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        if (track->blind)
            continue;
        track->trim = safely ? afe_aim_safely(&track->level_model, options)
                             : afe_aim(&track->level_model, options);
    }
}

static gboolean write_trims(AfeCalibrationState *state, GError **error)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        afe_field_set(track->result->channel->gain, &state->registers, track->trim.gain);
        afe_field_set(track->result->channel->offset, &state->registers, track->trim.offset);
    }
    return afe_device_apply(state->device, &state->registers, error);
}

gboolean afe_tuning_capture(AfeCalibrationState *state, GError **error)
{
    const AfeCalibrationOptions *options = &state->result->options;
    AfeCaptureRequest request = {options->lines, options->pixels, .clamp = options->white_v == 0};
    if (!write_trims(state, error))
        return FALSE;
    g_autoptr(AfeCapture) capture =
        afe_device_capture(state->device, &request, state->cancellable, error);
    if (!capture)
        return FALSE;

    state->result->captures++;
    const AfeRegisters *registers = afe_device_registers(state->device);
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        const AfeChannel *channel = track->result->channel;
        track->levels = afe_line_levels_measure(capture, channel->index);
        track->result->gain_code = afe_field_get(channel->gain, registers);
        track->result->offset_code = afe_field_get(channel->offset, registers);
    }
    return TRUE;
}

static double within_rails(const AfeTrack *track, double code)
{
    return CLAMP(code, 0, (1u << track->level_model.chip->bits) - 1);
}

static void learn_dark(AfeTrack *track, AfeTrim trim)
{
    AfeChannelCalibration *result = track->result;
    afe_level_model_learn_black(&track->level_model, trim, &track->levels.active);
    result->black_code = track->levels.active.code;
    if (track->level_model.n_whites > 0)
        result->white_code =
            within_rails(track, afe_level_model_black(&track->level_model, trim) +
                                    afe_level_model_span(&track->level_model, trim.gain));
}

static void learn_lit(AfeTrack *track, AfeTrim trim, gboolean shield_holds)
{
    afe_level_model_learn_white(&track->level_model, trim, &track->levels.active);
    track->result->white_code = track->levels.active.code;
    if (!shield_holds)
        return;
    AfeLevel black = track->levels.shielded;
    black.code += track->dark_excess * afe_level_model_gain(&track->level_model, trim.gain);
    afe_level_model_learn_black(&track->level_model, trim, &black);
    track->result->black_code = within_rails(
        track, afe_level_is_clipped(&black) ? afe_level_model_black(&track->level_model, trim)
                                            : black.code);
}

void afe_tuning_learn(AfeCalibrationState *state)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        AfeTrack *track = &state->tracks[i];
        AfeTrim trim = {track->result->gain_code, track->result->offset_code};
        if (track->blind)
            continue;
        if (state->lit)
            learn_lit(track, trim, state->shield_holds);
        else
            learn_dark(track, trim);
    }
}

void afe_tuning_warn(AfeCalibrationState *state, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_ptr_array_add(state->result->warnings, g_strdup_vprintf(format, args));
    va_end(args);
}
