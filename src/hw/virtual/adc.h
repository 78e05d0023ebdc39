/* One virtual converter: its transition levels, and the quantiser that they define. */
#pragma once

#include "hw/virtual/random.h"

typedef struct {
    guint n_codes;
    double *transitions; /* code k starts at element k − 1, in LSB; the last element is infinite */
    guint missing_code;  /* the first of `n_missing` */
    guint n_missing;
    guint32 *cells; /* a look-up table over levels */
    float lowest;   /* the first cell's lower edge */
    float last_cell;
} AfeAdc;

typedef struct {
    double dnl_lsb; /* the worst code's width error */
    double inl_lsb; /* the worst distance from the best-fit line; its sign is that of the ends */
    guint missing;  /* so many codes in a row, near mid-scale, have no width */
} AfeAdcErrors;

void afe_adc_init(AfeAdc *adc, guint bits, const AfeAdcErrors *errors, AfeRandom *random);
void afe_adc_clear(AfeAdc *adc);

/* Converts AFE_BLOCK levels. */
void afe_adc_convert(const AfeAdc *adc, const float *levels_lsb, guint16 *codes);
