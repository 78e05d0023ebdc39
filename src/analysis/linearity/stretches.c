/* Compares the sub-records of a wave with many cycles. Stale or empty data sets some of them apart,
 * while neighbours within the sound part, and within the stale part, stay alike. */
#include "analysis/linearity/evidence.h"
#include "base/i18n.h"

#define MIN_PASSES 64
#define MIN_NEIGHBOURS 4
#define OUTLIER_FACTOR 4
#define CODES_TRIED 256
/* Of one sub-record. Half of them may add as much, and all at the same codes. */
#define MAX_FALSE_DNL_RMS 0.01

/* The size of some error that each sub-record adds, and of its change from the one before. */
typedef struct {
    double own[AFE_SUB_RECORDS];
    double step[AFE_SUB_RECORDS];
} StretchErrors;

/* The greatest error if it is far more than that quantile of the steps; otherwise 0. */
static double find_outlier(const AfeEvidence *evidence, const StretchErrors *errors,
                           double quantile)
{
    double steps[AFE_SUB_RECORDS] = {0}, worst = errors->own[0];
    guint count = 0;
    for (guint i = 1; i < evidence->n_sub_records; i++) {
        const AfeSubRecord *sub = &evidence->sub_records[i];
        worst = MAX(worst, errors->own[i]);
        /* A ramp may rest on a rail, and there all sub-records are alike. */
        double inside =
            afe_sub_record_sum(sub, evidence->transfer->low + 1, evidence->transfer->high, 0);
        if (inside > 0)
            steps[count++] = errors->step[i];
    }
    gboolean stands_out =
        count >= MIN_NEIGHBOURS && worst > OUTLIER_FACTOR * afe_quantile(steps, count, quantile);
    return stands_out ? worst : 0;
}

static double find_inl_outlier(const AfeEvidence *evidence)
{
    StretchErrors errors = {0};
    for (guint i = 0; i < evidence->n_sub_records; i++) {
        const double *own = evidence->strays_lsb[i], *before = evidence->strays_lsb[i - (i > 0)];
        for (guint knot = 0; knot < evidence->knots; knot++) {
            errors.own[i] = MAX(errors.own[i], fabs(own[knot]));
            errors.step[i] = MAX(errors.step[i], fabs(own[knot] - before[knot]));
        }
    }
    return find_outlier(evidence, &errors, 0.5);
}

/* Stale lines of whole cycles leave INL as it is, but keep hitting the same codes. In LSB rms. */
static double find_dnl_outlier(const AfeEvidence *evidence)
{
    const AfeTransitions *transfer = evidence->transfer;
    StretchErrors errors = {0};
    double codes = 0;
    guint step = (transfer->high - transfer->low) / CODES_TRIED | 1;
    for (guint code = transfer->low + 1; code < transfer->high; code += step) {
        double share = transfer->share[code + 1] - transfer->share[code];
        double each = 1 / afe_transfer_hits_in(transfer, code), before = 0;
        for (guint i = 0; i < evidence->n_sub_records; i++) {
            const AfeSubRecord *sub = &evidence->sub_records[i];
            double own = (afe_sub_record_count(sub, code) - share * (double)sub->samples) * each;
            errors.own[i] += own * own;
            errors.step[i] += (own - before) * (own - before);
            before = own;
        }
        codes++;
    }
    for (guint i = 0; i < evidence->n_sub_records; i++) {
        errors.own[i] = sqrt(errors.own[i] / codes);
        errors.step[i] = sqrt(errors.step[i] / codes);
    }
    double outlier = find_outlier(evidence, &errors, 0.25);
    double at_random = sqrt((double)evidence->sub_records->samples / transfer->samples /
                            afe_transfer_fewest_hits(transfer));
    return outlier > 2 * at_random ? outlier : 0;
}

/* The standard error of INL, where it is greatest. */
static double find_scatter_lsb(const AfeEvidence *evidence)
{
    double most = 0;
    for (guint knot = 0; knot < evidence->knots; knot++) {
        double squares = 0;
        for (guint i = 0; i < evidence->n_sub_records; i++)
            squares += evidence->strays_lsb[i][knot] * evidence->strays_lsb[i][knot];
        most = MAX(most, squares);
    }
    return sqrt(most);
}

/* With breaks in most cycles, none stands out. But they scatter INL more than chance would. */
static gboolean check_uneven_cycles(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    if (!evidence->cycles.uneven || evidence->cycles.records > 1)
        return TRUE;
    double scatter = find_scatter_lsb(evidence);
    double at_random = sqrt(evidence->transfer->samples) / 2 / linearity->hits_per_code;
    return scatter <= fmax(at_random, fmax(0.5, (1U << linearity->bits) / 2048.0)) ||
           afe_linearity_refuse(linearity, AFE_PROBLEM_UNSTEADY,
                                _("The wave’s cycles are of uneven length, which can add %.1f LSB "
                                  "of false INL. Look for lost or repeated samples."),
                                AFE_Z95 * scatter);
}

gboolean afe_stretches_check(AfeEvidence *evidence, AfeLinearity *linearity)
{
    if (afe_linearity_faulty_bits(linearity) || evidence->cycles.passes < MIN_PASSES ||
        evidence->n_sub_records == 0)
        return TRUE;
    double inl = find_inl_outlier(evidence);
    if (inl > evidence->inl_bias_lsb + fmax(0.25, (1U << linearity->bits) / 8192.0) ||
        find_dnl_outlier(evidence) > MAX_FALSE_DNL_RMS) {
        return afe_linearity_refuse(
            linearity, AFE_PROBLEM_UNSTEADY, "%s",
            _("One stretch of the record has another histogram than the rest. Look for stale or "
              "empty data, or a stimulus that starts late."));
    }
    evidence->inl_bias_lsb = fmax(evidence->inl_bias_lsb, inl);
    return check_uneven_cycles(evidence, linearity);
}
