/* Reads a block's tone and harmonics from the shapes of their lobes. A steady line has the window's
 * own shape, so whatever else a lobe holds is some other signal. Private to the analysis layer. */
#pragma once

#include "analysis/spectrum/dynamics.h"
#include "analysis/spectrum/fft.h"

/* Bins on either side of a harmonic's nearest bin that count as its own. */
#define AFE_HARMONIC_REACH 5

typedef struct {
    double frequency; /* cycles a sample; NAN when it is too near DC or half the rate */
    double amplitude; /* LSB */
    double phase;     /* of a cosine, in radians, at the first sample */
} AfeBlockTone;

/* Powers in LSB², with the noise of their bins, summed over the blocks. Start from {0}. */
typedef struct {
    double dc;       /* all but a steady level and a steady drift */
    double dc_drift; /* that drift, as far as the window lets it through */
    double tone;     /* likewise, all but a steady tone and a drift of its amplitude */
    double tone_drift;
    double harmonics[AFE_SPECTRUM_HARMONICS];
} AfeLobeExcess;

/* `bins` are a block's of `length` samples, and the tone's strongest is near `peak`. */
AfeBlockTone afe_lobes_read(const float *bins, gsize length, AfeWindowFacts window, gsize peak,
                            AfeLobeExcess *excess);
