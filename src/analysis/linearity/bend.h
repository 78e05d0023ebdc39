/* The source's own bend, from two histograms of one stimulus with a constant shift between them
 * (Jin, Parthasarathy, Kuyel, Chen and Geiger, IEEE Trans. Instrum. Meas. 54(3), 2005).
 *
 * An ideal stimulus would put a transition at position p in one record and q in the other. The real
 * one is bent, to G(p), and G(p) − G(q) is the shift at every transition, wherever the converter
 * has put it. G is the identity plus a polynomial, which is fitted by least squares. */
#pragma once

#include "analysis/linearity/evidence.h"

#define AFE_BEND_ORDER 10

/* G less the identity, as a Chebyshev series in (position − centre) / reach. */
typedef struct {
    double centre;
    double reach;
    double terms[AFE_BEND_ORDER + 1];
} AfeBendSeries;

double afe_bend_at(const AfeBendSeries *series, double position);

typedef struct {
    double shift_lsb;   /* of the second record; NAN if too few codes compare */
    double gain_change; /* the change of amplitude that would explain the bow as well */
    gboolean fitted;    /* those two allow a fit, and the rest is set */
    AfeBendSeries series;
    AfeInlProfile doubt; /* what the scatter and the misfit leave in INL, at 95 % */
    double drift_lsb;    /* the bow that the amplitude's drift within one record would give */
    gboolean one_pass;
} AfeBendFit;

/* Of two records that passed the stimulus's checks, and have the same rail codes. */
AfeBendFit afe_bend_fit(const AfeEvidence evidence[2]);
