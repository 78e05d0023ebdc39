/* All that the code-density test gathers, and what its steps hand to one another. */
#pragma once

#include "analysis/linearity/cycles.h"
#include "analysis/linearity/repeat.h"
#include "analysis/linearity/roughness.h"
#include "analysis/linearity/sub-records.h"
#include "analysis/linearity/transfer.h"
#include "analysis/linearity/whole-cycles.h"

#define AFE_INL_KNOTS 256

typedef struct {
    AfeInlLine line;
    AfeSubRecord sub_records[AFE_SUB_RECORDS];
    guint n_sub_records;
    const AfeWaveform *stream;       /* all records, end to end */
    const AfeWaveform *first_record; /* NULL when it is the only one, or one of very many */
    const AfeWaveform *one_record;   /* the first in any case */
    AfeCycles cycles;
    const AfeWholeCycles *whole_cycles;
    double cycle_codes; /* the range that the errors in `cycles` are shares of */

    /* Found by afe_stimulus_check(). */
    AfeTransitions *transfer;
    double noise_lsb;    /* given beforehand for a partial range */
    double dnl_bias_lsb; /* bounds on what the stimulus does to every code */
    double width_bias;   /* likewise, as a share of the width */
    double inl_bias_lsb;
    double dispersion; /* a count's variance, against that of samples that fall at random */
    guint knots;       /* evenly spaced, from the first transition to the last */
    double strays_lsb[AFE_SUB_RECORDS][AFE_INL_KNOTS]; /* what each sub-record adds to INL there */
} AfeEvidence;

/* Sets the linearity's `problem` and `note` and returns FALSE if the stimulus is not fit for the
 * test. The caller frees `evidence->transfer` either way. */
gboolean afe_stimulus_check(AfeEvidence *evidence, AfeLinearity *linearity);

/* The code at which the stimulus stood still, or −1. For a part with no faulty bit. */
int afe_pause_find(const AfeEvidence *evidence, const guint64 *counts);

/* Sets `transfer`, and which rails are missed. `counts` have any swapped bits put back. */
void afe_rails_find(AfeEvidence *evidence, AfeLinearity *linearity, const guint64 *counts);
/* These two refuse a stimulus that misses a rail, and one that is clipped close to it. */
void afe_rails_check(const AfeEvidence *evidence, AfeLinearity *linearity);
gboolean afe_rails_check_ceiling(const AfeEvidence *evidence, AfeLinearity *linearity);

/* The code at which a slow stimulus jumps, as it does where samples are lost or repeated, or −1. */
int afe_jump_find(const AfeEvidence *evidence);

/* The code from which a sine or a triangle jumps time and again, and never back, or −1. */
int afe_jump_find_regular(const AfeEvidence *evidence);

/* Refuses a record whose stretches disagree by more than a steady wave's do. */
gboolean afe_stretches_check(AfeEvidence *evidence, AfeLinearity *linearity);

/* A ripple in DNL whose period is no power of two, as a generator's own steps give. */
typedef struct {
    double period_lsb;
    double dnl_lsb; /* its amplitude; 0 if there is none */
} AfeRipple;

AfeRipple afe_ripple_find(const AfeTransitions *transfer);

/* Sets `knots` and `strays_lsb`. */
void afe_scatter_compare(AfeEvidence *evidence, guint swapped);
double afe_scatter_dispersion(const AfeEvidence *evidence, guint swapped);

/* An error that changes slowly, at evenly spaced points from the first transition to the last. */
typedef struct {
    guint knots;
    double lsb[AFE_INL_KNOTS];
} AfeInlProfile;

/* The standard error of INL, widened for Student's t. */
void afe_scatter_inl(const AfeEvidence *evidence, AfeInlProfile *errors);

/* Sets the arrays, the extremes and the missing codes from `count` records with the same rail
 * codes. `doubt`, which may be NULL, adds to the uncertainty of INL. */
void afe_figures_find(const AfeEvidence *evidence, guint count, const AfeInlProfile *doubt,
                      AfeLinearity *linearity);
