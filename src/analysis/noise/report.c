#include "analysis/noise/report.h"

#include "analysis/core/figure-group.h"
#include "analysis/noise/analog.h"
#include "base/i18n.h"

/* Tones, drift and banding get a note when the noise without them is this share or less. */
#define NOTED_REST 0.9
/* The spectra end here, in dB. */
#define LOWEST_LEVEL (-160)

static gboolean is_stepped(AfeNoiseReadings readings)
{
    const AfeSubcodeResult *stepped = readings.stepped;
    return stepped && (stepped->levels > 0 || stepped->problem != AFE_PROBLEM_TOO_FEW);
}

static AfeEstimate add_powers(AfeEstimate own, AfeEstimate shared)
{
    if (!(shared.value > 0))
        return own;
    double sum = hypot(own.value, shared.value);
    return (AfeEstimate){sum, hypot(hypot(own.value + own.uncertainty, shared.value) - sum,
                                    hypot(own.value, shared.value + shared.uncertainty) - sum)};
}

AfeEstimate afe_noise_total(AfeNoiseReadings readings, AfeNoiseForm form)
{
    const AfeNoiseResult *level = readings.level;
    if (form == AFE_NOISE_ANALOG && readings.stepped)
        return add_powers(readings.stepped->analog, level->row);
    if (form == AFE_NOISE_ANALOG)
        return afe_analog_of_level(level->rms, fmax(level->fixed_pattern.value, 0), level->counts,
                                   level->bits);
    AfeEstimate rms =
        is_stepped(readings) ? add_powers(readings.stepped->rms, level->row) : level->rms;
    return form == AFE_NOISE_AS_FLOOR ? afe_noise_floor_db(rms, level->bits) : rms;
}

/* The noise without tones, drift and banding. */
static double rest_of(AfeNoiseReadings readings, AfeNoiseForm form)
{
    const AfeNoiseSources *sources = &readings.level->sources;
    double rest = sources->rest, analog = afe_analog_of_variance(rest * rest);
    if (is_stepped(readings)) {
        /* Where the pixels' noise is mostly a tone's, the difference would be too unsure. */
        double variance = pow(readings.stepped->rms.value, 2),
               tones = pow(sources->within_lines, 2);
        if (tones < variance / 2) {
            rest = sqrt(variance - tones);
            analog = sqrt(MAX(pow(readings.stepped->analog.value, 2) - tones, 0));
        }
    }
    if (form == AFE_NOISE_AS_FLOOR)
        return afe_noise_floor_db((AfeEstimate){rest, 0}, readings.level->bits).value;
    return form == AFE_NOISE_ANALOG ? analog : rest;
}

char *afe_noise_note_sources(AfeNoiseReadings readings)
{
    g_autofree char *sources = afe_noise_sources_describe(
        &readings.level->sources, rest_of(readings, AFE_NOISE_IN_CODES), readings.level->bits);
    /* Translators: as in “a 50 Hz tone of 1.2 LSB rms; without it the floor is −69 dB”. */
    return sources ? g_strdup_printf(_("The noise includes %s."), sources) : NULL;
}

static void name_interference(AfeMeasurement *measurement, AfeNoiseReadings readings, double rest)
{
    measurement->interference = afe_noise_note_sources(readings);
    measurement->undisturbed = rest;
}

/* A quiet level may rest within one code, on a bus that the other levels show to be alive. */
static const char *level_problem(AfeNoiseReadings readings)
{
    const AfeNoiseResult *level = readings.level;
    if (is_stepped(readings) && level->problem == AFE_PROBLEM_DEAD)
        return readings.stepped->problem == AFE_PROBLEM_TOO_FEW ? NULL : readings.stepped->note;
    return level->note;
}

static const char *problem_of(AfeNoiseReadings readings, AfeNoiseForm form)
{
    const AfeSubcodeResult *stepped = readings.stepped;
    if (stepped && stepped->note &&
        (form == AFE_NOISE_ANALOG || stepped->problem != AFE_PROBLEM_TOO_FEW))
        return stepped->note;
    return level_problem(readings);
}

AfeMeasurement *afe_run_add_noise_total(AfeRun *run, const char *name, const char *channel,
                                        AfeNoiseReadings readings, AfeNoiseForm form,
                                        AfeEstimate scale)
{
    AfeEstimate total = afe_noise_total(readings, form);
    AfeEstimate scaled = {total.value * scale.value,
                          hypot(total.uncertainty * scale.value, total.value * scale.uncertainty)};
    AfeFigureGroup group = {run, channel, "noise_histogram", problem_of(readings, form)};
    AfeMeasurement *measurement = afe_figure_add(&group, name, scaled, NULL);
    name_interference(measurement, readings, rest_of(readings, form) * scale.value);
    return measurement;
}

static void add_level(const AfeFigureGroup *group, const AfeNoiseResult *noise)
{
    const AfeStats *stats = &noise->stats;
    gboolean ordered = stats->samples > 0 && !noise->unordered;
    afe_figure_add_level(group, stats->samples, noise->mean, stats->min, stats->max);
    afe_figure_add(group, "min_position", afe_estimate_exact(ordered ? (double)stats->min_at : NAN),
                   NULL);
    afe_figure_add(group, "max_position", afe_estimate_exact(ordered ? (double)stats->max_at : NAN),
                   NULL);
    afe_figure_add_histogram(group, N_("Noise histogram"), noise->counts,
                             stats->min - MIN(stats->min, 2),
                             MIN(stats->max + 2, (1U << noise->bits) - 1));
}

static const char *remark_on(const AfeMeasurement *rms, AfeNoiseReadings readings)
{
    if (rms->interference && rms->undisturbed <= NOTED_REST * rms->value)
        return rms->interference;
    if (is_stepped(readings))
        return NULL;
    if (rms->value < 0.55) {
        return _("At about half a code or less, this figure depends on where the level falls "
                 "within a code.");
    }
    return NULL;
}

static void add_lines(AfeFigureGroup group, AfeNoiseReadings readings)
{
    const AfeNoiseResult *noise = readings.level;
    const AfeNoiseSources *sources = &noise->sources;
    if (noise->pixels > 1) {
        group.curve = sources->slow_spectrum.points ? "slow_spectrum" : "noise_histogram";
        AfeMeasurement *row = afe_figure_add(&group, "row_noise_rms", noise->row, NULL);
        /* A limit on the row noise is there to catch banding. */
        name_interference(row, readings, fmin(sources->banding, row->value));

        group.curve = sources->spectrum.points ? "dark_spectrum" : "noise_histogram";
        AfeEstimate pixel = is_stepped(readings) ? readings.stepped->rms : noise->pixel;
        name_interference(afe_figure_add(&group, "pixel_noise_rms", pixel, NULL), readings,
                          rest_of(readings, AFE_NOISE_IN_CODES));
    }
    group.curve = "fixed_pattern";
    afe_figure_add(&group, "fixed_pattern_rms", noise->fixed_pattern, NULL);
    AfeCurve *curve = afe_run_add_curve(group.run, group.curve, group.channel, noise->pixels);
    afe_curve_set_labels(curve, N_("Fixed pattern"), N_("Pixel"), "", N_("Mean code"), "LSB");
    for (gsize i = 0; i < noise->pixels; i++)
        curve->y[i] = noise->pixel_means[i];
}

static const char *unit_of(AfeCyclesPer unit)
{
    return unit == AFE_CYCLES_PER_SECOND ? "Hz" : unit == AFE_CYCLES_PER_LINE ? "/line" : "fs";
}

static gboolean shows_spur(const AfeDarkSpectrum *spectrum, const AfeSpur *spur)
{
    return spectrum->points > 0 && spectrum->unit == spur->unit &&
           spur->frequency.value <= spectrum->frequency[spectrum->points - 1] * 1.01;
}

static const char *curve_of_spur(const AfeNoiseSources *sources)
{
    if (shows_spur(&sources->slow_spectrum, &sources->spur))
        return "slow_spectrum";
    return shows_spur(&sources->spectrum, &sources->spur) ? "dark_spectrum" : NULL;
}

static void add_spur(AfeFigureGroup group, const AfeNoiseSources *sources)
{
    const AfeSpur *spur = &sources->spur;
    group.curve = curve_of_spur(sources);
    afe_figure_add(&group, "spur_rms", spur->rms, NULL);
    const char *remark =
        spur->spans_lines ? _("This holds only if no time passes between the lines.")
        : spur->unit == AFE_CYCLES_PER_LINE
            ? _("The time between the lines is unknown, and a faster tone may fold to this.")
            : NULL;
    afe_measurement_set_unit(afe_figure_add(&group, "spur_frequency", spur->frequency, remark),
                             unit_of(spur->unit));
}

/* On the scale of the noise floor. */
static double level_db(double power, guint bits)
{
    return fmax(10 * log10(ldexp(power, -2 * (int)bits)), LOWEST_LEVEL);
}

static void add_spectrum(const AfeFigureGroup *group, const char *title,
                         const AfeDarkSpectrum *spectrum, const AfeNoiseResult *noise)
{
    if (spectrum->points == 0)
        return;
    AfeCurve *curve = afe_run_add_curve(group->run, group->curve, group->channel, spectrum->points);
    afe_curve_set_labels(curve, title, N_("Frequency"), unit_of(spectrum->unit), N_("Level"), "dB");
    for (gsize i = 0; i < spectrum->points; i++) {
        curve->x[i] = spectrum->frequency[i];
        curve->y[i] = level_db(spectrum->power[i], noise->bits);
    }
    const AfeSpur *spur = &noise->sources.spur;
    if (g_strcmp0(curve_of_spur(&noise->sources), group->curve) == 0) {
        g_autofree char *label = afe_spur_format_frequency(spur);
        afe_curve_add_mark(curve, spur->frequency.value,
                           level_db(pow(spur->rms.value, 2), noise->bits), label);
    }
}

void afe_run_add_dark_spectra(AfeRun *run, const char *channel, const AfeNoiseResult *noise)
{
    add_spectrum(&(AfeFigureGroup){run, channel, "dark_spectrum", NULL}, N_("Dark spectrum"),
                 &noise->sources.spectrum, noise);
    add_spectrum(&(AfeFigureGroup){run, channel, "slow_spectrum", NULL},
                 N_("Dark spectrum, low frequencies"), &noise->sources.slow_spectrum, noise);
}

static void warn_of_wild_start(AfeRun *run, const AfeNoiseResult *noise)
{
    unsigned long long count = noise->skipped / MAX(noise->pixels, 1);
    afe_run_warn(run,
                 noise->pixels
                     ? ngettext("The first line has wild samples, and is left out of the noise.",
                                "The first %llu lines have wild samples, and are left out of the "
                                "noise.",
                                count)
                     : ngettext("The first sample is wild, and is left out of the noise.",
                                "The first %llu samples are wild, and are left out of the noise.",
                                count),
                 count);
}

void afe_run_add_noise(AfeRun *run, const char *channel, AfeNoiseReadings readings)
{
    const AfeNoiseResult *noise = readings.level;
    const AfeEstimate one = {1, 0};
    AfeFigureGroup group = {run, channel, "noise_histogram", NULL};
    add_level(&group, noise);
    AfeMeasurement *rms =
        afe_run_add_noise_total(run, "noise_rms", channel, readings, AFE_NOISE_IN_CODES, one);
    if (!rms->note)
        rms->note = g_strdup(remark_on(rms, readings));
    afe_run_add_noise_total(run, "noise_floor", channel, readings, AFE_NOISE_AS_FLOOR, one);

    group.problem = problem_of(readings, AFE_NOISE_IN_CODES);
    if (noise->pixel_means)
        add_lines(group, readings);
    if (!isnan(noise->sources.spur.rms.value))
        add_spur(group, &noise->sources);
    if (readings.stepped)
        afe_run_add_noise_total(run, "noise_analog", channel, readings, AFE_NOISE_ANALOG, one);
    afe_run_add_dark_spectra(run, channel, noise);
    if (noise->skipped > 0)
        warn_of_wild_start(run, noise);
}
