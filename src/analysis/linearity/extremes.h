/* The least and the greatest of a curve whose every point is uncertain. */
#pragma once

#include "analysis/core/estimate.h"

/* One code's DNL or INL. It is held as a Poisson count, which counts with `scatter` LSB each, or
 * as a normal value with the standard error `scatter`. */
typedef struct {
    double value;
    double scatter;
    double bias;
    gboolean is_width;
} AfeCodePoint;

/* The true value that lies `z` standard errors from a point, with the sign of `z`. */
double afe_code_point_bound(const AfeCodePoint *point, double z);

typedef struct {
    const double *values; /* by code; NAN where there is none */
    guint codes;
    AfeCodePoint (*point)(gconstpointer data, guint code);
    gconstpointer data;
} AfeCodeCurve;

/* The greatest value for a `sign` of 1, and the least for −1. `at` gets its code. */
AfeEstimate afe_extreme_find(const AfeCodeCurve *curve, double sign, guint *at);
