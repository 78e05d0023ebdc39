/* Turns the code-density test's result into a run's measurements and curves. */
#include "analysis/core/figure-group.h"
#include "analysis/measurements.h"
#include "base/i18n.h"

/* The source's bend is smooth, so few points draw it. */
#define BEND_POINTS 129

static void add_per_code(const AfeFigureGroup *group, const double *values, guint codes,
                         const char *title, const char *label, guint min_code, guint max_code)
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

/* What of the source is in INL, or is left out with no good reason; NULL if nothing. */
static char *describe_source(const AfeSourceBend *source)
{
    if (source->unexplained) {
        return g_strdup_printf(
            _("It leaves out a bend of %.1f LSB ahead of the shift, more than the generator’s "
              "stated or assumed distortion explains. That is either the generator or the chip’s "
              "input stage."),
            source->inl.value);
    }
    if (source->bend || (source->stated_lsb == 0 && isinf(source->stated_dbc)))
        return NULL;
    if (isnan(source->stated_dbc)) {
        return g_strdup(_("The source’s own distortion is included. A second record with a "
                          "constant shift takes it out."));
    }
    return g_strdup_printf(_("The source’s own distortion is included. At %.0f dBc it can add "
                             "%.1f LSB, which is in the uncertainty."),
                           source->stated_dbc, source->stated_lsb);
}

static char *describe_inl(const AfeLinearity *linearity)
{
    if (afe_linearity_faulty_bits(linearity))
        return g_strdup(linearity->diagnosis);
    g_autofree char *bow = describe_bow(linearity);
    g_autofree char *source = describe_source(&linearity->source);
    return bow ? g_strjoin(" ", bow, source, NULL) : g_steal_pointer(&source);
}

static void add_source(AfeRun *run, const char *channel, const AfeLinearity *linearity)
{
    const AfeSourceBend *source = &linearity->source;
    if (source->failure && source->stated_lsb > 0 && linearity->inl)
        afe_run_warn(run, _("The generator’s bend could not be measured. %s"), source->failure);
    if (!source->bend)
        return;
    if (source->one_pass) {
        afe_run_warn(run, _("The records hold no whole cycle, so the source’s bend is right only "
                            "if both start at the same point of the stimulus."));
    }
    g_autofree char *note =
        g_strdup_printf(_("INL covers only what lies behind the shift. A bow of up to %.1f LSB in "
                          "the chip’s input stage cannot be told from the generator’s."),
                        source->input_bow_lsb);
    afe_figure_add(&(AfeFigureGroup){run, channel, "generator_inl", NULL}, "generator_inl",
                   source->inl, note);
}

static void add_bend_curve(AfeRun *run, const char *channel, const AfeLinearity *linearity)
{
    guint transitions = (1U << linearity->bits) - 1, points = MIN(transitions, BEND_POINTS);
    AfeCurve *curve = afe_run_add_curve(run, "generator_inl", channel, points);
    afe_curve_set_labels(curve, N_("Bend of the generator and the input stage"), N_("Code"), "",
                         N_("Bend"), "LSB");
    for (guint i = 0; i < points; i++) {
        guint code = 1 + i * (transitions - 1) / (points - 1);
        curve->x[i] = code;
        curve->y[i] = linearity->source.bend[code];
    }
}

static void add_range(const AfeFigureGroup *group, const AfeLinearity *linearity)
{
    AfeCodeSpan range = linearity->range;
    afe_figure_add(group, "first_code", afe_estimate_exact(range.first), NULL);
    afe_figure_add(group, "last_code", afe_estimate_exact(range.last), NULL);
    if (group->channel)
        afe_run_warn(group->run, _("On %s, DNL and INL cover codes %u to %u only."), group->channel,
                     range.first, range.last);
    else
        afe_run_warn(group->run, _("DNL and INL cover codes %u to %u only."), range.first,
                     range.last);
}

void afe_run_add_linearity(AfeRun *run, const char *channel, const AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits;
    guint faulty = afe_linearity_faulty_bits(linearity);
    const char *diagnosis = linearity->diagnosis;
    g_autofree char *inl_note = describe_inl(linearity);

    AfeFigureGroup histogram = {run, channel, "histogram", NULL};
    AfeFigureGroup dnl = {run, channel, linearity->dnl ? "dnl" : "histogram", linearity->note};
    AfeFigureGroup inl = {run, channel, linearity->inl ? "inl" : "histogram", linearity->note};
    afe_figure_add(&dnl, "dnl_min", linearity->dnl_min, diagnosis);
    afe_figure_add(&dnl, "dnl_max", linearity->dnl_max, faulty ? diagnosis : NULL);
    double unexplained = linearity->source.unexplained ? linearity->source.inl.value : 0;
    afe_figure_add(&inl, "inl_min", linearity->inl_min, inl_note)->unexplained = unexplained;
    afe_figure_add(&inl, "inl_max", linearity->inl_max, inl_note)->unexplained = unexplained;
    add_source(run, channel, linearity);

    AfeEstimate missing = linearity->missing_codes;
    AfeMeasurement *measurement =
        afe_figure_add(&dnl, "missing_codes", missing, missing.value > 0 ? diagnosis : NULL);
    if (missing.value > 0 && missing.uncertainty >= missing.value)
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
    afe_figure_add(&dnl, "narrow_codes", linearity->narrow_codes, NULL);

    /* A faulty bit is certain even under a poor stimulus; its absence is not. */
    double count = faulty || !linearity->problem ? (double)__builtin_popcount(faulty) : NAN;
    afe_figure_add(&histogram, "faulty_bits", afe_estimate_exact(count), faulty ? diagnosis : NULL);
    gboolean counted = !linearity->problem || linearity->problem == AFE_PROBLEM_TOO_FEW;
    afe_figure_add(&histogram, "hits_per_code",
                   afe_estimate_exact(counted ? linearity->hits_per_code : NAN), NULL);

    if (linearity->partial && !linearity->problem)
        add_range(&histogram, linearity);
    if (linearity->unordered) {
        afe_run_warn(run, _("A histogram has no order in time, so a stimulus that is locked to the "
                            "clock, or stops part of the way through a cycle, may go unnoticed."));
    }
    afe_figure_add_histogram(&histogram, N_("Code histogram"), linearity->counts, 0, codes - 1);
    if (!linearity->dnl || !linearity->inl)
        return;
    add_per_code(&dnl, linearity->dnl, codes, N_("Differential nonlinearity"), N_("DNL"),
                 linearity->dnl_min_code, linearity->dnl_max_code);
    add_per_code(&inl, linearity->inl, codes, N_("Integral nonlinearity"), N_("INL"),
                 linearity->inl_min_code, linearity->inl_max_code);
    if (linearity->source.bend)
        add_bend_curve(run, channel, linearity);
}
