/* Linearity that does not trust the source, from two records of one stimulus with a constant shift
 * between them. Both come from afe_density_new_shifted(), and must overdrive both rails. */
#pragma once

#include "analysis/linearity/density.h"

typedef struct {
    AfeInlLine line;
    double distortion_dbc;  /* the generator's bound on each harmonic */
    double offset_gain_ppm; /* the most that a shift of full scale changes the gain; NAN: unknown */
    gboolean interleaved;   /* the two were taken in turns, so that drift cancels */
    gboolean required;      /* a pair that does not give the bend is a problem */
} AfeShiftOptions;

/* The figures of both records together, less the source's own bend. If that cannot be found and is
 * not `required`, it stays in, and the stated distortion goes into the uncertainty. */
AfeLinearity *afe_density_analyse_shifted(AfeDensity *first, AfeDensity *second,
                                          const AfeShiftOptions *options);
