/* What is left of the samples without their level and their tone, with no window.
 *
 * A window all but hides the ends of a block. The filter (1 − z⁻¹)(1 − 2 cos ω z⁻¹ + z⁻²) removes
 * DC and the tone at ω and weighs all samples alike, and three sums give its output's power for any
 * ω. Where the record is steady, the spectrum predicts that power. Private to the analysis layer.
 */
#pragma once

#include <glib.h>

/* Start from {0}. */
typedef struct {
    double inner;
    double cross;
    double outer;
    double count;
} AfeResidue;

/* The samples follow each other in time, but need not follow those added before. */
void afe_residue_add(AfeResidue *residue, const guint16 *samples, gsize count);

/* The filter's output power, in LSB², for a tone at `tone` cycles a sample. */
double afe_residue_power(const AfeResidue *residue, double tone);
/* The same as `bins` values of power from DC up to half the rate predict it, erring high. */
double afe_residue_predict(const double *power, gsize bins, double tone);
