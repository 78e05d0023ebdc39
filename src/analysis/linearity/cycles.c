#include "analysis/linearity/cycles.h"

#include "analysis/linearity/crossings.h"
#include "analysis/linearity/roughness.h"

#define MIN_POINTS_A_CYCLE 16
#define ENOUGH_CROSSINGS 256
#define MANY_RECORDS 32
#define WILD_SAMPLES 512
/* Records are made alike, so the splices of the first few stand for all. */
#define SPLICE_RECORDS 2
/* A fraction φ of a cycle misplaces at most φ(1 − φ) of one cycle's samples. */
#define WORST_FRACTION 0.25

static gboolean is_even(const AfeCrossingSurvey *found, guint64 stride)
{
    for (int way = 0; way < 2; way++) {
        const AfeCrossings *crossings = &found->ways[way];
        if (crossings->count > 2 &&
            crossings->longest > 1.05 * crossings->shortest + (double)stride)
            return FALSE;
    }
    return TRUE;
}

/* Whether the view rises or falls (±1) from one of its ends inward, or 0. */
static int leaves(const AfeThinnedSamples *view, gboolean from_end, double threshold)
{
    gsize last = view->count - 1;
    for (gsize i = 0; i <= last; i++) {
        double change = view->samples[from_end ? last - i : i] - view->samples[from_end ? last : 0];
        if (fabs(change) > threshold)
            return change > 0 ? 1 : -1;
    }
    return 0;
}

/* How many points at one end of a view are not the wave's: wild samples, or a rail's code from
 * which the wave starts with a jump, as in a buffer that was not filled. */
static gsize count_foreign(const AfeThinnedSamples *view, gboolean from_end, double top,
                           double jump)
{
    const guint16 *x = view->samples + (from_end ? view->count - 1 : 0);
    gssize way = from_end ? -1 : 1, rest = 0, foreign = 0, half = (gssize)view->count / 2;
    while (rest < half && x[way * rest] == x[0] && (x[0] == 0 || x[0] >= top))
        rest++;
    gssize reach = MIN(rest + WILD_SAMPLES / (gssize)view->stride + 1, half);
    for (gssize i = MAX(rest, 1); i <= reach; i++) {
        double size = ABS(x[way * i] - x[way * (i - 1)]);
        foreign = size > jump && size < top - jump ? i : foreign;
    }
    return (gsize)foreign;
}

/* In LSB beyond the noise. */
typedef struct {
    double gap;   /* from the record's end to its start, if it goes the same way at both */
    double loose; /* from each end to its nearer rail, added up */
} Ends;

static Ends find_ends(const AfeWaveform *record, double passes)
{
    double top = (1U << record->bits) - 1, slack = 3 * afe_roughness_noise_lsb(record, 0);
    double threshold = 2 * slack + top / 200;
    AfeThinnedSamples wave = record->overview;
    double jump = threshold + 4 * top * passes / (double)wave.count;
    gsize lead = count_foreign(&wave, FALSE, top, jump);
    wave.samples += lead;
    wave.count -= lead;
    gsize tail = count_foreign(&wave, TRUE, top, jump);
    wave.count -= tail;

    double first = wave.samples[0], last = tail ? wave.samples[wave.count - 1] : record->last;
    double from_rail[] = {MAX(MIN(first, top - first) - slack, 0),
                          MAX(MIN(last, top - last) - slack, 0)};
    gboolean joins = leaves(&wave, FALSE, threshold) * leaves(&wave, TRUE, threshold) < 0;
    return (Ends){
        .gap = joins && from_rail[0] > 0 ? MAX(fabs(last - first) - slack, 0) : INFINITY,
        .loose = from_rail[0] * (1 - from_rail[0] / top) + from_rail[1] * (1 - from_rail[1] / top),
    };
}

typedef struct {
    double cycles;
    double passes;
    double share_error;
    gboolean irregular;
    gboolean saw;
    gboolean uneven;
} CycleCount;

/* A ramp's time on the rails does not matter: it only has to pass every code equally often. */
static CycleCount count_ramp(const AfeWaveform *record, const AfeCrossingSurvey *found)
{
    double passes = MAX(found->sweeps, 1);
    Ends ends = find_ends(record, passes);
    double error = MIN(ends.gap, ends.loose) / (1U << record->bits) / passes;
    gboolean saw = found->sweeps < 0.75 * (found->ways[0].count + found->ways[1].count);
    return (CycleCount){passes, passes, found->sweeps > 0 ? error : WORST_FRACTION, .saw = saw};
}

static CycleCount count_sine(const AfeWaveform *record, const AfeCrossingSurvey *found)
{
    double cycles = (double)record->samples / afe_crossings_period(found);
    if (isnan(cycles)) {
        double gap = found->sweeps > 0 ? find_ends(record, 4).gap : INFINITY;
        return (CycleCount){1, 2, MIN(gap / (1U << record->bits), WORST_FRACTION), .saw = FALSE};
    }
    double fraction = fabs(remainder(cycles, 1));
    return (CycleCount){cycles, 2 * cycles, fraction * (1 - fraction) / cycles, .saw = FALSE};
}

static CycleCount count_roughly(const AfeWaveform *record, const AfeCrossingSurvey *found)
{
    double passes = (found->ways[0].count + found->ways[1].count) * (double)record->samples /
                    found->samples_seen;
    return (CycleCount){passes / 2, passes, WORST_FRACTION / (passes / 2), .irregular = TRUE};
}

static CycleCount count_record(const AfeWaveform *record, AfeDensityShape shape)
{
    const AfeThinnedSamples *overview = &record->overview;
    AfeCrossingSurvey found =
        afe_crossings_survey(&record->head, record->bits, ENOUGH_CROSSINGS, NULL);
    if (found.ways[0].count >= 2) {
        CycleCount rough = count_roughly(record, &found);
        if (rough.cycles * MIN_POINTS_A_CYCLE > (double)overview->count)
            return rough;
    }

    found = afe_crossings_survey(overview, record->bits, INFINITY, NULL);
    AfeWaveform smooth = *record;
    g_autofree guint16 *medians = NULL;
    /* Sparkle makes crossings, and passes for a ramp's wild start. */
    if (shape == AFE_DENSITY_RAMP || !is_even(&found, overview->stride)) {
        smooth.overview.samples = medians = afe_thinned_without_spikes(overview);
        found = afe_crossings_survey(&smooth.overview, record->bits, INFINITY, NULL);
    }
    gboolean even = is_even(&found, overview->stride);
    CycleCount count = shape == AFE_DENSITY_RAMP ? count_ramp(&smooth, &found)
                       : even                    ? count_sine(record, &found)
                                                 : count_roughly(record, &found);
    count.irregular = count.uneven = !even;
    return count;
}

void afe_cycles_add(AfeCycles *cycles, const AfeWaveform *record, AfeDensityShape shape)
{
    if (record->samples == 0)
        return;
    double n = (double)record->samples;
    CycleCount count = count_record(record, shape);
    if (cycles->records < SPLICE_RECORDS) {
        AfeSplices own = afe_splices_find(record, shape, n / count.passes * (count.saw ? 1 : 2));
        cycles->splices.misplaced += own.misplaced;
        cycles->splices.alike += own.alike;
        cycles->searched += n;
    }
    cycles->records++;
    cycles->samples += n;
    cycles->cycles += count.cycles;
    cycles->passes += count.passes;
    cycles->saw = count.saw;
    cycles->irregular |= count.irregular;
    cycles->uneven |= count.uneven;
    cycles->misplaced += n * count.share_error;
    cycles->misplaced_squares += pow(n * count.share_error, 2);
    cycles->cycle_lengths += n / count.cycles;
    afe_spread_add(&cycles->starts, (double)record->head.samples[0] / (1U << record->bits));
}

/* Records that are triggered all make the same error. */
static gboolean start_at_random(const AfeCycles *cycles)
{
    return afe_spread_variance(&cycles->starts) > 0.04;
}

gboolean afe_cycles_average_out(const AfeCycles *cycles)
{
    return cycles->records >= MANY_RECORDS && start_at_random(cycles);
}

gboolean afe_cycles_are_regular(const AfeCycles *cycles)
{
    return !cycles->irregular &&
           !(cycles->records > SPLICE_RECORDS && cycles->splices.misplaced > 0) &&
           !afe_cycles_average_out(cycles);
}

double afe_cycles_share_error(const AfeCycles *cycles)
{
    if (afe_cycles_average_out(cycles))
        return 0;
    double at_random = MIN(1.5 * sqrt(cycles->misplaced_squares), cycles->misplaced);
    return (start_at_random(cycles) ? at_random : cycles->misplaced) / cycles->samples;
}

double afe_cycles_count_error(const AfeCycles *cycles)
{
    return cycles->cycle_lengths / cycles->samples;
}

double afe_cycles_splice_error(const AfeCycles *cycles)
{
    /* Breaks that fall at random, as an uneven clock's do, differ from record to record. They show
     * in the spread between sub-records. */
    double misplaced =
        cycles->records > SPLICE_RECORDS ? cycles->splices.alike : cycles->splices.misplaced;
    return misplaced > 0 ? misplaced / cycles->searched : 0;
}
