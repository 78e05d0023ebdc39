#include "analysis/order/passes.h"

#include "analysis/order/robust-fit.h"

#include <math.h>

#define SHORTEST_PASS 16
#define HIGHEST_DEGREE 5
#define FEWEST_PICKS 64
#define MOST_PICKS 512
/* A pass runs between the outer eighths of the range, and is then followed into them. */
#define END_ZONE 8
/* The polynomial would follow a reversal in a pass over less than this share of the codes. */
#define LEAST_COVER 0.125
#define WORST_FIT 0.04 /* of the range */
#define USUAL_NOISE 3
#define OFF_RMS 6
#define STRIDE 32

typedef struct {
    const AfeSampleSpan *span;
    const AfePassOptions *options;
    AfeTally *tally;
    AfeRobustFit *fit;
    gsize done; /* the samples before this have been dealt with */
    double middle;
    double scale; /* the fit's variable is (sample number − middle) · scale */
} Passes;

/* The compiler vectorises this. */
static inline guint least_of_stride(const guint16 *samples, guint16 flip)
{
    guint16 least = G_MAXUINT16;
    for (gsize i = 0; i < STRIDE; i++)
        least = MIN(least, (guint16)(samples[i] ^ flip));
    return least;
}

/* The first sample from `at` on, going one `way`, that lies in the high or the low zone; or else
 * the count. Most neighbours must agree, as those of sparkle do not. */
static gsize find_zone(const AfeSampleSpan *span, gboolean high, gsize at, gssize way)
{
    const guint16 *x = span->samples;
    guint depth = (span->high - span->low) / END_ZONE, flip = high ? G_MAXUINT16 : 0;
    guint edge = ((high ? span->high : span->low) ^ flip) + depth;
    for (; at < span->count; at += (gsize)way) {
        while (at % STRIDE == 0 && way > 0 && at + STRIDE < span->count &&
               least_of_stride(x + at, (guint16)flip) > edge)
            at += STRIDE;
        while (at % STRIDE == 0 && way < 0 && at >= STRIDE &&
               least_of_stride(x + at + 1 - STRIDE, (guint16)flip) > edge)
            at -= STRIDE;
        if ((x[at] ^ flip) > edge)
            continue;
        int votes = 0;
        for (gsize i = at - MIN(at, 2); i < MIN(at + 3, span->count); i++)
            votes += (x[i] ^ flip) <= edge;
        if (votes >= 3)
            return at;
    }
    return span->count;
}

/* A short fit would bend to such a sample, and not leave it out. */
static gboolean stands_out(const AfeSampleSpan *span, gsize at)
{
    if (at == 0 || at + 1 == span->count)
        return TRUE;
    const guint16 *x = span->samples + at;
    int slack = MAX(3, 1 << span->bits >> 7);
    return x[0] > MAX(x[-1], x[1]) + slack || x[0] < MIN(x[-1], x[1]) - slack;
}

static gboolean fit_pass(Passes *passes, gsize start, gsize end, gsize degree)
{
    const AfeSampleSpan *span = passes->span;
    AfeRobustFit *fit = passes->fit;
    gsize count = end - start, picks = MIN(count, CLAMP(count / 32, FEWEST_PICKS, MOST_PICKS));
    afe_robust_fit_start(fit, MIN(degree, count / 8) + 1);
    passes->middle = (double)(start + end) / 2;
    passes->scale = 2 / (double)count;
    for (gsize pick = 0; pick < picks; pick++) {
        gsize at = start + afe_pick_position(pick, picks, count);
        if (stands_out(span, at) || span->samples[at] <= span->floor ||
            span->samples[at] >= span->ceiling)
            continue;
        gsize row = fit->rows++;
        double x = ((double)at - passes->middle) * passes->scale, power = 1;
        for (gsize i = 0; i < fit->terms; i++, power *= x)
            fit->basis[i][row] = power;
        fit->y[row] = span->samples[at];
    }
    return afe_robust_fit_solve(fit);
}

static inline double level_at(const Passes *passes, gsize at)
{
    double x = ((double)(gssize)at - passes->middle) * passes->scale, level = 0;
    for (gsize i = passes->fit->terms; i-- > 0;)
        level = level * x + passes->fit->solution[i];
    return level;
}

/* The last sample from `from` toward `limit` up to which the fit heads on, short of the extremes.
 */
static gsize follow(const Passes *passes, gsize from, gsize limit, double heading)
{
    gssize way = limit > from ? 1 : -1;
    double reached = level_at(passes, from);
    for (gsize step = MAX((gsize)(0.02 / passes->scale), 1); step > 0 && from != limit;) {
        gsize next = from + (gsize)way * MIN(step, (limit - from) * (gsize)way);
        double level = level_at(passes, next);
        if (level <= passes->span->low || level >= passes->span->high ||
            (level - reached) * heading <= 0) {
            step /= 2;
            continue;
        }
        from = next;
        reached = level;
    }
    return from;
}

/* Between passes only a rest at a rail says where a sample belongs. */
static void tally_rest(Passes *passes, gsize end)
{
    afe_tally_add_rest(passes->tally, passes->span, passes->done, end,
                       *passes->options->usual_noise_lsb);
    passes->done = end;
}

/* Four at a time: `levels` must have room for whole fours. */
static void predict(const Passes *passes, gsize start, gsize count, AfeCell *levels)
{
    float terms[HIGHEST_DEGREE + 1] = {0}, scale = (float)passes->scale;
    for (gsize i = 0; i < passes->fit->terms; i++)
        terms[i] = (float)passes->fit->solution[i];
    gboolean quintic = passes->fit->terms > 4;
    AfeCell offsets = (AfeCell){0, 1, 2, 3} + (float)((double)start - passes->middle);
    for (gsize i = 0; 4 * i < count; i++, offsets += 4) {
        AfeCell x = offsets * scale, square = x * x;
        AfeCell upper = terms[2] + terms[3] * x;
        if (quintic)
            upper += square * (terms[4] + terms[5] * x);
        levels[i] = terms[0] + terms[1] * x + square * upper;
    }
}

static void tally_pass(Passes *passes, gsize start, gsize end, double cover)
{
    AfeCell levels[AFE_TALLY_CHUNK / 4];
    AfeFitted fitted = {.span = passes->span,
                        .levels = (const float *)levels,
                        .noise_lsb = MAX(passes->fit->rms, *passes->options->usual_noise_lsb),
                        .gives_levels = passes->options->gives_levels && cover >= LEAST_COVER};
    tally_rest(passes, start);
    for (fitted.start = start; fitted.start < end; fitted.start += fitted.count) {
        fitted.count = MIN(end - fitted.start, AFE_TALLY_CHUNK);
        predict(passes, fitted.start, fitted.count, levels);
        afe_tally_add(passes->tally, &fitted);
    }
    passes->tally->passes += fitted.gives_levels ? cover : 0;
    passes->done = end;
}

/* A pass that fits far worse than the others has a gap in it. */
static gboolean fits_as_usual(const Passes *passes)
{
    double *usual = passes->options->usual_noise_lsb, rms = passes->fit->rms;
    if (rms > WORST_FIT * (passes->span->high - passes->span->low))
        return FALSE;
    gboolean fits = *usual == 0 || rms < USUAL_NOISE * *usual + 0.5;
    *usual = *usual == 0 ? rms : fits ? *usual + (rms - *usual) / 8 : *usual * 1.05;
    return fits;
}

static gboolean is_off(const Passes *passes, gsize at)
{
    return fabs(passes->span->samples[at] - level_at(passes, at)) > OFF_RMS * passes->fit->rms + 2;
}

static void check_pass(Passes *passes, gsize start, gsize end)
{
    gsize degree = passes->options->degree, reach = (end - start) / 2;
    start = MAX(start, passes->done);
    if (end < start + SHORTEST_PASS || !fit_pass(passes, start, end, degree))
        return;
    double heading = level_at(passes, end) - level_at(passes, start);
    gsize first = follow(passes, start, MAX(start - MIN(start, reach), passes->done), -heading);
    gsize last = follow(passes, end - 1, MIN(end + reach, passes->span->count) - 1, heading);
    if (!fit_pass(passes, first, last + 1, degree) || !fits_as_usual(passes))
        return;
    /* Noise hides where a sawtooth ends, so the pass may have run into its return. */
    while (last > first && is_off(passes, last))
        last--;
    while (first < last && is_off(passes, first))
        first++;
    double cover = fabs(level_at(passes, last) - level_at(passes, first));
    tally_pass(passes, first, last + 1, cover / (1 << passes->span->bits));
}

void afe_passes_check(const AfeSampleSpan *span, const AfePassOptions *options, AfeTally *tally)
{
    if (span->high - span->low < END_ZONE)
        return;
    Passes passes = {span, options, tally, g_new(AfeRobustFit, 1), 0, 0, 0};
    gsize low = find_zone(span, FALSE, 0, 1), at = find_zone(span, TRUE, 0, 1);
    gboolean high = at < low;
    at = MIN(at, low);
    check_pass(&passes, 0, at);
    for (; at < span->count; high = !high) {
        at = find_zone(span, !high, at, 1);
        check_pass(&passes, find_zone(span, high, at - 1, -1) + 1, at);
    }
    if (passes.done > 0)
        tally_rest(&passes, span->count);
    g_free(passes.fit);
}
