/* What the blocks of a spectrum add up to. Private to the analysis layer. */
#pragma once

#include "analysis/core/stats.h"
#include "analysis/spectrum/fft.h"
#include "analysis/spectrum/level-faults.h"
#include "analysis/spectrum/lobes.h"
#include "analysis/spectrum/residue.h"
#include "analysis/spectrum/sine-fit.h"

typedef struct {
    gsize length;
    guint64 blocks;
    double *power; /* |bin|², summed over the blocks */
    AfeWindowFacts window;
    AfeStats stats;
    guint64 at_rail[2];    /* samples at code 0, and at the top code */
    gsize peak;            /* the first block's strongest bin */
    AfeLevelFaults levels; /* of the first block */
    AfeLobeExcess lobes;
    AfeSineResidual residual;
    AfeResidue tails; /* of what is left at each record's end */
} AfePeriodogram;
