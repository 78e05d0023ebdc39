#include "analysis/linearity/extremes.h"

/* Neighbouring codes are about equally uncertain, so the outermost of a zone stands for it. */
#define ZONES 256

/* The root of a Poisson count has a standard error of 1/2, whatever its size. */
double afe_code_point_bound(const AfeCodePoint *point, double z)
{
    if (!point->is_width)
        return point->value + z * point->scatter + copysign(point->bias, z);
    double width = point->value + 1 + (z > 0 ? point->scatter : 0);
    double root = MAX(sqrt(MAX(width, 0)) + z * sqrt(point->scatter) / 2, 0);
    return MAX(root * root + copysign(point->bias, z), 0) - 1;
}

typedef struct {
    guint code;
    AfeCodePoint point;
} Leader;

static guint find_leaders(const AfeCodeCurve *curve, double sign, guint size, Leader *leaders)
{
    guint count = 0;
    for (guint first = 0; first < curve->codes; first += size) {
        const double *values = curve->values + first;
        double most = -INFINITY;
        for (guint i = 0; i < size; i++)
            most = sign * values[i] > most ? sign * values[i] : most;
        if (isinf(most))
            continue;
        guint code = first;
        while (sign * curve->values[code] != most)
            code++;
        leaders[count++] = (Leader){code, curve->point(curve->data, code)};
    }
    return count;
}

/* The greatest of the bounds times `sign`, at `z` standard errors outward. */
static double outermost(const Leader *leaders, guint count, double sign, double z)
{
    double most = -INFINITY;
    for (guint i = 0; i < count; i++)
        most = fmax(most, sign * afe_code_point_bound(&leaders[i].point, sign * z));
    return most;
}

/* The codes of a leader's zone whose true value times `sign` may reach `level`. */
static guint count_rivals(const AfeCodeCurve *curve, const Leader *leader, double sign, guint size,
                          double level)
{
    double spare = sign * afe_code_point_bound(&leader->point, sign * AFE_Z95) - level;
    double least = sign * leader->point.value - spare;
    const double *values = curve->values + (leader->code - leader->code % size);
    guint rivals = 0;
    for (guint i = 0; spare >= 0 && i < size; i++)
        rivals += sign * values[i] >= least;
    return rivals;
}

/* The greatest of many noisy values is biased outward, the more so the more of them have a chance
 * to be it. So the inward side of the interval allows for all of those at once. */
AfeEstimate afe_extreme_find(const AfeCodeCurve *curve, double sign, guint *at)
{
    Leader leaders[ZONES];
    guint size = MAX(curve->codes / ZONES, 1), count = find_leaders(curve, sign, size, leaders);
    double surely = outermost(leaders, count, sign, -afe_normal_95_of(curve->codes));
    double most = -INFINITY, rivals = 0;
    for (guint i = 0; i < count; i++) {
        rivals += count_rivals(curve, &leaders[i], sign, size, surely);
        if (sign * leaders[i].point.value > most) {
            most = sign * leaders[i].point.value;
            *at = leaders[i].code;
        }
    }
    /* DNL and INL take both signs, so neither extreme lies beyond 0. */
    double inward = most - fmax(outermost(leaders, count, sign, -afe_normal_95_of(rivals)), 0);
    double outward = outermost(leaders, count, sign, AFE_Z95) - most;
    return (AfeEstimate){sign * most, MAX(inward, outward)};
}
