/* The state of a calibration under way: what it is aiming at, and what its captures have shown. */
#pragma once

#include "bench/tuning/level-model.h"

/* One channel. */
typedef struct {
    AfeChannelCalibration *result; /* its levels are those of the last capture */
    AfeLevelModel level_model;
    AfeTrim trim;         /* for the next capture */
    AfeLineLevels levels; /* of the last one */
    double dark_excess;   /* active over shielded pixels in the dark, in LSB at a gain of 1 V/V */
    gboolean blind;       /* it does not respond to light, and is left as it was */
} AfeTrack;

typedef struct {
    AfeDevice *device;
    AfeGenerator *generator;
    GCancellable *cancellable;
    AfeCalibration *result;
    AfeRegisters before;
    AfeRegisters registers; /* for the next capture, but for the tracks' trims */
    AfeTrack tracks[AFE_MAX_CHANNELS];
    guint n_tracks;
    gboolean lit;
    gboolean shield_holds; /* the black pixels tell the black level while the sensor is lit */
} AfeCalibrationState;

/* Asks the generator for white, or for the dark. */
gboolean afe_tuning_set_light(AfeCalibrationState *state, gboolean lit, GError **error);

/* Sets each track's trim to the best that is known; `safely`, as afe_aim_safely() does. */
void afe_tuning_aim(AfeCalibrationState *state, gboolean safely);

/* Writes the registers and the trims, captures, and fills each track's levels and its result's
 * codes. */
gboolean afe_tuning_capture(AfeCalibrationState *state, GError **error);

/* Teaches the last capture to each track's response, and puts its levels in the result. */
void afe_tuning_learn(AfeCalibrationState *state);

void afe_tuning_warn(AfeCalibrationState *state, const char *format, ...) G_GNUC_PRINTF(2, 3);
