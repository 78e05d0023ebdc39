/* How far the counts scatter. The spread between sub-records measures it, but overstates it when
 * a slow stimulus shows each sub-record other codes. For those there is a model too, and since
 * both err on the high side, the smaller is taken. */
#include "analysis/linearity/evidence.h"

#define MIN_SUB_RECORDS 4
/* Of a count whose two ends each gain or lose a sample. */
#define ROUNDING_VARIANCE (1.0 / 6)
/* An uneven stimulus scatters some codes more than the average. */
#define BOUND_MARGIN 2
/* A mean over this many codes is as good as one over all. */
#define CODES_TRIED 1024

/* What is left of a sum of squares about the sub-records' own mean. */
static double freedom(const AfeEvidence *evidence)
{
    double left = 1;
    for (guint i = 0; i < evidence->n_sub_records; i++)
        left -= pow((double)evidence->sub_records[i].samples / evidence->transfer->samples, 2);
    return left;
}

/* Odd, so that it meets each place of a pattern in the low bits. */
static guint code_step(const AfeTransitions *transfer)
{
    return (transfer->high - transfer->low) / CODES_TRIED | 1;
}

static double step_lsb(const AfeEvidence *evidence)
{
    return evidence->cycles.passes / afe_transfer_fewest_hits(evidence->transfer);
}

/* A sample whose code is left to chance as 1 − Σp² adds that much to the counts' variance, and
 * differs from its neighbour that often, beyond what the slope explains. NAN if unknown. */
static double chance_share(const AfeEvidence *evidence)
{
    double step = step_lsb(evidence), changes = afe_waveform_change_share(evidence->stream);
    return step < 0.5 && !isnan(changes) ? MAX(changes - step, 0) / (1 - step) : NAN;
}

/* Each pass may give a level one sample more or fewer, and at worst all passes do alike. Noise
 * that is wider than the step between samples ends that. */
static double stepping_variance(const AfeEvidence *evidence)
{
    double passes = evidence->cycles.passes, step = step_lsb(evidence);
    double dither_squared = pow(chance_share(evidence), 2) * G_PI / 4;
    if (isnan(dither_squared)) /* Quantisation and DNL may be all of the roughness. */
        dither_squared = MAX(pow(evidence->noise_lsb, 2) - 1.0 / 4, 0);
    return passes * passes / 12 * exp(-4 * G_PI * G_PI * dither_squared / (step * step));
}

static double measured_dispersion(const AfeEvidence *evidence, guint swapped)
{
    const AfeTransitions *transfer = evidence->transfer;
    if (evidence->n_sub_records < MIN_SUB_RECORDS)
        return 1;

    double squares = 0, inside = 0;
    for (guint code = transfer->low + 1, step = code_step(transfer); code < transfer->high;
         code += step) {
        double share = transfer->share[code + 1] - transfer->share[code];
        guint output = afe_swap_bits(code, swapped);
        inside += share;
        for (guint i = 0; i < evidence->n_sub_records; i++) {
            const AfeSubRecord *sub = &evidence->sub_records[i];
            double error = afe_sub_record_count(sub, output) - share * (double)sub->samples;
            squares += error * error;
        }
    }
    return inside > 0 ? squares / freedom(evidence) / (inside * transfer->samples) : 1;
}

/* The codes' widths as measured hold the true DNL and the scatter together, so they bound it. A
 * coherent record is even as a whole, though its parts are bunched. */
static double greatest_dispersion(const AfeTransitions *transfer)
{
    double sum = 0, codes = 0;
    for (guint code = transfer->low + 1, step = code_step(transfer); code < transfer->high;
         code += step) {
        codes++;
        double dnl = transfer->level[code + 1] - transfer->level[code] - 1;
        double hits = afe_transfer_hits_in(transfer, code);
        sum += dnl * dnl * hits + ROUNDING_VARIANCE / hits;
    }
    return sum / codes * (BOUND_MARGIN + 3 * sqrt(2 / codes));
}

double afe_scatter_dispersion(const AfeEvidence *evidence, guint swapped)
{
    double measured =
        fmin(measured_dispersion(evidence, swapped), greatest_dispersion(evidence->transfer));
    if (!afe_cycles_are_regular(&evidence->cycles))
        return measured;

    double stepping =
        2 * stepping_variance(evidence) / afe_transfer_fewest_hits(evidence->transfer);
    return MIN(measured, fmin(chance_share(evidence), 1) + stepping);
}

static guint knot_code(const AfeTransitions *transfer, guint knot, guint knots)
{
    return transfer->low + 1 + knot * (transfer->high - transfer->low - 1) / (knots - 1);
}

void afe_scatter_compare(AfeEvidence *evidence, guint swapped)
{
    const AfeTransitions *transfer = evidence->transfer;
    guint knots = evidence->knots = MIN(transfer->high - transfer->low, AFE_INL_KNOTS);
    double below[AFE_SUB_RECORDS] = {0};
    for (guint knot = 0, from = 0; knot < knots; knot++) {
        guint code = knot_code(transfer, knot, knots);
        double each = 1 / afe_transfer_hits_at(transfer, code);
        for (guint i = 0; i < evidence->n_sub_records; i++) {
            const AfeSubRecord *sub = &evidence->sub_records[i];
            below[i] += afe_sub_record_sum(sub, from, code, swapped);
            evidence->strays_lsb[i][knot] =
                (below[i] - transfer->share[code] * (double)sub->samples) * each;
        }
        from = code;
    }
    for (guint i = 0; i < evidence->n_sub_records; i++)
        afe_line_remove(evidence->line, evidence->strays_lsb[i], knots);
}

/* A few sub-records give a noisy variance, so each transition borrows from those around it. */
static double local_mean(const double *values, guint knot, guint knots)
{
    guint first = knot - MIN(knot, 2), last = MIN(knot + 2, knots - 1);
    double sum = 0;
    for (guint i = first; i <= last; i++)
        sum += values[i];
    return sum / (last - first + 1);
}

/* Noise carries hits·σ/√π samples across a transition, one way or the other. Passes that do alike
 * leave a comb in the counts, so the counts' dispersion bounds what they add. */
static double modelled_variance(const AfeEvidence *evidence, double hits, double stepping)
{
    stepping = MIN(stepping, evidence->dispersion * hits * MAX(step_lsb(evidence) / 6, 1));
    double variance = (hits * evidence->noise_lsb / sqrt(G_PI) + stepping) / (hits * hits);
    return evidence->line == AFE_INL_END_POINT ? 2 * variance : variance;
}

void afe_scatter_inl(const AfeEvidence *evidence, AfeInlProfile *errors)
{
    const AfeTransitions *transfer = evidence->transfer;
    guint knots = errors->knots = evidence->knots;
    double hits[AFE_INL_KNOTS] = {0}, sums[AFE_INL_KNOTS] = {0};
    for (guint knot = 0; knot < knots; knot++) {
        hits[knot] = afe_transfer_hits_at(transfer, knot_code(transfer, knot, knots));
        for (guint i = 0; i < evidence->n_sub_records; i++)
            sums[knot] += evidence->strays_lsb[i][knot] * evidence->strays_lsb[i][knot];
    }

    double student = afe_student_95(evidence->n_sub_records - 1.0) / AFE_Z95;
    double scale = student * student / freedom(evidence);
    gboolean regular = afe_cycles_are_regular(&evidence->cycles);
    double stepping = regular ? stepping_variance(evidence) : 0;
    for (guint knot = 0; knot < knots; knot++) {
        /* Samples that fall at random, for want of anything better. */
        double variance = transfer->samples / 4 / (hits[knot] * hits[knot]);
        if (evidence->n_sub_records >= MIN_SUB_RECORDS)
            variance = scale * local_mean(sums, knot, knots);
        if (regular)
            variance = MIN(variance, modelled_variance(evidence, hits[knot], stepping));
        errors->lsb[knot] = sqrt(variance);
    }
}
