/* Finds where a stimulus of few passes lost or repeated some samples. It jumps there, as it does at
 * a converter's missing or reversed codes. But the codes that it jumps over are narrower or wider
 * by just one pass's share, and no neighbour makes up for it. */
#include "analysis/linearity/evidence.h"

#define MAX_PASSES 24
#define MIN_FALSE_INL_LSB 1.5
#define MIN_POINTS_A_PASS 256
/* More jumps than this are a staircase's, which has a check of its own, unless they go back. */
#define MAX_JUMPS 32
#define MIN_SCATTERED_JUMPS 8
#define MIN_REGULAR_JUMPS 4
#define MIN_REGULAR_POINTS 48
#define REGULAR_PASSES 32

/* Whether the view goes up or down by over `least` after sample `i`, and stays there. */
static gboolean steps_at(const guint16 *x, gsize i, int least, const AfeTransitions *transfer)
{
    int sign = x[i + 1] > x[i] ? 1 : -1;
    for (gsize k = 0; k < 3; k++) {
        guint before = x[i - k], after = x[i + 1 + k];
        if (sign * ((int)after - (int)before) <= least || MIN(before, after) <= transfer->low ||
            MAX(before, after) >= transfer->high)
            return FALSE;
    }
    return TRUE;
}

/* A converter's own gaps and overlaps lie at its major carries. */
static gboolean is_at_carry(guint first, guint last, guint bits)
{
    guint eighth = MAX((1U << bits) / 8, 1);
    return first / eighth != last / eighth && last - first < eighth / 2;
}

/* `lost` is how far the stimulus leaps ahead between the two codes; negative if it goes back. */
static gboolean histogram_agrees(const AfeEvidence *evidence, guint from, guint to, double lost)
{
    const AfeTransitions *transfer = evidence->transfer;
    double passes = evidence->cycles.passes;
    guint margin = (guint)(3 * evidence->noise_lsb + 3);
    guint first = MAX(MIN(from, to), transfer->low + 1 + margin) - margin;
    guint last = MIN(MAX(from, to) + margin, transfer->high);
    if (passes < 1.5 && is_at_carry(first, last, evidence->stream->bits))
        return FALSE;

    /* One LSB is the mean width, which the loss has changed too. */
    double scale = 1 - lost / passes / (transfer->high - transfer->low);
    double lack = (last - first) - (transfer->level[last] - transfer->level[first]) * scale;
    return fabs(lost) / passes >= MIN_FALSE_INL_LSB && fabs(lack * passes / lost - 1) < 0.5;
}

/* Where the jumps of a record lie. */
typedef struct {
    gboolean *zones; /* of the range: whether one starts there */
    int zone_size;
    double n_zones;
    double count;
    double cubes; /* of their sizes */
    int first_code;
    int last_code;
    double last_time; /* in passes */
} JumpTally;

static void tally_jump(JumpTally *tally, int code, double time, double size)
{
    int zone_size = tally->zone_size;
    /* One block may come several times in a row. */
    gboolean again = tally->count > 0 && ABS(code - tally->last_code) <= zone_size &&
                     time - tally->last_time < 0.1;
    tally->last_code = code;
    tally->last_time = time;
    tally->cubes += size * size * size;
    if (again)
        return;
    tally->first_code = tally->count++ == 0 ? code : tally->first_code;
    tally->n_zones += !tally->zones[code / zone_size];
    tally->zones[code / zone_size] = TRUE;
}

/* Stale or lost blocks fall anywhere, while a converter's own jumps are met in every pass. A block
 * of s LSB moves the transitions of s codes by up to s / passes, and those errors add at random. */
static gboolean are_scattered(const JumpTally *tally, double passes, double range)
{
    return tally->count >= MIN_SCATTERED_JUMPS && tally->count / tally->n_zones < passes / 3 &&
           2 * sqrt(tally->cubes / range) / passes > fmax(0.5, range / 4096);
}

int afe_jump_find(const AfeEvidence *evidence)
{
    const AfeTransitions *transfer = evidence->transfer;
    const AfeThinnedSamples *view = &evidence->stream->overview;
    double passes = evidence->cycles.passes, points = (double)view->count / passes;
    if (evidence->cycles.records != 1 || points < MIN_POINTS_A_PASS)
        return -1;

    const guint16 *x = view->samples;
    double step_lsb = transfer->swing_lsb * afe_shape_slope(transfer->shape, 0.5) / points;
    int least = (int)(2 * step_lsb + 4 * evidence->noise_lsb + 1), at = -1, back_at = -1;
    int flyback = (int)(transfer->high - transfer->low) * 7 / 8;
    gsize reach = (gsize)points / 64, jumps = 0;
    g_autofree gboolean *zones = g_new0(gboolean, transfer->high / (guint)least + 1);
    JumpTally tally = {.zones = zones, .zone_size = least};
    for (gsize i = reach; i + 3 < view->count; i++) {
        int size = x[i + 1] - x[i];
        if (ABS(size) <= least || ABS(size) > flyback || !steps_at(x, i, least, transfer))
            continue;
        jumps++;
        double lost = (x[i] >= x[i - reach] ? size : -size) - step_lsb;
        tally_jump(&tally, x[i], (double)i / points, fabs(lost));
        if (passes > MAX_PASSES || !histogram_agrees(evidence, x[i], x[i + 1], lost))
            continue;
        at = at < 0 ? x[i] : at;
        back_at = back_at < 0 && lost < 0 ? x[i] : back_at;
    }
    if (are_scattered(&tally, passes, transfer->high - transfer->low))
        return tally.first_code;
    return jumps > MAX_JUMPS ? back_at : at;
}

/* Whether the view jumps after sample `i`, and is smooth on both sides. A saw's return that takes
 * a few samples is not. */
static gboolean breaks_at(const guint16 *x, gsize i, int least)
{
    for (gsize k = 1; k <= 3; k++) {
        if (ABS(x[i + 1 - k] - x[i - k]) > least || ABS(x[i + 1 + k] - x[i + k]) > least)
            return FALSE;
    }
    return TRUE;
}

/* A converter's own jump from one code to another comes back when the wave does. */
int afe_jump_find_regular(const AfeEvidence *evidence)
{
    const AfeTransitions *transfer = evidence->transfer;
    const AfeWaveform *record = evidence->one_record;
    double points = evidence->cycles.samples / evidence->cycles.passes;
    gboolean fits = points * REGULAR_PASSES <= (double)record->head.count;
    const AfeThinnedSamples *view = fits ? &record->head : &record->overview;
    points /= (double)view->stride;
    if (evidence->cycles.saw || !(points >= MIN_REGULAR_POINTS))
        return -1;

    const guint16 *x = view->samples;
    double step_lsb = transfer->swing_lsb * afe_shape_slope(transfer->shape, 0.5) / points;
    int least = (int)(3 * step_lsb + 6 * evidence->noise_lsb + 2), near = 2 * least;
    int flyback = (int)(transfer->high - transfer->low) * 7 / 8, from = -1, to = -1;
    guint forth = 0, back = 0;
    gsize end = MIN(view->count, (gsize)(points * REGULAR_PASSES));
    for (gsize i = 3; i + 4 < end; i++) {
        int size = ABS(x[i + 1] - x[i]);
        if (size <= least || size > flyback || !breaks_at(x, i, least))
            continue;
        if (from < 0 && size > near) {
            from = x[i];
            to = x[i + 1];
        }
        forth += from >= 0 && ABS(x[i] - from) <= least && ABS(x[i + 1] - to) <= least;
        back += from >= 0 && ABS(x[i] - to) <= least && ABS(x[i + 1] - from) <= least;
    }
    return forth >= MIN_REGULAR_JUMPS && back == 0 ? from : -1;
}
