#include "analysis/core/figure-group.h"

#include "base/i18n.h"

AfeMeasurement *afe_figure_add(const AfeFigureGroup *group, const char *name, AfeEstimate estimate,
                               const char *remark)
{
    AfeMeasurement *measurement = afe_run_add_measurement(group->run, name, group->channel,
                                                          estimate.value, estimate.uncertainty);
    measurement->curve = g_strdup(group->curve);
    measurement->note = g_strdup(group->problem ? group->problem : remark);
    if (group->problem)
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
    return measurement;
}

void afe_figure_add_level(const AfeFigureGroup *group, guint64 samples, AfeEstimate mean, guint min,
                          guint max)
{
    afe_figure_add(group, "samples", afe_estimate_exact((double)samples), NULL);
    afe_figure_add(group, "mean", mean, NULL);
    afe_figure_add(group, "min", afe_estimate_exact(samples > 0 ? (double)min : NAN), NULL);
    afe_figure_add(group, "max", afe_estimate_exact(samples > 0 ? (double)max : NAN), NULL);
}

void afe_figure_add_histogram(const AfeFigureGroup *group, const char *title, const guint64 *counts,
                              guint first, guint last)
{
    AfeCurve *curve = afe_run_add_curve(group->run, group->curve, group->channel, last - first + 1);
    afe_curve_set_labels(curve, title, N_("Code"), "", N_("Samples"), "");
    for (guint code = first; code <= last; code++) {
        curve->x[code - first] = code;
        curve->y[code - first] = (double)counts[code];
    }
}
