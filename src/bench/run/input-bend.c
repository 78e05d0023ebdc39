#include "bench/run/input-bend.h"

#include "analysis/core/fit.h"
#include "analysis/measurements.h"
#include "base/i18n.h"
#include "bench/run/input-level.h"
#include "bench/run/input-range.h"

#define LEVELS 12
/* As shares of full scale: how far the levels stay from the rails, and may miss their aim. */
#define CLEARANCE 0.05
#define TOLERANCE 0.02
#define SAMPLES 8192
/* A bend is beyond doubt at this many times its uncertainty. */
#define SURE 2

static double second_order(double x)
{
    return (3 * x * x - 1) / 2;
}

static double third_order(double x)
{
    return (5 * x * x - 3) * x / 2;
}

/* Leaves in `y` what a straight line over `x` does not explain. */
static void take_out(const double *x, double *y)
{
    AfeLineFit line = afe_fit_line(x, y, NULL, LEVELS);
    for (guint i = 0; i < LEVELS; i++)
        y[i] -= afe_fit_at(&line, x[i]).value;
}

/* Least squares, one term after another. The levels lie symmetrically, so the even and the odd term
 * hardly overlap. */
static AfeInputBend fit_bend(const double *volts, double *levels, const double *uncertainty,
                             double full_scale)
{
    double second[LEVELS];
    double third[LEVELS];
    for (guint i = 0; i < LEVELS; i++) {
        second[i] = second_order(2 * levels[i] / full_scale - 1);
        third[i] = third_order(2 * levels[i] / full_scale - 1);
    }
    take_out(volts, levels);
    take_out(volts, second);
    take_out(volts, third);
    AfeInputBend bend = {.second = afe_fit_line(second, levels, uncertainty, LEVELS).slope};
    take_out(second, levels);
    bend.third = afe_fit_line(third, levels, uncertainty, LEVELS).slope;
    return bend;
}

gboolean afe_input_bend_measure(const AfeTrial *trial, AfeProbe *probe, AfeInputBend *bend,
                                GError **error)
{
    double full_scale = afe_probe_full_scale(probe);
    double volts[LEVELS];
    double levels[LEVELS];
    double uncertainty[LEVELS];
    for (guint i = 0; i < LEVELS; i++) {
        /* Out of order, so that drift is scatter and no bend. */
        double share = CLEARANCE + (1 - 2 * CLEARANCE) * (5 * i % LEVELS) / (LEVELS - 1);
        AfeAim aim = {share * full_scale, TOLERANCE * full_scale, 0};
        AfeLevelReading reading;
        AfeEstimate input;
        if (!afe_input_range_seek(probe, &aim, &reading, error) ||
            !afe_probe_measure(probe, (gsize)SAMPLES * trial->effort, &reading, error) ||
            !afe_input_level_read(probe, &input, error))
            return FALSE;
        if (reading.clipped || fabs(reading.level - aim.level) > 2 * aim.tolerance)
            return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                            _("No DC level brings the output to code %.0f, clear of the rails."),
                            aim.level);
        volts[i] = input.value;
        levels[i] = reading.level;
        uncertainty[i] =
            hypot(reading.resolution, input.uncertainty * afe_probe_codes_per_v(probe));
    }
    *bend = fit_bend(volts, levels, uncertainty, full_scale);
    return TRUE;
}

static void add_to_inl(AfeLinearity *linearity, const AfeInputBend *bend, double uncertainty)
{
    guint codes = 1U << linearity->bits;
    double ends = linearity->line == AFE_INL_END_POINT;
    double *inl = linearity->inl;
    linearity->inl_min_code = linearity->inl_max_code = 1;
    for (guint code = 1; code < codes; code++) {
        double x = 2.0 * (code - 1) / (codes - 2) - 1;
        /* What adds to the signal brings a transition down. */
        inl[code] -= bend->second.value * (second_order(x) - ends) +
                     bend->third.value * (third_order(x) - ends * x);
        if (inl[code] < inl[linearity->inl_min_code])
            linearity->inl_min_code = code;
        if (inl[code] > inl[linearity->inl_max_code])
            linearity->inl_max_code = code;
    }
    /* From the end-point line, a parabola reaches half as far again. */
    uncertainty *= 1 + ends / 2;
    linearity->inl_min = (AfeEstimate){inl[linearity->inl_min_code],
                                       hypot(linearity->inl_min.uncertainty, uncertainty)};
    linearity->inl_max = (AfeEstimate){inl[linearity->inl_max_code],
                                       hypot(linearity->inl_max.uncertainty, uncertainty)};
    linearity->bow_lsb = 0;
}

void afe_input_bend_report(AfeTrial *trial, const AfeProbe *probe, const AfeInputBend *bend,
                           AfeLinearity *linearity)
{
    const char *channel = probe->channel->name;
    /* The readings were straightened with INL, so its error is theirs. */
    AfeEstimate size = {
        fabs(bend->second.value) + fabs(bend->third.value),
        hypot(bend->second.uncertainty + bend->third.uncertainty, linearity->inl_max.uncertainty)};
    gboolean sure = size.value > SURE * size.uncertainty;
    if (sure)
        add_to_inl(linearity, bend, bend->second.uncertainty + bend->third.uncertainty);
    /* Levels too rough to settle it leave the doubt as it was. */
    gboolean settled = sure || size.value + size.uncertainty < linearity->source.inl.value / 2;
    linearity->source.unexplained &= !settled;
    afe_run_add_linearity(trial->results, channel, linearity);

    AfeMeasurement *source = afe_run_find_measurement(trial->results, "generator_inl", channel);
    g_clear_pointer(&source->note, g_free);
    AfeMeasurement *input = afe_trial_add(trial, "input_inl", probe->channel, size, NULL);
    if (!sure) {
        if (settled)
            source->note = g_strdup(_("The multimeter shows that this is the generator’s."));
        return;
    }
    input->note = g_strdup(_("INL includes it."));
    for (const char *const *name = (const char *const[]){"inl_min", "inl_max", NULL}; *name;
         name++) {
        AfeMeasurement *inl = afe_run_find_measurement(trial->results, *name, channel);
        g_free(inl->note);
        inl->note = g_strdup_printf(
            _("It includes a bend of %.1f LSB in the chip’s input stage, as the multimeter shows."),
            size.value);
    }
}
