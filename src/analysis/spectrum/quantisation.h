/* What a converter with too little noise of its own does to a sine's figures. Private to analysis.
 */
#pragma once

#include "analysis/core/estimate.h"

/* How far the noise power in a windowed block may lie from its usual value, in LSB² at 95 %,
 * because the quantisation error follows the tone and is not random. `amplitude` is in LSB, and
 * `noise` is the measured power. */
double afe_quantisation_doubt(double amplitude, double cycles_per_sample, gsize length,
                              double noise);
