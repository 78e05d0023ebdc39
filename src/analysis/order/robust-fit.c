#include "analysis/order/robust-fit.h"

#include <math.h>

#define ROUNDS 6
#define OUTLIER_RMS 3.5
#define SPARE_ROWS 8

typedef double Equations[AFE_ROBUST_TERMS][AFE_ROBUST_TERMS + 1];

void afe_robust_fit_start(AfeRobustFit *fit, gsize terms)
{
    fit->terms = terms;
    fit->rows = 0;
    for (gsize i = 0; i < terms; i++)
        fit->damping[i] = 0;
}

static double dot(const double *a, const double *b, gsize count)
{
    double lanes[4] = {0};
    gsize i = 0;
    for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
        for (gsize lane = 0; lane < 4; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    }
    for (; i < count; i++)
        lanes[0] += a[i] * b[i];
    return lanes[0] + lanes[1] + lanes[2] + lanes[3];
}

/* The normal equations are symmetric and positive, so elimination needs no pivoting. */
static gboolean solve_once(AfeRobustFit *fit)
{
    gsize n = fit->terms;
    Equations rows;
    for (gsize i = 0; i < n; i++) {
        for (gsize k = i; k < n; k++)
            rows[i][k] = dot(fit->basis[i], fit->basis[k], fit->rows);
        rows[i][n] = dot(fit->basis[i], fit->y, fit->rows);
        double whole = rows[i][i] += fit->damping[i];
        for (gsize above = 0; above < i; above++) {
            double factor = rows[above][i] / rows[above][above];
            for (gsize k = i; k <= n; k++)
                rows[i][k] -= factor * rows[above][k];
        }
        if (!(rows[i][i] > 1e-9 * whole))
            return FALSE;
    }
    for (gsize i = n; i-- > 0;) {
        double rest = rows[i][n];
        for (gsize k = i + 1; k < n; k++)
            rest -= rows[i][k] * fit->solution[k];
        fit->solution[i] = rest / rows[i][i];
    }
    return TRUE;
}

/* Returns how many rows it has left out. */
static gsize trim(AfeRobustFit *fit, gsize kept)
{
    double left[AFE_ROBUST_ROWS];
    for (gsize row = 0; row < fit->rows; row++) {
        left[row] = fit->y[row];
        for (gsize i = 0; i < fit->terms; i++)
            left[row] -= fit->solution[i] * fit->basis[i][row];
    }
    fit->rms = sqrt(dot(left, left, fit->rows) / (double)(kept - fit->terms));

    gsize dropped = 0;
    for (gsize row = 0; row < fit->rows; row++) {
        if (fabs(left[row]) <= OUTLIER_RMS * fit->rms + 1)
            continue;
        dropped++;
        fit->kept[row] = FALSE;
        fit->y[row] = 0;
        for (gsize i = 0; i < fit->terms; i++)
            fit->basis[i][row] = 0;
    }
    return dropped;
}

gboolean afe_robust_fit_solve(AfeRobustFit *fit)
{
    gsize kept = fit->rows;
    for (gsize row = 0; row < fit->rows; row++)
        fit->kept[row] = TRUE;
    for (int round = 0; round < ROUNDS; round++) {
        if (kept < fit->terms + SPARE_ROWS || !solve_once(fit))
            return FALSE;
        gsize dropped = trim(fit, kept);
        if (dropped == 0)
            break;
        kept -= dropped;
    }
    return TRUE;
}
