/* Checks that the stimulus overdrives both rails, and that nothing clips it before them. */
#include "analysis/linearity/evidence.h"
#include "analysis/linearity/faults.h"
#include "base/i18n.h"

#define MIN_PILE_LSB 4
#define AMPLE_OVERDRIVE 0.01
#define STAIRCASE_CODES 32
#define MIN_CREST_SAMPLES 4
#define MIN_LEAKS 4
#define MAX_LEAK_LSB 0.15
#define CREST_VIEW 16384

static gboolean stops_at(const AfeLinearity *linearity, guint code, int inward)
{
    return afe_faults_piles_up(linearity, code, inward,
                               linearity->shape == AFE_DENSITY_SINE ? 10 : 4);
}

/* The code that an overdriven input gives: the end code, unless the part cannot give that. */
static guint rail_code(const AfeLinearity *linearity, int inward)
{
    guint top = (1U << linearity->bits) - 1;
    guint rail = inward > 0 ? linearity->stuck_high : top & ~linearity->stuck_low;
    guint reached = inward > 0 ? linearity->summary.min : linearity->summary.max;
    guint shortfall = inward > 0 ? reached - rail : rail - reached;
    return shortfall <= MAX(top / 128, 2) && stops_at(linearity, reached, inward) ? reached : rail;
}

/* Noise alone carries samples across a rail that the stimulus just reaches, as if it went
 * 0.4 σ beyond. */
void afe_rails_find(AfeEvidence *evidence, AfeLinearity *linearity, const guint64 *counts)
{
    guint low = linearity->partial ? linearity->range.first - 1 : rail_code(linearity, 1);
    guint high = linearity->partial ? linearity->range.last + 1 : rail_code(linearity, -1);
    linearity->misses_low = counts[low] == 0;
    linearity->misses_high = counts[high] == 0;
    evidence->transfer = afe_transfer_new(counts, low, high, linearity->shape);
    if (!evidence->transfer)
        return;

    double needed = (linearity->shape == AFE_DENSITY_SINE ? 0.5 : 0.4) * evidence->noise_lsb;
    linearity->misses_low |= evidence->transfer->overdrive_lsb[0] < needed;
    linearity->misses_high |= evidence->transfer->overdrive_lsb[1] < needed;
    linearity->swing_lsb = evidence->transfer->swing_lsb;
    linearity->hits_per_code = afe_transfer_fewest_hits(evidence->transfer);
}

static gboolean refuse_pile(AfeLinearity *linearity, guint code)
{
    return afe_linearity_refuse(
        linearity, AFE_PROBLEM_MISSES_RAIL,
        _("The signal stops short of a rail and piles up at code %u. Look for something "
          "that clips before the converter does, and check the number of bits."),
        code);
}

static gboolean is_lost_in_roughness(const AfeEvidence *evidence, const AfeLinearity *linearity)
{
    const AfeTransitions *transfer = evidence->transfer;
    return transfer && fmin(transfer->overdrive_lsb[0], transfer->overdrive_lsb[1]) >
                           AMPLE_OVERDRIVE * (1U << linearity->bits);
}

void afe_rails_check(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    guint min = linearity->summary.min, max = linearity->summary.max;
    gboolean low = linearity->misses_low, high = linearity->misses_high;
    gboolean stops_high = high && max < (1U << linearity->bits) - 1 && stops_at(linearity, max, -1);
    gboolean stops_low = low && min > 0 && stops_at(linearity, min, 1);
    if (!linearity->note && (stops_high || stops_low)) {
        refuse_pile(linearity, stops_high ? max : min);
    } else if ((low || high) && is_lost_in_roughness(evidence, linearity)) {
        afe_linearity_refuse(linearity, AFE_PROBLEM_MISSES_RAIL,
                             _("The samples lie %.0f LSB rms from a smooth wave, which is too much "
                               "for its overdrive. Look for noise, or samples out of order."),
                             evidence->noise_lsb);
    } else if (low && high) {
        afe_linearity_refuse(
            linearity, AFE_PROBLEM_MISSES_RAIL,
            _("The stimulus overdrives neither rail: its codes run from %u to %u. Raise its "
              "amplitude until a few percent of the samples clip at each end."),
            min, max);
    } else if (low) {
        afe_linearity_refuse(
            linearity, AFE_PROBLEM_MISSES_RAIL,
            _("The stimulus does not overdrive the bottom rail: its lowest code is %u. Raise "
              "its amplitude or lower its level until it clips at both ends."),
            min);
    } else if (high) {
        afe_linearity_refuse(
            linearity, AFE_PROBLEM_MISSES_RAIL,
            _("The stimulus does not overdrive the top rail: its highest code is %u. Raise its "
              "amplitude or its level until it clips at both ends."),
            max);
    }
}

/* How much wider the last codes before a rail are than as many next to them, in LSB. */
static double pile_lsb(const AfeTransitions *transfer, gboolean top, guint near)
{
    const double *edge = transfer->level + (top ? transfer->high : transfer->low + 1);
    gssize inward = top ? -1 : 1;
    double most = 0;
    for (gssize codes = 1; codes <= near; codes++) {
        double between = edge[inward * codes];
        most = fmax(most, fabs(edge[0] - between) - fabs(between - edge[2 * inward * codes]));
    }
    return most;
}

/* A coarse generator leaves piles all along the range. */
static double widest_at_mid_scale(const AfeTransitions *transfer)
{
    guint middle = (transfer->low + transfer->high) / 2;
    guint reach = MIN((transfer->high - transfer->low - 1) / 4, STAIRCASE_CODES);
    double widest = 0;
    for (guint code = middle - reach; code < middle + reach; code++)
        widest = fmax(widest, transfer->level[code + 1] - transfer->level[code]);
    return widest;
}

/* The share of the samples that miss the rail's code in the middle of the wave's stays there. */
static double leak_share(const AfeThinnedSamples *view, gsize count, guint rail, guint near)
{
    const guint16 *x = view->samples;
    double crest = 0, leaks = 0;
    for (gsize first = 0; first < count; first++) {
        if (x[first] != rail)
            continue;
        gsize last = first;
        for (gsize i = first; i < count && (guint)ABS(x[i] - (int)rail) <= near; i++)
            last = x[i] == rail ? i : last;
        gsize margin = (last - first + 3) / 4;
        for (gsize i = first + margin; last - first >= MIN_CREST_SAMPLES && i <= last - margin;
             i++) {
            crest++;
            leaks += x[i] != rail;
        }
        first = last;
    }
    return leaks >= MIN_LEAKS ? leaks / crest : 0;
}

/* Noise spreads a level that is clipped close to a rail over the last codes, which then look wide.
 * Returns the last of them, or −1. */
static int find_ceiling(const AfeEvidence *evidence)
{
    const AfeTransitions *transfer = evidence->transfer;
    const AfeThinnedSamples *view = &evidence->one_record->overview;
    gboolean slow = evidence->cycles.passes < 64 * (double)evidence->cycles.records;
    guint near =
        (guint)MIN(6 * evidence->noise_lsb + 2, (transfer->high - transfer->low - 1) / 8.0);
    double least = fmax(fmax(MIN_PILE_LSB, near / 2.0), 2 * widest_at_mid_scale(transfer));
    for (int top = 0; top < 2; top++) {
        guint rail = top ? transfer->high : transfer->low, inner = top ? rail - 1 : rail + 1;
        if (pile_lsb(transfer, top, near) > least)
            return (int)inner;
        if (transfer->overdrive_lsb[top] < 12 * evidence->noise_lsb + 1)
            continue;
        double leak =
            slow ? leak_share(view, view->count, rail, near)
                 : leak_share(&evidence->one_record->head,
                              MIN(evidence->one_record->head.count, CREST_VIEW), rail, near);
        double share = top ? 1 - transfer->share[rail] : transfer->share[inner];
        if (leak * share * transfer->samples / afe_transfer_hits_in(transfer, inner) > MAX_LEAK_LSB)
            return (int)inner;
    }
    return -1;
}

gboolean afe_rails_check_ceiling(const AfeEvidence *evidence, AfeLinearity *linearity)
{
    int code = afe_linearity_faulty_bits(linearity) ? -1 : find_ceiling(evidence);
    return code < 0 || refuse_pile(linearity, (guint)code);
}
