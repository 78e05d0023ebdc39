#include "analysis/measurements.h"

#include "analysis/core/figure-group.h"
#include "base/i18n.h"

#define LOWEST_LEVEL_DB (-200)

void afe_run_add_summary(AfeRun *run, const char *channel, const AfeHistogramSummary *summary)
{
    /* The samples of a waveform are not independent, so their mean gets no uncertainty. */
    afe_figure_add_level(&(AfeFigureGroup){run, channel, NULL, NULL}, summary->samples,
                         (AfeEstimate){summary->mean, NAN}, summary->min, summary->max);
}

static void mark_line(AfeCurve *curve, const AfeDynamics *dynamics, double cycles_per_sample,
                      const char *label)
{
    gsize bin = MIN((gsize)lround(cycles_per_sample * (double)dynamics->length), curve->length - 1);
    afe_curve_add_mark(curve, curve->x[bin], curve->y[bin], label);
}

static void add_spectrum(const AfeFigureGroup *group, const AfeDynamics *dynamics, double rate,
                         const char *unit)
{
    AfeCurve *curve = afe_run_add_curve(group->run, group->curve, group->channel, dynamics->bins);
    afe_curve_set_labels(curve, N_("Spectrum"), N_("Frequency"), unit, N_("Level"), "dBFS");
    for (gsize bin = 0; bin < dynamics->bins; bin++) {
        curve->x[bin] = rate * (double)bin / (double)dynamics->length;
        curve->y[bin] = MAX(10 * log10(dynamics->power[bin]), LOWEST_LEVEL_DB);
    }
    if (isnan(dynamics->snr.value))
        return;

    mark_line(curve, dynamics, dynamics->cycles_per_sample, "H1");
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        const AfeHarmonic *harmonic = &dynamics->harmonics[i];
        g_autofree char *label = g_strdup_printf("H%u", harmonic->order);
        if (!isnan(harmonic->level_dbc))
            mark_line(curve, dynamics, harmonic->cycles_per_sample, label);
    }
}

static const char *thd_remark(const AfeDynamics *dynamics)
{
    if (dynamics->thd_is_bound)
        return _("The harmonics are lost in the noise, so the true figure is this or lower.");
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        if (isnan(dynamics->harmonics[i].level_dbc))
            return _("A higher harmonic folds onto the tone or DC, and is left out.");
    }
    return NULL;
}

void afe_run_add_dynamics(AfeRun *run, const char *channel, const AfeDynamics *dynamics,
                          double sample_rate_hz)
{
    gboolean in_hz = sample_rate_hz > 0;
    double rate = in_hz ? sample_rate_hz : 1;
    const char *unit = in_hz ? "Hz" : "fs";
    const char *sfdr_remark =
        dynamics->sfdr_is_bound
            ? _("No spur stands out of the noise, so the true figure is this or higher.")
            : NULL;

    AfeFigureGroup group = {run, channel, dynamics->bins > 0 ? "spectrum" : NULL, dynamics->note};
    afe_figure_add(&group, "snr", dynamics->snr, NULL);
    afe_figure_add(&group, "sinad", dynamics->sinad, NULL);
    afe_figure_add(&group, "thd", dynamics->thd, thd_remark(dynamics));
    afe_figure_add(&group, "sfdr", dynamics->sfdr, sfdr_remark);
    afe_figure_add(&group, "enob", dynamics->enob, NULL);
    afe_figure_add(&group, "snr_full_scale", dynamics->snr_full_scale, NULL);
    afe_figure_add(&group, "sinad_full_scale", dynamics->sinad_full_scale, NULL);
    afe_figure_add(&group, "sfdr_full_scale", dynamics->sfdr_full_scale, sfdr_remark);
    afe_figure_add(&group, "enob_full_scale", dynamics->enob_full_scale, NULL);

    if (dynamics->wanders) {
        afe_run_warn(run, _("The level wanders by more than the noise, too slowly to count in the "
                            "spectrum’s figures. Look for hum or drift."));
    }

    group.problem = NULL;
    afe_figure_add(&group, "tone_level", dynamics->tone_dbfs, NULL);
    AfeEstimate frequency = {dynamics->cycles_per_sample * rate,
                             dynamics->cycles_per_sample_uncertainty * rate};
    afe_measurement_set_unit(afe_figure_add(&group, "tone_frequency", frequency, NULL), unit);
    if (dynamics->bins > 0)
        add_spectrum(&group, dynamics, rate, unit);
}
