/* What every analysis gives: values with uncertainties, or the reason why there are none.
 *
 * Throughout this layer samples are offset binary codes of one channel, of 1 to 16 bits, fed in
 * chunks of any size. An object belongs to one thread at a time. */
#pragma once

#include <glib.h>
#include <math.h>

typedef struct {
    double value;       /* NAN when the data cannot support one */
    double uncertainty; /* half width of the 95 % interval */
} AfeEstimate;

#define AFE_ESTIMATE_NONE ((AfeEstimate){NAN, NAN})

/* Standard deviations in the half width of a normal 95 % interval. */
#define AFE_Z95 1.959964

/* The uncertainty of a level that is lost in the noise, and so is only a bound. The truth may lie
 * any distance away; this keeps a bound that is near a limit from failing a part. */
#define AFE_BOUND_UNCERTAINTY_DB 20.0

/* Why a result is inconclusive. The result's `note` says it in words, with what to change. */
typedef enum {
    AFE_PROBLEM_NONE,
    AFE_PROBLEM_TOO_FEW,     /* more samples, or more levels, would cure it */
    AFE_PROBLEM_DEAD,        /* the codes never change: a dead bus or channel, or no signal */
    AFE_PROBLEM_CLIPPED,     /* the signal touches a rail that it must stay clear of */
    AFE_PROBLEM_MISSES_RAIL, /* the stimulus does not overdrive both ends */
    AFE_PROBLEM_LOCKED,      /* the stimulus repeats with the clock */
    AFE_PROBLEM_FEW_CYCLES,  /* a few cycles and a fraction */
    AFE_PROBLEM_WRONG_SHAPE, /* a sine analysed as a ramp, the reverse, or neither */
    AFE_PROBLEM_NO_TONE,     /* no steady tone stands out of the spectrum */
    AFE_PROBLEM_BAD_TONE,    /* the tone lies too near DC, half the rate, or its own harmonics */
    AFE_PROBLEM_UNSTEADY,    /* the stimulus or the noise changes along the record */
    AFE_PROBLEM_BAD_SHIFT,   /* two records are not one stimulus with a usable shift */
} AfeProblem;

/* Student's t: standard errors in the half width of a 95 % interval. */
double afe_student_95(double degrees_of_freedom);

/* The normal distribution's density, its cumulative function, and that function's inverse for
 * 0 < `share` < 1. */
double afe_normal_density(double z);
double afe_normal_share(double z);
double afe_normal_quantile(double share);
/* The standard deviations that all of `tries` values stay within, 95 times in 100 (Bonferroni). */
double afe_normal_95_of(double tries);

/* Of independent estimates. */
AfeEstimate afe_estimate_difference(AfeEstimate a, AfeEstimate b);
AfeEstimate afe_estimate_ratio(AfeEstimate a, AfeEstimate b);
/* 20·log10 of an amplitude ratio. */
AfeEstimate afe_estimate_db(AfeEstimate ratio);
/* The square root of a variance or a power, which counts as 0 when it is negative. */
AfeEstimate afe_estimate_root(AfeEstimate square);

static inline AfeEstimate afe_estimate_scale(AfeEstimate estimate, double factor)
{
    return (AfeEstimate){estimate.value * factor, estimate.uncertainty * fabs(factor)};
}
