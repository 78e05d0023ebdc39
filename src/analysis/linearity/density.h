/* DNL, INL and missing codes by code density (IEEE 1241's histogram test).
 *
 * The stimulus must overdrive both rails; 2 to 10 % is best. A sine should run through many cycles
 * in each record, at a frequency from afe_tone_choose(). A ramp may be one pass, a saw or a
 * triangle; it must run from rail to rail, or through whole cycles, or through 500 or more. */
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

typedef struct AfeDensity AfeDensity;

AfeDensity *afe_density_new(guint bits, AfeDensityShape shape);
void afe_density_free(AfeDensity *density);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDensity, afe_density_free)

/* Each chunk follows the one before it in time, … */
void afe_density_add(AfeDensity *density, const guint16 *samples, gsize count);
/* … unless this call comes between them. */
void afe_density_next_record(AfeDensity *density);

/* Adds a ready-made histogram of 2^bits counts. With no order in time, a locked stimulus,
 * unfinished cycles and swapped bits may go unseen, and the uncertainties are those of samples
 * that fall at random. */
void afe_density_add_counts(AfeDensity *density, const guint64 *counts);

typedef struct {
    AfeProblem problem; /* with one, the figures are NAN and `dnl` and `inl` are NULL */
    char *note;         /* the problem's cause and cure */
    char *diagnosis;    /* what is wrong with the part ("Bit 3 stuck low."), or NULL */
    guint bits;
    AfeDensityShape shape;
    AfeHistogramSummary summary;
    gboolean unordered;  /* afe_density_add_counts() was used */
    gboolean misses_low; /* with AFE_PROBLEM_MISSES_RAIL: which */
    gboolean misses_high;
    double hits_per_code; /* the fewest that a code of 1 LSB can expect */

    AfeEstimate dnl_min; /* LSB */
    AfeEstimate dnl_max;
    AfeEstimate inl_min;
    AfeEstimate inl_max;
    double bow_lsb; /* the depth of a bow that makes up most of the INL, or 0 */
    guint dnl_min_code;
    guint dnl_max_code;
    guint inl_min_code;
    guint inl_max_code;

    /* Codes with DNL ≤ −0.9, and rail codes that the part cannot give. The value less the
     * uncertainty is how many are surely missing. */
    AfeEstimate missing_codes;
    GArray *missing; /* guint, ascending */
    guint stuck_low; /* masks of data bits; these hold even with a problem */
    guint stuck_high;
    guint bridged; /* two bits that are always equal */
    guint swapped;

    guint64 *counts; /* the histogram: 2^bits */
    double *dnl;     /* by code; NAN for the two end codes */
    double *inl;     /* by code, at the transition where the code starts; NAN for code 0 */
} AfeLinearity;

/* More samples may be added afterwards. */
AfeLinearity *afe_density_analyse(AfeDensity *density, AfeInlLine line);
void afe_linearity_free(AfeLinearity *linearity);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeLinearity, afe_linearity_free)

/* The mask of all bits that are stuck, bridged or swapped. */
guint afe_linearity_faulty_bits(const AfeLinearity *linearity);

/* How many samples give `dnl_min` and `dnl_max` an uncertainty of `dnl_lsb` at worst: when they
 * fall at random and all codes are alike. Evenly spread samples do better. */
guint64 afe_density_samples_needed(guint bits, AfeDensityShape shape, double dnl_lsb);
