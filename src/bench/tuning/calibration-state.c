#include "bench/tuning/calibration-state.h"

#include "bench/tuning/aim.h"

static AfeStimulus stimulus_for(const AfeTuningSession *session, gboolean lit)
{
    double white_v = session->result->options.white_v;
    if (white_v == 0)
        return (AfeStimulus){.kind = AFE_STIMULUS_SENSOR,
                             .light = lit ? session->result->options.light : 0};
    if (!lit)
        return (AfeStimulus){.kind = AFE_STIMULUS_GROUNDED};
    const AfePath *path = afe_chip_path(session->result->chip, &session->registers);
    return (AfeStimulus){.kind = AFE_STIMULUS_DC,
                         .level_v = path->zero_v + path->polarity * white_v};
}

gboolean afe_tuning_set_light(AfeTuningSession *session, gboolean lit, GError **error)
{
    AfeStimulus stimulus = stimulus_for(session, lit);
    session->lit = lit;
    session->result->light_changes++;
    return afe_generator_apply(session->generator, &stimulus, session->cancellable, error);
}

void afe_tuning_aim(AfeTuningSession *session, gboolean safely)
{
    const AfeCalibrationOptions *options = &session->result->options;
    for (guint i = 0; i < session->n_tracks; i++) {
        AfeTrack *track = &session->tracks[i];
        if (track->blind)
            continue;
        track->trim =
            safely ? afe_aim_safely(&track->response, options) : afe_aim(&track->response, options);
    }
}

static gboolean write_trims(AfeTuningSession *session, GError **error)
{
    for (guint i = 0; i < session->n_tracks; i++) {
        AfeTrack *track = &session->tracks[i];
        afe_field_set(track->result->channel->gain, &session->registers, track->trim.gain);
        afe_field_set(track->result->channel->offset, &session->registers, track->trim.offset);
    }
    return afe_device_apply(session->device, &session->registers, error);
}

gboolean afe_tuning_capture(AfeTuningSession *session, GError **error)
{
    const AfeCalibrationOptions *options = &session->result->options;
    AfeCaptureRequest request = {options->lines, options->pixels, .clamp = options->white_v == 0};
    if (!write_trims(session, error))
        return FALSE;
    g_autoptr(AfeCapture) capture =
        afe_device_capture(session->device, &request, session->cancellable, error);
    if (!capture)
        return FALSE;

    session->result->captures++;
    const AfeRegisters *registers = afe_device_registers(session->device);
    for (guint i = 0; i < session->n_tracks; i++) {
        AfeTrack *track = &session->tracks[i];
        const AfeChannel *channel = track->result->channel;
        track->levels = afe_levels_measure(capture, channel->index);
        track->result->gain_code = afe_field_get(channel->gain, registers);
        track->result->offset_code = afe_field_get(channel->offset, registers);
    }
    return TRUE;
}

static double within_rails(const AfeTrack *track, double code)
{
    return CLAMP(code, 0, (1u << track->response.chip->bits) - 1);
}

static void learn_dark(AfeTrack *track, AfeTrim trim)
{
    AfeChannelCalibration *result = track->result;
    afe_response_learn_black(&track->response, trim, &track->levels.active);
    result->black_code = track->levels.active.code;
    if (track->response.n_whites > 0)
        result->white_code =
            within_rails(track, afe_response_black(&track->response, trim) +
                                    afe_response_span(&track->response, trim.gain));
}

static void learn_lit(AfeTrack *track, AfeTrim trim, gboolean shield_holds)
{
    afe_response_learn_white(&track->response, trim, &track->levels.active);
    track->result->white_code = track->levels.active.code;
    if (!shield_holds)
        return;
    AfeLevel black = track->levels.shielded;
    black.code += track->dark_excess * afe_response_gain(&track->response, trim.gain);
    afe_response_learn_black(&track->response, trim, &black);
    track->result->black_code = within_rails(track, afe_level_is_clipped(&black)
                                                        ? afe_response_black(&track->response, trim)
                                                        : black.code);
}

void afe_tuning_learn(AfeTuningSession *session)
{
    for (guint i = 0; i < session->n_tracks; i++) {
        AfeTrack *track = &session->tracks[i];
        AfeTrim trim = {track->result->gain_code, track->result->offset_code};
        if (track->blind)
            continue;
        if (session->lit)
            learn_lit(track, trim, session->shield_holds);
        else
            learn_dark(track, trim);
    }
}

void afe_tuning_warn(AfeTuningSession *session, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_ptr_array_add(session->result->warnings, g_strdup_vprintf(format, args));
    va_end(args);
}
