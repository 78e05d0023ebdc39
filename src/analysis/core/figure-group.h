/* Adds an analysis's figures to a run. */
#pragma once

#include "analysis/core/estimate.h"
#include "result/run.h"

/* Where a group of measurements goes, and what they share. */
typedef struct {
    AfeRun *run;
    const char *channel;
    const char *curve;
    const char *problem; /* makes them inconclusive */
} AfeFigureGroup;

/* `remark`, which may be NULL, is the note unless the group has a problem. */
AfeMeasurement *afe_figure_add(const AfeFigureGroup *group, const char *name, AfeEstimate estimate,
                               const char *remark);

/* samples, mean, min and max. */
void afe_figure_add_level(const AfeFigureGroup *group, guint64 samples, AfeEstimate mean, guint min,
                          guint max);

/* The group's curve, from the counts of the codes `first` to `last`. */
void afe_figure_add_histogram(const AfeFigureGroup *group, const char *title, const guint64 *counts,
                              guint first, guint last);

static inline AfeEstimate afe_estimate_exact(double value)
{
    return (AfeEstimate){value, isnan(value) ? NAN : 0};
}
