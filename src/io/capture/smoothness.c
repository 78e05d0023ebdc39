#include "io/capture/smoothness.h"

#define MIN_SAMPLES 8

/* A level, a ramp and a sine of any frequency all obey s[n-1] + s[n+1] = a·s[n] + b. Roughness is
 * what the best such a and b leave over. */
void afe_smoothness_add(AfeSmoothness *smoothness, const guint16 *words, gsize count,
                        AfeWordOrder order, guint16 flip)
{
    gint64 before = 0, middle = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (gsize i = 0; i < count; i++) {
        gint64 after =
            (order == AFE_WORDS_SWAPPED ? GUINT16_SWAP_LE_BE(words[i]) : words[i]) ^ flip;
        if (i >= 2) {
            gint64 sum = before + after;
            x += middle;
            y += sum;
            xx += middle * middle;
            xy += middle * sum;
            yy += sum * sum;
        }
        before = middle;
        middle = after;
    }
    smoothness->n += count > 2 ? (double)(count - 2) : 0;
    smoothness->x += (double)x;
    smoothness->y += (double)y;
    smoothness->xx += (double)xx;
    smoothness->xy += (double)xy;
    smoothness->yy += (double)yy;
}

static double residual(const AfeSmoothness *r)
{
    double xx = r->xx - r->x * r->x / r->n;
    double xy = r->xy - r->x * r->y / r->n;
    double yy = r->yy - r->y * r->y / r->n;
    double left = xx > 0.1 ? yy - xy * xy / xx : yy;
    /* Half a code squared is what quantisation alone leaves. */
    return MAX(left, 0) / r->n + 0.5;
}

gboolean afe_smoothness_exceeds(const AfeSmoothness *a, const AfeSmoothness *b, double factor)
{
    return a->n >= MIN_SAMPLES && b->n >= MIN_SAMPLES && residual(a) * factor < residual(b);
}
