#include "analysis/linearity/transfer.h"

#define CURVATURE_POINTS 1024

/* Taylor's series, within 5e-14 up to π/2, and several times quicker than sin(). */
static inline double sine(double x)
{
    double y = x * x, y2 = y * y, y4 = y2 * y2;
    double low = (1 - y * (1 / 6.0)) + y2 * (1 / 120.0 - y * (1 / 5040.0));
    double high =
        (1 / 362880.0 - y * (1 / 39916800.0)) + y2 * (1 / 6227020800.0 - y * (1 / 1307674368000.0));
    return x * (low + y4 * (high + y4 * (1 / 355687428096000.0)));
}

static inline double position(AfeDensityShape shape, double share)
{
    return shape == AFE_DENSITY_SINE ? 0.5 + 0.5 * sine(G_PI * (share - 0.5)) : share;
}

double afe_shape_position(AfeDensityShape shape, double share)
{
    return position(shape, share);
}

double afe_shape_slope(AfeDensityShape shape, double share)
{
    return shape == AFE_DENSITY_SINE ? G_PI / 2 * sine(G_PI * MIN(share, 1 - share)) : 1;
}

AfeTransitions *afe_transfer_new(const guint64 *counts, guint low, guint high,
                                 AfeDensityShape shape)
{
    guint64 inside = 0;
    for (guint code = low + 1; code < high; code++)
        inside += counts[code];
    if (inside == 0)
        return NULL;

    AfeTransitions *transfer = g_new(AfeTransitions, 1);
    *transfer = (AfeTransitions){
        .shape = shape,
        .low = low,
        .high = high,
        .share = g_new(double, high + 1),
        .level = g_new(double, high + 1),
        .samples = (double)(counts[low] + inside + counts[high]),
    };
    double each = 1 / transfer->samples;
    double first = position(shape, (double)counts[low] * each);
    double last = position(shape, (double)(counts[low] + inside) * each);
    double swing_lsb = (high - low - 1) / (last - first);
    transfer->swing_lsb = swing_lsb;
    transfer->overdrive_lsb[0] = first * swing_lsb;
    transfer->overdrive_lsb[1] = (1 - last) * swing_lsb;

    gint64 below = 0;
    for (guint code = low + 1; code <= high; code++) {
        below += (gint64)counts[code - 1];
        double share = (double)below * each;
        transfer->share[code] = share;
        transfer->level[code] = (position(shape, share) - first) * swing_lsb;
    }
    return transfer;
}

void afe_transfer_free(AfeTransitions *transfer)
{
    if (!transfer)
        return;
    g_free(transfer->share);
    g_free(transfer->level);
    g_free(transfer);
}

static double hits_for_share(const AfeTransitions *transfer, double share)
{
    return transfer->samples / transfer->swing_lsb / afe_shape_slope(transfer->shape, share);
}

double afe_transfer_hits_at(const AfeTransitions *transfer, guint code)
{
    return hits_for_share(transfer, transfer->share[code]);
}

double afe_transfer_hits_in(const AfeTransitions *transfer, guint code)
{
    return hits_for_share(transfer, (transfer->share[code] + transfer->share[code + 1]) / 2);
}

double afe_transfer_fewest_hits(const AfeTransitions *transfer)
{
    return hits_for_share(transfer, 0.5);
}

void afe_line_remove(AfeInlLine line, double *values, gsize count)
{
    double n = (double)count, middle = (n - 1) / 2;
    double centre = (values[0] + values[count - 1]) / 2;
    double slope = (values[count - 1] - values[0]) / (n - 1);
    if (line == AFE_INL_BEST_FIT) {
        double sum = 0, moment = 0;
        for (int i = 0; i < (int)count; i++) {
            sum += values[i];
            moment += (i - middle) * values[i];
        }
        centre = sum / n;
        slope = moment / (n * (n * n - 1) / 12);
    }
    for (int i = 0; i < (int)count; i++)
        values[i] -= centre + slope * (i - middle);
}

/* The parabola that has no share in any line over `n` points; about 1 at their ends. */
static double parabola(double n, gsize i)
{
    double x = (double)i - (n - 1) / 2;
    return (x * x - (n * n - 1) / 12) * (6 / (n * n));
}

static AfeCurvature curvature_of(double *points, gsize count)
{
    afe_line_remove(AFE_INL_BEST_FIT, points, count);
    double n = (double)count, squares = 0, product = 0, norm = 0;
    for (gsize i = 0; i < count; i++) {
        squares += points[i] * points[i];
        product += points[i] * parabola(n, i);
        norm += parabola(n, i) * parabola(n, i);
    }
    AfeCurvature curvature = {.rms = sqrt(squares / n), .bow = norm > 0 ? product / norm : 0};
    curvature.bow_rms = fabs(curvature.bow) * sqrt(norm / n);
    for (gsize i = 0; i < count; i++) {
        double rest = fabs(points[i] - curvature.bow * parabola(n, i));
        curvature.peak_without_bow = MAX(curvature.peak_without_bow, rest);
        curvature.peak = MAX(curvature.peak, fabs(points[i]));
    }
    return curvature;
}

AfeCurvature afe_curvature_find(const double *values, gsize count)
{
    double points[CURVATURE_POINTS] = {0};
    gsize n = MIN(count, CURVATURE_POINTS);
    for (gsize i = 0; i < n; i++)
        points[i] = values[i * (count - 1) / (n - 1)];
    return curvature_of(points, n);
}

AfeCurvature afe_transfer_curvature(const AfeTransitions *transfer, AfeDensityShape shape)
{
    double points[CURVATURE_POINTS] = {0};
    const double *share = transfer->share + transfer->low + 1;
    guint last = transfer->high - transfer->low - 1, n = MIN(last + 1, CURVATURE_POINTS);
    double swing_lsb = last / (position(shape, share[last]) - position(shape, share[0]));
    for (guint i = 0; i < n; i++) {
        guint at = i * last / (n - 1);
        points[i] = position(shape, share[at]) * swing_lsb - at;
    }
    return curvature_of(points, n);
}
