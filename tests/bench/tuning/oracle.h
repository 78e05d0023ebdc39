/* The best gain and offset for a virtual part, by trying every code on its true parameters. */
#pragma once

#include "bench/tuning/calibrate.h"

/* Of the active pixels. */
typedef struct {
    double mean_v;
    double spread_v;
} OracleSignal;

typedef struct {
    AfeDevice *device;
    const AfeChannel *channel;
    AfeRegisters registers;
    OracleSignal dark;
    OracleSignal white;
} Oracle;

typedef struct {
    double black_code; /* the true mean codes under the calibration's setting, were none clipped */
    double white_code;
    double offset_step_lsb;
    double gain_step_lsb;
    double offset_steps_off; /* from the best offset for this gain */
    double gain_steps_off;   /* from the best gain */
    double black_miss_steps; /* what even those best codes miss their targets by */
    double span_miss_steps;
} OracleVerdict;

/* Finds a sensor's signal from a capture at a low gain, through the true transfer curve. Restores
 * the registers and the stimulus. */
OracleSignal oracle_sensor(AfeDevice *device, const AfeChannel *channel, double light,
                           gsize pixels);

OracleVerdict oracle_judge(const Oracle *oracle, const AfeCalibrationOptions *options);
