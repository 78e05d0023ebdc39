/* The variance components of a crossed gauge study: every appraiser measures every part.
 * AIAG, Measurement Systems Analysis, 4th edition, chapter III and appendix A. */
#pragma once

#include "analysis/core/stats.h"

/* Standard deviations. What the study cannot tell is NAN. */
typedef struct {
    double repeatability;
    double reproducibility; /* the appraisers, and their interaction with the parts */
    double gauge;           /* both; with one appraiser, the repeatability */
    double part;
    double interaction_p; /* the chance of so large an interaction, if there is none */
    guint freedom;        /* degrees of freedom of the residual */
} AfeAnova;

/* A cell is one appraiser's readings of one part. `cells` holds `appraisers` of them for each of at
 * least two parts, and none is empty. */
AfeAnova afe_anova(const AfeSpread *cells, guint parts, guint appraisers);
