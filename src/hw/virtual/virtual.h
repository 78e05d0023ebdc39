/* The virtual board's back end, and the controls that a real board has on its bench. */
#pragma once

#include "hw/backend.h"
#include "hw/stimulus.h"

extern const AfeBackend afe_virtual_backend;

typedef enum {
    AFE_FAULT_NONE,
    AFE_FAULT_MISSING_CODE,
    AFE_FAULT_STUCK_BIT,
    AFE_FAULT_BOWED,
    AFE_FAULT_NOISY,
    AFE_FAULT_GAIN,
    AFE_FAULT_DEAD_CHANNEL,
    AFE_FAULT_NO_CHIP,
    AFE_FAULT_NON_MONOTONIC,
    AFE_FAULT_SPARKLE,
    AFE_FAULT_HYSTERESIS,
    AFE_FAULT_BANDING,
    AFE_FAULT_SLOW_SETTLING,
    AFE_FAULT_BENT_INPUT,
    AFE_FAULT_OVERCURRENT,
    AFE_N_FAULTS,
} AfeFault;

/* As written after "fault=", and translated. */
const char *afe_fault_name(AfeFault fault);
const char *afe_fault_label(AfeFault fault);

/* These need a virtual device, and are safe to call from any thread. The board starts with a
 * sensor that looks at the test chart. */
void afe_virtual_set_stimulus(AfeDevice *device, const AfeStimulus *stimulus);
AfeStimulus afe_virtual_get_stimulus(AfeDevice *device);
void afe_virtual_set_fault(AfeDevice *device, AfeFault fault);
AfeFault afe_virtual_get_fault(AfeDevice *device);

/* What the data sheet of the board's generator would say, as in AfeGeneratorInfo. */
typedef struct {
    double distortion_dbc;
    double level_error;
    double offset_error_v;
} AfeVirtualRating;

AfeVirtualRating afe_virtual_get_rating(AfeDevice *device);

/* The DC level that the generator really gives. */
double afe_virtual_input_v(AfeDevice *device);
/* Gives a board that was opened without a supply the virtual one, or takes that away again. */
void afe_device_set_virtual_supply(AfeDevice *device, gboolean on);
/* An AfeLoadFunc for a virtual device. */
double afe_virtual_current_a(gpointer device, double supply_v);

/* A stimulus of the given kind that suits the chip under these registers: a DC level at mid-scale,
 * a ramp or sine just inside both rails, or the test chart. */
AfeStimulus afe_virtual_suggest_stimulus(const AfeChip *chip, const AfeRegisters *registers,
                                         AfeStimulusKind kind);
