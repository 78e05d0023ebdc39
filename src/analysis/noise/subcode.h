/* Noise of less than a code, from histograms taken at many steady levels.
 *
 * Take 8 or more groups of 8 levels, 0.2 to 0.4 LSB apart within a group, with 4096 or more
 * samples each. Spread the groups over as many codes as can be reached, 100 or more, clear of the
 * rails. Each transition is then seen from several levels, and the widths of the codes drop out.
 * Coarser or unknown steps work too if they fall at all places within a code, but under 0.3 LSB
 * of noise they need 64 Ki samples a level, and the converter's DNL widens the uncertainty.
 * A fixed pattern in a histogram counts as noise. */
#pragma once

#include "analysis/core/histogram.h"

typedef struct AfeSubcode AfeSubcode;

AfeSubcode *afe_subcode_new(guint bits);
void afe_subcode_free(AfeSubcode *subcode);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSubcode, afe_subcode_free)

/* Copies what it needs. `setting` is anything that the level follows in a straight line, in any
 * unit (volts, a DAC's signed steps), or NAN. A level that touches a rail is left out.
 * `fast_variance` is the variance within short stretches, or NAN for the histogram's. What is
 * slower than those is left out of the results. */
void afe_subcode_add_level(AfeSubcode *subcode, AfeHistogram *histogram, double setting,
                           double fast_variance);

typedef struct {
    AfeProblem problem; /* DEAD and CLIPPED spoil every figure, TOO_FEW only `analog` */
    char *note;
    guint levels;       /* those that were used */
    AfeEstimate rms;    /* LSB: the root of the levels' mean variance */
    AfeEstimate analog; /* LSB rms before quantisation */
} AfeSubcodeResult;

AfeSubcodeResult *afe_subcode_analyse(const AfeSubcode *subcode);
void afe_subcode_result_free(AfeSubcodeResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSubcodeResult, afe_subcode_result_free)
