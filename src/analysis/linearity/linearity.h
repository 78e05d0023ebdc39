/* What the code-density test gives. */
#pragma once

#include "analysis/core/histogram.h"

typedef enum {
    AFE_DENSITY_RAMP,
    AFE_DENSITY_SINE,
} AfeDensityShape;

typedef enum {
    AFE_INL_BEST_FIT,
    AFE_INL_END_POINT,
} AfeInlLine;

/* Both ends count. */
typedef struct {
    guint first;
    guint last;
} AfeCodeSpan;

/* What lies ahead of the converter: the generator, and with a shift by the offset DAC the chip's
 * input stage. Its bend is measured if there are two records with a shift between them. */
typedef struct {
    AfeEstimate inl;      /* the largest bend from its best-fit line, in LSB; NAN if not measured */
    double *bend;         /* by code, as it adds to the signal; NULL if not measured */
    double shift_lsb;     /* of the second record */
    double stated_dbc;    /* the generator's bound on each harmonic; NAN if nobody gave one */
    double stated_lsb;    /* the bend that this allows */
    gboolean unexplained; /* the measured bend is more than that */
    double input_bow_lsb; /* the largest bow of the input stage that fits the measured bend */
    gboolean one_pass;    /* the records hold no whole cycle, so they must start alike */
    char *failure;        /* why the bend could not be measured, or NULL */
} AfeSourceBend;

typedef struct {
    AfeProblem problem; /* with one, the figures are NAN and `dnl` and `inl` are NULL */
    char *note;         /* the problem's cause and cure */
    char *diagnosis;    /* what is wrong with the part ("Bit 3 stuck low."), or NULL */
    guint bits;
    AfeDensityShape shape;
    AfeInlLine line;
    AfeHistogramSummary summary;
    gboolean unordered;  /* afe_density_add_counts() was used */
    gboolean misses_low; /* with AFE_PROBLEM_MISSES_RAIL: which */
    gboolean misses_high;
    gboolean partial; /* the figures are those of `range` alone */
    AfeCodeSpan range;
    double hits_per_code; /* the fewest that a code of 1 LSB can expect */
    double swing_lsb;     /* the stimulus, peak to peak */

    AfeEstimate dnl_min; /* LSB */
    AfeEstimate dnl_max;
    AfeEstimate inl_min;
    AfeEstimate inl_max;
    double bow_lsb; /* the depth of a bow that makes up most of the INL, or 0 */
    guint dnl_min_code;
    guint dnl_max_code;
    guint inl_min_code;
    guint inl_max_code;

    AfeSourceBend source;

    /* Codes with DNL ≤ −0.99, and rail codes that the part cannot give. The value less the
     * uncertainty is how many are surely missing. */
    AfeEstimate missing_codes;
    AfeEstimate narrow_codes; /* likewise for DNL ≤ −0.9, IEEE 1241's missing codes */
    GArray *missing;          /* guint, ascending */
    guint stuck_low;          /* masks of data bits; these hold even with a problem */
    guint stuck_high;
    guint bridged; /* two bits that are always equal */
    guint swapped;

    guint64 *counts; /* the histogram: 2^bits */
    double *dnl;     /* by code; NAN for the two end codes, and outside `range` */
    double *inl;     /* by code, at the transition where the code starts; NAN for code 0 */
} AfeLinearity;

/* The converter's codes, or those of a partial range. */
static inline guint afe_linearity_span(const AfeLinearity *linearity)
{
    return linearity->partial ? linearity->range.last - linearity->range.first + 1
                              : 1U << linearity->bits;
}

/* A result with the histogram and no figures. */
AfeLinearity *afe_linearity_new(AfeHistogram *histogram, AfeDensityShape shape, AfeInlLine line);
/* Adds a sentence to the note, and returns FALSE. The first problem is the one that is named. */
gboolean afe_linearity_refuse(AfeLinearity *linearity, AfeProblem problem, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

void afe_linearity_free(AfeLinearity *linearity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeLinearity, afe_linearity_free)

/* What a second and a third harmonic of `distortion_dbc` each add to INL at most, in LSB. */
typedef struct {
    double bow;
    double whole;
} AfeBendAllowance;

AfeBendAllowance afe_linearity_allowance(const AfeLinearity *linearity, double distortion_dbc,
                                         AfeInlLine line);

/* For a result whose source was not measured: widens the uncertainty of INL by the bend of a
 * generator whose harmonics are each at most `distortion_dbc`, which may be −INFINITY. */
void afe_linearity_allow_for_source(AfeLinearity *linearity, double distortion_dbc);

/* The mask of all bits that are stuck, bridged or swapped. */
guint afe_linearity_faulty_bits(const AfeLinearity *linearity);

/* How many samples give `dnl_min` and `dnl_max` an uncertainty of `dnl_lsb` at worst: when they
 * fall at random and all codes are alike. Evenly spread samples do better. */
guint64 afe_density_samples_needed(guint bits, AfeDensityShape shape, double dnl_lsb);
