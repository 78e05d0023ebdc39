#include "analysis/linearity/shifted.h"

#include "analysis/linearity/bend.h"
#include "analysis/linearity/faults.h"
#include "base/i18n.h"

/* As shares of full scale. A smaller shift multiplies every error too much. */
#define MIN_SHIFT 0.0075
#define MAX_SHIFT 0.1
#define MAX_DRIFT_LSB 0.5
#define TRIM_KNOTS 128
/* No datasheet states it. This is 15 ppm for a shift of 2 %. */
#define ASSUMED_OFFSET_GAIN_PPM 750.0

static double greatest(const AfeInlProfile *profile)
{
    double most = 0;
    for (guint knot = 0; knot < profile->knots; knot++)
        most = MAX(most, profile->lsb[knot]);
    return most;
}

/* Adds a bow whose ends lie `bow_lsb` from its best-fit line. */
static void add_bow(AfeInlProfile *profile, AfeInlLine line, double bow_lsb)
{
    for (guint knot = 0; knot < profile->knots; knot++) {
        double x = 2.0 * knot / (profile->knots - 1) - 1;
        profile->lsb[knot] += bow_lsb * fabs(1.5 * x * x - (line == AFE_INL_BEST_FIT ? 0.5 : 1.5));
    }
}

static char *describe_gain_change(const AfeBendFit *fit)
{
    return g_strdup_printf(_("The amplitude seems to differ by %.2f %% between the two records, "
                             "which cannot be told from a bow. Change nothing but the offset."),
                           100 * fabs(fit->gain_change));
}

/* NULL, or why the fit is of no use. */
static char *check_fit(const AfeBendFit *fit, const AfeEvidence evidence[2],
                       const AfeLinearity *linearity, const AfeShiftOptions *options)
{
    double codes = 1U << linearity->bits, shift = fabs(fit->shift_lsb) / codes;
    if (isnan(shift))
        return g_strdup(_("The converter has too few codes to compare two shifted records."));
    if (fit->one_pass && !options->interleaved &&
        evidence[0].transfer->samples != evidence[1].transfer->samples) {
        return g_strdup(_("The records hold no whole cycle, and differ in length. Record the same "
                          "stretch of the stimulus in both, or several cycles."));
    }
    if (shift < MIN_SHIFT || shift > MAX_SHIFT) {
        return g_strdup_printf(_("The shift between the two records is %.2f %% of full scale. It "
                                 "must be 1 to 5 %%, with nothing else changed."),
                               100 * shift);
    }
    if (!fit->fitted)
        return describe_gain_change(fit);
    if (!options->interleaved && fit->drift_lsb > MAX(MAX_DRIFT_LSB, codes / 8192)) {
        return g_strdup_printf(_("The amplitude drifts within the records, and as much drift from "
                                 "one to the other gives %.1f LSB of false INL. Let the generator "
                                 "warm up, or take shorter records."),
                               fit->drift_lsb);
    }
    double stated =
        afe_linearity_allowance(linearity, options->distortion_dbc, options->line).whole;
    double doubt = greatest(&fit->doubt);
    if (!(doubt <= fmax(MAX(0.5, codes / 1024), options->required ? 0 : stated))) {
        return g_strdup_printf(_("The two records give the source’s bend only within %.1f LSB. Use "
                                 "the same stimulus for both, more samples, or a larger shift."),
                               doubt);
    }
    return NULL;
}

/* By code: how far leaving out the unfinished cycle moves the share of the samples below it. That
 * is smooth, so a few zones give it, and the codes' own widths stay those of all samples. */
static double *find_trim(const AfeEvidence *evidence)
{
    const AfeTransitions *transfer = evidence->transfer;
    double *trim = g_new0(double, transfer->high + 1);
    if (!afe_whole_cycles_trim_one_record(evidence->whole_cycles))
        return trim;
    g_autofree AfeZoneCounts *whole = afe_whole_cycles_count(evidence->whole_cycles);
    guint size = whole->zone_codes, first = (transfer->low + size - 1) / size;
    guint span = transfer->high / size - 1 - first, knots = MIN(span + 1, TRIM_KNOTS);
    double last_code = NAN, last_change = NAN;
    for (guint knot = 0, code = transfer->low + 1; knot < knots; knot++) {
        guint zone = first + knot * span / (knots - 1);
        double change = whole->below[0][zone] / whole->samples[0];
        for (guint i = 1; i <= size; i++)
            change -= transfer->share[zone * size + i] / size;
        double at = zone * size + (size + 1) / 2.0, end = knot + 1 < knots ? at : transfer->high;
        for (; knot > 0 && code <= end; code++)
            trim[code] = change + (change - last_change) * (code - at) / (at - last_code);
        last_code = at;
        last_change = change;
    }
    return trim;
}

/* What takes the bend out of a record's levels, by code. One LSB stays the mean width.
 * `bend` gets the source's own part of that. */
static double *find_correction(const AfeEvidence *evidence, const AfeBendSeries *series,
                               double *bend)
{
    const AfeTransitions *transfer = evidence->transfer;
    double *correction = find_trim(evidence);
    guint first = transfer->low + 1, last = transfer->high;
    for (guint code = first; code <= last; code++) {
        double position =
            afe_shape_position(transfer->shape, transfer->share[code] + correction[code]);
        correction[code] = position + afe_bend_at(series, position);
        bend[code] = position;
    }
    double zero = correction[first], scale = (last - first) / (correction[last] - zero);
    double bent_zero = bend[first], bent_scale = (last - first) / (bend[last] - bent_zero);
    for (guint code = first; code <= last; code++) {
        double level = (correction[code] - zero) * scale;
        correction[code] = level - transfer->level[code];
        bend[code] = level - (bend[code] - bent_zero) * bent_scale;
    }
    return correction;
}

/* A change of amplitude shows as two large bows that cancel: the source's and the converter's. */
static gboolean bows_cancel(const AfeEvidence evidence[2], double bow, double allowed)
{
    double plain = afe_transfer_curvature(evidence->transfer, evidence->transfer->shape).bow;
    double ratio = (plain + bow) / bow;
    return fabs(bow) > allowed && ratio > 0.5 && ratio < 2;
}

/* Straightens both records' levels, or returns why not. */
static char *remove_bend(AfeEvidence evidence[2], AfeBendFit *fit, const AfeShiftOptions *options,
                         AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits, low = evidence->transfer->low;
    guint high = evidence->transfer->high;
    g_autofree double *bend = g_new0(double, codes);
    g_autofree double *other_bend = g_new0(double, codes);
    g_autofree double *first = find_correction(&evidence[0], &fit->series, bend);
    g_autofree double *second = find_correction(&evidence[1], &fit->series, other_bend);
    for (guint code = 0; code < codes; code++)
        bend[code] = code > low && code <= high ? (bend[code] + other_bend[code]) / 2 : NAN;
    afe_line_remove(AFE_INL_BEST_FIT, bend + low + 1, high - low);
    AfeCurvature curvature = afe_curvature_find(bend + low + 1, high - low);

    /* A gain that differs by ε gives a bow of ε·(FS / 2)² / (3·shift), and ε grows with the shift.
     */
    double gain_ppm =
        isnan(options->offset_gain_ppm) ? ASSUMED_OFFSET_GAIN_PPM : options->offset_gain_ppm;
    add_bow(&fit->doubt, options->line,
            gain_ppm * 1e-6 * codes / 12 + (options->interleaved ? 0 : fit->drift_lsb));
    double doubt = greatest(&fit->doubt);
    AfeBendAllowance stated =
        afe_linearity_allowance(linearity, options->distortion_dbc, AFE_INL_BEST_FIT);
    if (bows_cancel(evidence, curvature.bow, stated.bow + 2 * doubt + 1))
        return describe_gain_change(fit);

    for (guint code = low + 1; code <= high; code++) {
        evidence[0].transfer->level[code] += first[code];
        evidence[1].transfer->level[code] += second[code];
    }
    linearity->source = (AfeSourceBend){
        .inl = {curvature.peak, doubt},
        .bend = g_steal_pointer(&bend),
        .shift_lsb = fit->shift_lsb,
        .stated_dbc = options->distortion_dbc,
        .stated_lsb = stated.whole,
        .unexplained =
            curvature.peak - doubt > stated.whole || fabs(curvature.bow) - doubt > stated.bow,
        .input_bow_lsb = fmax(fabs(curvature.bow), curvature.peak) + stated.bow + doubt,
        .one_pass = fit->one_pass && !options->interleaved,
    };
    return NULL;
}

static void find_figures(AfeEvidence evidence[2], const AfeShiftOptions *options,
                         AfeLinearity *linearity)
{
    AfeBendFit fit = afe_bend_fit(evidence);
    g_autofree char *failure = check_fit(&fit, evidence, linearity, options);
    if (!failure)
        failure = remove_bend(evidence, &fit, options, linearity);
    if (failure && options->required) {
        afe_linearity_refuse(linearity, AFE_PROBLEM_BAD_SHIFT, "%s", failure);
        return;
    }
    afe_figures_find(evidence, 2, failure ? NULL : &fit.doubt, linearity);
    if (failure)
        afe_linearity_allow_for_source(linearity, options->distortion_dbc);
    linearity->source.failure = g_steal_pointer(&failure);
}

static AfeLinearity *pool(AfeLinearity *const sides[2])
{
    g_autoptr(AfeHistogram) both = afe_histogram_new(sides[0]->bits);
    afe_histogram_add_counts(both, sides[0]->counts);
    afe_histogram_add_counts(both, sides[1]->counts);
    AfeLinearity *linearity = afe_linearity_new(both, sides[0]->shape, sides[0]->line);
    linearity->unordered = sides[0]->unordered || sides[1]->unordered;
    linearity->hits_per_code = sides[0]->hits_per_code + sides[1]->hits_per_code;
    linearity->swing_lsb = sides[0]->swing_lsb;
    return linearity;
}

static void check_sides(AfeLinearity *const sides[2], const AfeEvidence evidence[2],
                        AfeLinearity *linearity)
{
    if (sides[0]->problem) {
        afe_linearity_refuse(linearity, sides[0]->problem, "%s", sides[0]->note);
    } else if (sides[1]->problem) {
        afe_linearity_refuse(linearity, sides[1]->problem, _("In the shifted record: %s"),
                             sides[1]->note);
    } else if (evidence[0].transfer->low != evidence[1].transfer->low ||
               evidence[0].transfer->high != evidence[1].transfer->high) {
        afe_linearity_refuse(linearity, AFE_PROBLEM_BAD_SHIFT, "%s",
                             _("The two records clip at different codes. Look for something that "
                               "clips before the converter does."));
    }
}

AfeLinearity *afe_density_analyse_shifted(AfeDensity *first, AfeDensity *second,
                                          const AfeShiftOptions *options)
{
    AfeEvidence evidence[2];
    AfeLinearity *sides[] = {afe_density_examine(first, options->line, &evidence[0]),
                             afe_density_examine(second, options->line, &evidence[1])};
    AfeLinearity *linearity;
    guint faulty = afe_linearity_faulty_bits(sides[0]) ? 0 : 1;
    if (afe_linearity_faulty_bits(sides[faulty])) {
        /* Such a bit jumbles the order of the codes, and outweighs any bend of the source. */
        linearity = g_steal_pointer(&sides[faulty]);
        if (!linearity->problem)
            afe_figures_find(&evidence[faulty], 1, NULL, linearity);
        afe_linearity_allow_for_source(linearity, options->distortion_dbc);
    } else {
        linearity = pool(sides);
        check_sides(sides, evidence, linearity);
        if (!linearity->problem)
            find_figures(evidence, options, linearity);
    }
    linearity->diagnosis = afe_faults_describe(linearity);

    for (guint side = 0; side < 2; side++) {
        afe_linearity_free(sides[side]);
        afe_transfer_free(evidence[side].transfer);
    }
    return linearity;
}
