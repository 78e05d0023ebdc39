/* One virtual part: the errors that its seed and fault give it, and what they do to a signal. */
#pragma once

#include "hw/virtual/adc.h"
#include "hw/virtual/flaws.h"

typedef struct {
    guint64 seed;
    double noise_lsb; /* the user's noise at the converter, in place of the model's; or NAN */
    AfeFault fault;
    double clock_hz;
} AfePartSpec;

/* Gain errors are relative. */
typedef struct {
    double scale_error; /* at every gain */
    double top_error;   /* at the PGA's last code, growing from none at its first */
    double bend_error;  /* in mid-range, with none at the ends */
    double boost_error;
    double offset_error;
    double offset_coupling; /* the change of gain for an offset of full scale */
    double vos_lsb[3];
} AfeChannelErrors;

typedef struct {
    const AfeChip *chip;
    AfePartSpec spec;
    AfeAdc adcs[AFE_MAX_CHANNELS];
    AfeChannelErrors channels[AFE_MAX_CHANNELS];
    double input_noise_v;
    double adc_noise_lsb;
    double sound_noise_lsb; /* both, at unit gain and without any fault */
    AfeFlaws flaws;
    guint stuck_low; /* masks of data bits */
    guint stuck_high;
} AfePart;

/* A channel under given registers: level = signal × codes_per_v + zero_lsb + noise, and the output
 * is (code & keep_bits) | set_bits. */
typedef struct {
    double codes_per_v;
    double zero_lsb;
    double lsb_per_offset_step; /* negative if the offset is subtracted */
    double noise_lsb;
    const AfeAdc *adc;
    guint keep_bits;
    guint set_bits;
} AfeChannelResponse;

/* The chip must outlive the part. */
AfePart *afe_part_new(const AfeChip *chip, const AfePartSpec *spec);
void afe_part_free(AfePart *part);

AfeChannelResponse afe_part_response(const AfePart *part, const AfeRegisters *registers,
                                     guint channel);
