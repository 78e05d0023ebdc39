#include "analysis/spectrum/residue.h"

#include "analysis/core/kernels.h"

#include <math.h>

/* The filter's gain is taken as even within each of this many bands. */
#define BANDS 256

void afe_residue_add(AfeResidue *residue, const guint16 *samples, gsize count)
{
    if (count < 4)
        return;
    AfeStepSums sums = afe_kernels()->step_sums(samples, count - 3);
    residue->inner += (double)sums.inner;
    residue->cross += (double)sums.cross;
    residue->outer += (double)sums.outer;
    residue->count += (double)(count - 3);
}

double afe_residue_power(const AfeResidue *residue, double tone)
{
    double k = 2 * cos(2 * G_PI * tone);
    return (residue->outer - 2 * k * residue->cross + k * k * residue->inner) / residue->count;
}

static double gain_at(gsize bin, gsize bins, double tone_cosine)
{
    double cosine = cos(G_PI * (double)bin / (double)(bins - 1));
    return 8 * (1 - cosine) * (cosine - tone_cosine) * (cosine - tone_cosine);
}

double afe_residue_predict(const double *power, gsize bins, double tone)
{
    gsize width = MAX(bins / BANDS, 1);
    double tone_cosine = cos(2 * G_PI * tone), total = 0, before = 0;
    for (gsize first = 0; first < bins; first += width) {
        gsize end = MIN(first + width, bins);
        double sum = 0, after = gain_at(end - 1, bins, tone_cosine);
        for (gsize bin = first; bin < end; bin++)
            sum += power[bin];
        total += sum * MAX(before, after);
        before = after;
    }
    return total;
}
