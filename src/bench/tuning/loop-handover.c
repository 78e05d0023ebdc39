#include "bench/tuning/loop-handover.h"

#include "base/i18n.h"
#include "bench/tuning/aim.h"

#include <math.h>

/* The mean over the channels of the active pixels' level above the black pixels, in the dark. */
static double mean_dark_excess(const AfeCalibrationState *state)
{
    double sum = 0, count = 0;
    for (guint i = 0; i < state->n_tracks; i++) {
        const AfeTrack *track = &state->tracks[i];
        if (!track->blind) {
            sum += track->dark_excess * afe_level_model_gain(&track->level_model, track->trim.gain);
            count++;
        }
    }
    return sum / count;
}

/* A channel whose offset has run out of range tells nothing about the loop's own error. */
static gboolean follows_loop(const AfeTrack *track, double black_code)
{
    if (track->blind)
        return FALSE;
    AfeTrimRange reach = afe_aim_black_reach(&track->level_model, track->result->gain_code);
    return black_code >= reach.lowest && black_code <= reach.highest;
}

/* Midway between the highest and the lowest channel, since all share one target. */
static double common_black_error(const AfeCalibrationState *state)
{
    double black_code = state->result->options.black_code;
    double lowest = NAN, highest = NAN;
    for (guint i = 0; i < state->n_tracks; i++) {
        const AfeTrack *track = &state->tracks[i];
        if (follows_loop(track, black_code)) {
            lowest = fmin(lowest, track->result->black_code);
            highest = fmax(highest, track->result->black_code);
        }
    }
    return isnan(lowest) ? 0 : (lowest + highest) / 2 - black_code;
}

static gboolean set_target(AfeCalibrationState *state, double level)
{
    return afe_black_loop_set_target(state->result->chip, &state->registers, level);
}

static gboolean gains_moved(const AfeCalibrationState *state)
{
    for (guint i = 0; i < state->n_tracks; i++) {
        if (state->tracks[i].trim.gain != state->tracks[i].result->gain_code)
            return TRUE;
    }
    return FALSE;
}

static double wanted_target(const AfeCalibrationState *state)
{
    return round(state->result->options.black_code - mean_dark_excess(state));
}

gboolean afe_black_loop_can_take_over(AfeCalibrationState *state)
{
    if (!state->shield_holds) {
        afe_tuning_warn(state, _("The black-level loop is left off, because the line does not "
                                 "start with pixels that stay black."));
        return FALSE;
    }
    if (!set_target(state, wanted_target(state))) {
        afe_tuning_warn(state,
                        _("The black-level loop is left off, because it cannot hold black "
                          "at %g."),
                        state->result->options.black_code);
        return FALSE;
    }
    return TRUE;
}

/* The offsets are the loop's from here on, but its target and the gains can still be improved. */
gboolean afe_black_loop_hand_over(AfeCalibrationState *state, GError **error)
{
    double level = wanted_target(state);
    afe_tuning_aim(state, FALSE);
    afe_settings_apply(state->result->chip->black_loop.when, &state->registers);
    for (gboolean moved = TRUE; moved && state->result->captures < AFE_CALIBRATION_MAX_CAPTURES;) {
        if (!afe_tuning_capture(state, error))
            return FALSE;
        afe_tuning_learn(state);
        afe_tuning_aim(state, FALSE);
        /* Less than one code may be the loop's hunting, and is finer than its target. */
        double miss = common_black_error(state);
        double correction = fabs(miss) > 1 ? round(miss) : 0;
        level -= correction;
        moved = (correction != 0 && set_target(state, level)) || gains_moved(state);
    }
    return TRUE;
}
