/* Conversions that were made before the converter or the capture was ready. Only a run from the
 * very first sample counts, so sparkle stays in the noise. */
#include "analysis/noise/noise-private.h"

#define LONGEST_RUN 64
#define MOST_LINES 3
/* In deviations of the later samples: how far the worst lies out, and the run's other members. */
#define WILD 8.0
#define UNSETTLED 4.0
/* A quiet record's neighbouring codes are not wild. */
#define LEAST_DEVIATION 0.5

/* `values` lie about zero. The run is sought in the first `longest`, and judged by those from
 * `later` on. */
static gsize wild_run(const double *values, gsize longest, gsize later, gsize count)
{
    AfeSpread rest = {0};
    for (gsize i = later; i < count; i++)
        afe_spread_add(&rest, values[i]);
    double deviation = MAX(sqrt(afe_spread_variance(&rest)), LEAST_DEVIATION), farthest = 0;
    for (gsize i = later; i < count; i++)
        farthest = MAX(farthest, fabs(values[i] - rest.mean));

    gsize run = 0, unsettled = 0;
    double worst = 0;
    for (gsize i = 0; i < longest; i++) {
        double distance = fabs(values[i] - rest.mean);
        if (distance < UNSETTLED * deviation)
            continue;
        if (2 * ++unsettled < i + 1)
            break;
        run = i + 1;
        worst = MAX(worst, distance);
    }
    return worst > WILD * deviation && worst > 1.5 * farthest ? run : 0;
}

gsize afe_noise_wild_start(const guint16 *samples, gsize count, gsize pixels)
{
    g_autofree double *values = g_new(double, count);
    gsize lines = pixels ? count / pixels : 0;
    for (gsize i = 0; i < count; i++)
        values[i] = samples[i];
    if (pixels == 0) {
        gsize longest = MIN(LONGEST_RUN, count / 8);
        return wild_run(values, longest, longest, count);
    }
    if (lines < 3)
        return 0;

    /* Each pixel counts from its mean in the later lines, and a line is left out whole. */
    gsize early = CLAMP(lines / 4, 1, MAX(MOST_LINES, LONGEST_RUN / pixels)), skipped = 0;
    for (gsize pixel = 0; pixel < pixels; pixel++) {
        double sum = 0, n = (double)(lines - early);
        for (gsize line = early; line < lines; line++)
            sum += values[line * pixels + pixel];
        for (gsize line = 0; line < lines; line++) {
            double *value = &values[line * pixels + pixel];
            *value = (*value - sum / n) * sqrt(n / (line < early ? n + 1 : n - 1));
        }
    }
    while (skipped < early && wild_run(values + skipped * pixels, MIN(LONGEST_RUN, pixels),
                                       (early - skipped) * pixels, (lines - skipped) * pixels) > 0)
        skipped++;
    return skipped * pixels;
}
