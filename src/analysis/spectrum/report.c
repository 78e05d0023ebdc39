/* Turns the dynamic figures into a run's measurements. */
#include "analysis/core/figure-group.h"
#include "analysis/measurements.h"
#include "base/i18n.h"

#define LOWEST_LEVEL_DB (-200)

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
        return _("The harmonics are below the noise floor, so the true figure is this or lower.");
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        if (isnan(dynamics->harmonics[i].level_dbc))
            return _("A higher harmonic aliases onto the tone or DC, and is left out.");
    }
    return NULL;
}

/* A figure that harmonics enter. */
static void add_distorted(const AfeFigureGroup *group, const char *name, AfeEstimate estimate,
                          const char *remark, double source_dbc)
{
    g_autofree char *source = NULL;
    if (isnan(source_dbc))
        source = g_strdup(_("It includes the source’s distortion."));
    else if (isfinite(source_dbc))
        source = g_strdup_printf(
            _("The uncertainty allows for the generator’s stated distortion of %.0f dBc."),
            source_dbc);
    g_autofree char *both = remark ? g_strjoin(" ", remark, source, NULL) : NULL;
    afe_figure_add(group, name, estimate, both ? both : source);
}

void afe_run_add_dynamics(AfeRun *run, const char *channel, const AfeDynamics *dynamics,
                          double sample_rate_hz)
{
    gboolean in_hz = sample_rate_hz > 0;
    double rate = in_hz ? sample_rate_hz : 1;
    const char *unit = in_hz ? "Hz" : "fs";
    const char *sfdr_remark =
        dynamics->sfdr_is_bound
            ? _("No spur rises above the noise floor, so the true figure is this or higher.")
            : NULL;

    double source = dynamics->source_dbc;
    AfeFigureGroup group = {run, channel, dynamics->bins > 0 ? "spectrum" : NULL, dynamics->note};
    afe_figure_add(&group, "snr", dynamics->snr, NULL);
    add_distorted(&group, "sinad", dynamics->sinad, NULL, source);
    add_distorted(&group, "thd", dynamics->thd, thd_remark(dynamics), source);
    add_distorted(&group, "sfdr", dynamics->sfdr, sfdr_remark, source);
    add_distorted(&group, "enob", dynamics->enob, NULL, source);
    afe_figure_add(&group, "snr_full_scale", dynamics->snr_full_scale, NULL);
    add_distorted(&group, "sinad_full_scale", dynamics->sinad_full_scale, NULL, source);
    add_distorted(&group, "sfdr_full_scale", dynamics->sfdr_full_scale, sfdr_remark, source);
    add_distorted(&group, "enob_full_scale", dynamics->enob_full_scale, NULL, source);

    group.problem = NULL;
    afe_figure_add(&group, "tone_level", dynamics->tone_dbfs, NULL);
    AfeEstimate frequency = {dynamics->cycles_per_sample * rate,
                             dynamics->cycles_per_sample_uncertainty * rate};
    afe_measurement_set_unit(afe_figure_add(&group, "tone_frequency", frequency, NULL), unit);
    if (dynamics->bins > 0)
        add_spectrum(&group, dynamics, rate, unit);
}
