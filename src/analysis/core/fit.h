/* Lines and steps, for gain and offset sweeps. A point whose y is NAN is left out. */
#pragma once

#include "analysis/core/estimate.h"

typedef struct {
    gsize points;
    AfeEstimate slope;
    AfeEstimate intercept; /* at x = 0 */
    double residual_rms;   /* with n − 2 */
    double worst_residual; /* y less the line, with its sign */
    gsize worst_index;
    double centre_x;      /* the mean x, … */
    AfeEstimate centre_y; /* … where the line is known best */
} AfeLineFit;

/* Least squares. The uncertainties come from the scatter about the line, or from the points' own
 * (`y_uncertainty`, 95 %, or NULL) if those give more. All NAN without two different x. */
AfeLineFit afe_fit_line(const double *x, const double *y, const double *y_uncertainty, gsize count);
AfeEstimate afe_fit_at(const AfeLineFit *fit, double x);

typedef struct {
    AfeEstimate mean; /* (last − first) / steps */
    AfeEstimate min;  /* the least and greatest step, with their signs */
    AfeEstimate max;
    gsize min_index; /* the point that each ends at */
    gsize max_index;
    /* Steps against the direction of `mean`. Only those count that the points' uncertainties cannot
     * explain, allowing for the number of steps tried; 0 means monotonic. The uncertainty is 0,
     * or with no sure reversal the number of doubtful ones. */
    AfeEstimate reversals;
} AfeSteps;

/* The steps between neighbours. `y_uncertainty` may be NULL. */
AfeSteps afe_fit_steps(const double *y, const double *y_uncertainty, gsize count);

/* The first index from which every y stays within `tolerance` of `target`; `count` if none. */
gsize afe_fit_settling(const double *y, gsize count, double target, double tolerance);
