#include "analysis/measurements.h"

#include "base/i18n.h"

#define LOWEST_LEVEL_DB (-200)

/* Where a group of measurements goes, and what they share. */
typedef struct {
    AfeRun *run;
    const char *channel;
    const char *curve;
    const char *problem; /* makes them inconclusive */
} Group;

static AfeMeasurement *add(const Group *group, const char *name, AfeEstimate estimate,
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

static AfeEstimate exactly(double value)
{
    return (AfeEstimate){value, isnan(value) ? NAN : 0};
}

static void add_basics(const Group *group, guint64 samples, AfeEstimate mean, guint min, guint max)
{
    add(group, "samples", exactly((double)samples), NULL);
    add(group, "mean", mean, NULL);
    add(group, "min", exactly(samples > 0 ? (double)min : NAN), NULL);
    add(group, "max", exactly(samples > 0 ? (double)max : NAN), NULL);
}

void afe_run_add_summary(AfeRun *run, const char *channel, const AfeHistogramSummary *summary)
{
    /* The samples of a waveform are not independent, so their mean gets no uncertainty. */
    add_basics(&(Group){run, channel, NULL, NULL}, summary->samples,
               (AfeEstimate){summary->mean, NAN}, summary->min, summary->max);
}

static void add_histogram(const Group *group, const char *title, const guint64 *counts, guint first,
                          guint last)
{
    AfeCurve *curve = afe_run_add_curve(group->run, group->curve, group->channel, last - first + 1);
    afe_curve_set_labels(curve, title, N_("Code"), "", N_("Samples"), "");
    for (guint code = first; code <= last; code++) {
        curve->x[code - first] = code;
        curve->y[code - first] = (double)counts[code];
    }
}

static void add_fixed_pattern(Group group, const AfeNoiseResult *noise)
{
    group.curve = "fixed_pattern";
    add(&group, "fixed_pattern_rms", noise->fixed_pattern, NULL);
    AfeCurve *curve = afe_run_add_curve(group.run, group.curve, group.channel, noise->pixels);
    afe_curve_set_labels(curve, N_("Fixed pattern"), N_("Pixel"), "", N_("Mean code"), "LSB");
    for (gsize i = 0; i < noise->pixels; i++)
        curve->y[i] = noise->pixel_means[i];
}

static const char *noise_remark(const AfeNoiseResult *noise)
{
    if (noise->unsteady)
        return _("The level changes along the record, and that counts as noise here.");
    if (noise->rms.value < 0.55) {
        return _("At about half a code or less, this figure depends on where the level falls "
                 "within a code.");
    }
    return NULL;
}

void afe_run_add_noise(AfeRun *run, const char *channel, const AfeNoiseResult *noise,
                       const AfeSubcodeResult *subcode)
{
    const AfeStats *stats = &noise->stats;
    Group group = {run, channel, "noise_histogram", NULL};
    add_basics(&group, stats->samples, noise->mean, stats->min, stats->max);
    gboolean ordered = stats->samples > 0 && !noise->unordered;
    add(&group, "min_position", exactly(ordered ? (double)stats->min_at : NAN), NULL);
    add(&group, "max_position", exactly(ordered ? (double)stats->max_at : NAN), NULL);
    add_histogram(&group, N_("Noise histogram"), noise->counts, stats->min - MIN(stats->min, 2),
                  MIN(stats->max + 2, (1U << noise->bits) - 1));

    gboolean stepped = subcode && (subcode->levels > 0 || subcode->problem != AFE_PROBLEM_TOO_FEW);
    group.problem = !stepped                                  ? noise->note
                    : subcode->problem == AFE_PROBLEM_TOO_FEW ? NULL
                                                              : subcode->note;
    const char *remark = stepped ? NULL : noise_remark(noise);
    add(&group, "noise_rms", stepped ? subcode->rms : noise->rms, remark);
    add(&group, "noise_floor", stepped ? subcode->floor_db : noise->floor_db, NULL);

    /* A quiet level may rest within one code, on a bus that the other levels show to be alive. */
    if (!stepped || noise->problem != AFE_PROBLEM_DEAD)
        group.problem = noise->note;
    if (noise->pixel_means)
        add_fixed_pattern(group, noise);
    if (subcode) {
        group.problem = subcode->note;
        add(&group, "noise_analog", subcode->analog, NULL);
    }
}

static void add_per_code(const Group *group, const double *values, guint codes, const char *title,
                         const char *label, guint min_code, guint max_code)
{
    AfeCurve *curve = afe_run_add_curve(group->run, group->curve, group->channel, codes);
    afe_curve_set_labels(curve, title, N_("Code"), "", label, "LSB");
    for (guint code = 0; code < codes; code++)
        curve->y[code] = values[code];

    guint worst[] = {min_code, max_code};
    for (guint i = 0; i < (min_code == max_code ? 1 : 2); i++) {
        g_autofree char *name = g_strdup_printf("%u", worst[i]);
        afe_curve_add_mark(curve, worst[i], values[worst[i]], name);
    }
}

static char *describe_bow(const AfeLinearity *linearity)
{
    if (linearity->bow_lsb == 0)
        return NULL;
    return g_strdup_printf(_("The transfer curve is bowed by %.1f LSB."), fabs(linearity->bow_lsb));
}

void afe_run_add_linearity(AfeRun *run, const char *channel, const AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits;
    guint faulty = afe_linearity_faulty_bits(linearity);
    const char *diagnosis = linearity->diagnosis;
    g_autofree char *bow = describe_bow(linearity);

    Group histogram = {run, channel, "histogram", NULL};
    Group dnl = {run, channel, linearity->dnl ? "dnl" : "histogram", linearity->note};
    Group inl = {run, channel, linearity->inl ? "inl" : "histogram", linearity->note};
    add(&dnl, "dnl_min", linearity->dnl_min, diagnosis);
    add(&dnl, "dnl_max", linearity->dnl_max, faulty ? diagnosis : NULL);
    add(&inl, "inl_min", linearity->inl_min, faulty ? diagnosis : bow);
    add(&inl, "inl_max", linearity->inl_max, faulty ? diagnosis : bow);

    AfeEstimate missing = linearity->missing_codes;
    AfeMeasurement *measurement =
        add(&dnl, "missing_codes", missing, missing.value > 0 ? diagnosis : NULL);
    if (missing.value > 0 && missing.uncertainty >= missing.value)
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;

    /* A faulty bit is certain even under a poor stimulus; its absence is not. */
    double count = faulty || !linearity->problem ? (double)__builtin_popcount(faulty) : NAN;
    add(&histogram, "faulty_bits", exactly(count), faulty ? diagnosis : NULL);
    gboolean counted = !linearity->problem || linearity->problem == AFE_PROBLEM_TOO_FEW;
    add(&histogram, "hits_per_code", exactly(counted ? linearity->hits_per_code : NAN), NULL);

    if (linearity->unordered) {
        afe_run_warn(run, _("A histogram has no order in time, so a stimulus that is locked to the "
                            "clock, or stops part of the way through a cycle, may go unnoticed."));
    }
    add_histogram(&histogram, N_("Code histogram"), linearity->counts, 0, codes - 1);
    if (!linearity->dnl || !linearity->inl)
        return;
    add_per_code(&dnl, linearity->dnl, codes, N_("Differential nonlinearity"), N_("DNL"),
                 linearity->dnl_min_code, linearity->dnl_max_code);
    add_per_code(&inl, linearity->inl, codes, N_("Integral nonlinearity"), N_("INL"),
                 linearity->inl_min_code, linearity->inl_max_code);
}

static void mark_line(AfeCurve *curve, const AfeDynamics *dynamics, double cycles_per_sample,
                      const char *label)
{
    gsize bin = MIN((gsize)lround(cycles_per_sample * (double)dynamics->length), curve->length - 1);
    afe_curve_add_mark(curve, curve->x[bin], curve->y[bin], label);
}

static void add_spectrum(const Group *group, const AfeDynamics *dynamics, double rate,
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

    Group group = {run, channel, dynamics->bins > 0 ? "spectrum" : NULL, dynamics->note};
    add(&group, "snr", dynamics->snr, NULL);
    add(&group, "sinad", dynamics->sinad, NULL);
    add(&group, "thd", dynamics->thd, thd_remark(dynamics));
    add(&group, "sfdr", dynamics->sfdr, sfdr_remark);
    add(&group, "enob", dynamics->enob, NULL);
    add(&group, "snr_full_scale", dynamics->snr_full_scale, NULL);
    add(&group, "sinad_full_scale", dynamics->sinad_full_scale, NULL);
    add(&group, "sfdr_full_scale", dynamics->sfdr_full_scale, sfdr_remark);
    add(&group, "enob_full_scale", dynamics->enob_full_scale, NULL);

    if (dynamics->wanders) {
        afe_run_warn(run, _("The level wanders by more than the noise, too slowly to count in the "
                            "spectrum’s figures. Look for hum or drift."));
    }

    group.problem = NULL;
    add(&group, "tone_level", dynamics->tone_dbfs, NULL);
    AfeEstimate frequency = {dynamics->cycles_per_sample * rate,
                             dynamics->cycles_per_sample_uncertainty * rate};
    afe_measurement_set_unit(add(&group, "tone_frequency", frequency, NULL), unit);
    if (dynamics->bins > 0)
        add_spectrum(&group, dynamics, rate, unit);
}
