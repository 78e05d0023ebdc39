/* The bend of the chip's input stage, from DC levels that a multimeter reads. Two histograms cannot
 * tell it from the generator's. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "bench/run/probe.h"

/* Legendre polynomials over the range of codes, which are their own distance from the best-fit
 * line and reach ±1 at the ends. In LSB, as they add to the signal. */
typedef struct {
    AfeEstimate second;
    AfeEstimate third;
} AfeInputBend;

/* The rig must hold the converter's transfer curve, which takes that bend out of the readings. */
gboolean afe_input_bend_measure(const AfeTrial *trial, AfeProbe *probe, AfeInputBend *bend,
                                GError **error);

/* Adds the linearity to the results as afe_run_add_linearity() does, and "input_inl". A bend that
 * is beyond doubt goes into INL, which is then the whole channel's. */
void afe_input_bend_report(AfeTrial *trial, const AfeProbe *probe, const AfeInputBend *bend,
                           AfeLinearity *linearity);
