/* Linear least squares that leaves far outliers out. Private to this folder. */
#pragma once

#include <glib.h>

#define AFE_ROBUST_TERMS 12
#define AFE_ROBUST_ROWS 2048

typedef struct {
    gsize terms;
    gsize rows;
    double basis[AFE_ROBUST_TERMS][AFE_ROBUST_ROWS];
    double y[AFE_ROBUST_ROWS];
    double damping[AFE_ROBUST_TERMS]; /* pulls a term toward 0, as so many rows of 1 would */

    double solution[AFE_ROBUST_TERMS];
    double rms; /* of the rows that were kept */
    gboolean kept[AFE_ROBUST_ROWS];
} AfeRobustFit;

/* Empties it for another problem. */
void afe_robust_fit_start(AfeRobustFit *fit, gsize terms);
/* FALSE when the rows cannot settle the terms. The rows that it leaves out are spoilt. */
gboolean afe_robust_fit_solve(AfeRobustFit *fit);
