/* Automatic calibration: each channel's offset and gain from a dark and a white line. */
#pragma once

#include "hw/instruments/generator.h"

#define AFE_CALIBRATION_MAX_CAPTURES 8

typedef struct {
    double black_code; /* the mean output code wanted in the dark, … */
    double white_code; /* … and on the white reference */
    gsize lines;       /* of each capture */
    gsize pixels;      /* of each line, with its black pixels; a named sensor has its own */
    double white_v;    /* 0: a sensor gives the lines. Else white is a DC signal of this size. */
    double light;      /* on the sensor for white; 1 is the white reference */
} AfeCalibrationOptions;

typedef struct {
    const AfeChannel *channel;
    guint gain_code;
    guint offset_code;
    double black_code; /* the mean output codes under those; NAN if unknown */
    double white_code;
    gboolean reached;
    char *problem; /* translated: why it is not reached, and what to try; else NULL */
} AfeChannelCalibration;

typedef struct {
    AfeChip *chip;
    AfeRegisters registers; /* as the device is left */
    AfeCalibrationOptions options;
    AfeChannelCalibration channels[AFE_MAX_CHANNELS]; /* those that the present mode uses */
    guint n_channels;
    guint captures;
    guint light_changes; /* how often dark or white was asked for, the first time included */
    gboolean reached;    /* by every channel */
    gboolean simulated;
    GPtrArray *warnings; /* translated strings */
} AfeCalibration;

/* Black at 1/32 of full scale and white at 90 %, with enough lines for the registers' mode. */
AfeCalibrationOptions afe_calibration_defaults(const AfeChip *chip, const AfeRegisters *registers);

/* Calibrates the channels of the chip's present mode, and leaves the result in the device. A
 * target that is out of reach is no error: the channel gets the nearest setting and a `problem`.
 * After an error the registers are as before. This blocks, and a manual generator prompts from the
 * calling thread. */
AfeCalibration *afe_calibrate(AfeDevice *device, AfeGenerator *generator,
                              const AfeCalibrationOptions *options, GCancellable *cancellable,
                              GError **error);

typedef struct {
    AfeCalibrationOptions options;
    const AfeRegisters *mode; /* written first; NULL keeps the device's */
    const char *generator;    /* these three as for afe_generator_open() */
    AfePromptFunc prompt;
    gpointer prompt_data;
} AfeCalibrationRequest;

/* The same with all that goes around it: it opens the generator, sets the mode, and switches the
 * generator off again. A generator that stays on is a warning. */
AfeCalibration *afe_calibrate_board(AfeDevice *device, const AfeCalibrationRequest *request,
                                    GCancellable *cancellable, GError **error);

void afe_calibration_free(AfeCalibration *calibration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeCalibration, afe_calibration_free)
