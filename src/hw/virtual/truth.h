/* A virtual part's true parameters, for tests and benchmarks to compare measurements with.
 * Nothing outside src/hw/virtual may include this file. */
#pragma once

#include "hw/virtual/flaws.h"
#include "hw/virtual/lab.h"
#include "hw/virtual/pixel-array.h"

/* The channel's 2^bits − 1 transition levels in LSB: code k starts at element k − 1. */
const double *afe_truth_transitions(AfeDevice *device, guint channel);

/* Under the given registers: output codes per volt of signal, … */
double afe_truth_codes_per_v(AfeDevice *device, const AfeRegisters *registers, guint channel);
/* … the level at the converter with no signal, in LSB (its mean code is 0.5 lower), … */
double afe_truth_zero_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel);
/* … and the rms noise before quantisation, in LSB. */
double afe_truth_noise_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel);

/* The offset before the boost (0), before the PGA (1) or after it (2), in LSB at unit gain. */
double afe_truth_vos_lsb(AfeDevice *device, guint channel, guint stage);

/* The sizes of the faults that a histogram does not show, and the errors of the lab. */
const AfeFlaws *afe_truth_flaws(AfeDevice *device);
const AfeLab *afe_truth_lab(AfeDevice *device);

/* The hum's rms at the converter, in LSB. */
double afe_truth_hum_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel);

/* The largest distance from its best-fit line, in LSB and within the converter's range, of the
 * generator's and the input stage's curves together. NULL means the last wave that was sampled. */
double afe_truth_bend_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel,
                          const AfeStimulus *wave);

/* These need a device with a sensor. */
const AfePixelModel *afe_truth_pixel_model(AfeDevice *device);

/* One channel's whole chain, under the device's present registers and sensor settings. */
typedef struct {
    double system_gain;  /* LSB per electron */
    double read_noise_e; /* of the sensor and the chip, without quantisation or dark current */
    double dsnu_e;       /* of the channel's output, at the present exposure */
    double prnu;         /* relative, of the same output */
} AfeChainTruth;

AfeChainTruth afe_truth_chain(AfeDevice *device, guint channel);
