/* The options that name a chip and its device, for both programs: --chip, --device and their kin.
 */
#pragma once

#include "hw/device.h"

/* As typed; NULL for what was not given. */
typedef struct {
    char *chip;
    char *device;
    int address;
    char *clock;
    char *wiring;
    gboolean reset;
    char *sensor;
    char *exposure;
    char *sample_at;
    char *pins;
    char *control;
    char *assume;
} AfeBoardOptions;

void afe_board_options_add(AfeBoardOptions *board, GOptionContext *context);

/* `options` borrows from `board`. */
gboolean afe_board_options_parse(const AfeBoardOptions *board, AfeDeviceOptions *options,
                                 GError **error);

void afe_board_options_clear(AfeBoardOptions *board);
