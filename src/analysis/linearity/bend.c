#include "analysis/linearity/bend.h"

#include "analysis/core/fit.h"

#define MIN_ZONES 12
#define ZONES_PER_TERM 6
#define MIN_SHIFT_LSB 0.25
/* Where the local shift strays from its mean by this share, no working source is the cause. */
#define MAX_SHIFT_CHANGE 0.4
#define KNOTS 65
#define MIN_BLOCKS 5
#define RANDOM_MODES 32
#define SIGNIFICANT 3

/* The fit is a sum of orthonormal columns, so that any error of the data projects onto them. */
typedef struct {
    AfeDensityShape shape;
    AfeInlLine line;
    AfeZoneCounts *counts[2];
    guint first; /* the zones between the rails */
    guint n;
    guint terms; /* the constant shift, and the orders from 2 */
    double swing_lsb;
    double position[2][AFE_TALLY_ZONES];
    double slope[2][AFE_TALLY_ZONES];
    double misfit[AFE_TALLY_ZONES];
    double columns[AFE_BEND_ORDER][AFE_TALLY_ZONES];
    AfeBendSeries series[AFE_BEND_ORDER]; /* what each column stands for */
    double inl[AFE_BEND_ORDER][KNOTS];    /* and what that adds to INL */
} BendModel;

double afe_bend_at(const AfeBendSeries *series, double position)
{
    /* Clenshaw's recurrence. */
    double x = (position - series->centre) / series->reach, next = 0, later = 0;
    for (guint order = AFE_BEND_ORDER; order > 0; order--) {
        double sum = series->terms[order] + 2 * x * next - later;
        later = next;
        next = sum;
    }
    return x * next - later;
}

static double dot(const BendModel *model, const double *a, const double *b)
{
    double sum = 0;
    for (guint i = 0; i < model->n; i++)
        sum += a[i] * b[i];
    return sum;
}

static void add_multiple(double *sum, const double *values, double factor, guint count)
{
    for (guint i = 0; i < count; i++)
        sum[i] += factor * values[i];
}

static double share_at(const BendModel *model, guint side, guint i)
{
    return model->counts[side]->below[0][model->first + i] / model->counts[side]->samples[0];
}

/* The shift, and its trend along the range, as they stand before any fit. */
static void compare(BendModel *model, AfeBendFit *fit)
{
    for (guint i = 0; i < model->n; i++) {
        for (guint side = 0; side < 2; side++) {
            double share = share_at(model, side, i);
            model->position[side][i] = afe_shape_position(model->shape, share);
            model->slope[side][i] = afe_shape_slope(model->shape, share);
        }
        model->misfit[i] = model->position[0][i] - model->position[1][i];
    }
    AfeLineFit line = afe_fit_line(model->position[0], model->misfit, NULL, model->n);
    fit->shift_lsb = line.centre_y.value * model->swing_lsb;
    fit->gain_change = line.slope.value;
    fit->fitted = fabs(fit->shift_lsb) > MIN_SHIFT_LSB &&
                  fabs(line.slope.value) / 2 < MAX_SHIFT_CHANGE * fabs(line.centre_y.value);
}

/* Gram and Schmidt's method. */
static void add_column(BendModel *model, guint term, const AfeBendSeries *blank)
{
    double *column = model->columns[term];
    AfeBendSeries *series = &model->series[term];
    *series = *blank;
    series->terms[term + 1] = term > 0;
    for (guint i = 0; i < model->n; i++) {
        column[i] = (term == 0) + afe_bend_at(series, model->position[1][i]) -
                    afe_bend_at(series, model->position[0][i]);
    }
    for (guint earlier = 0; earlier < term; earlier++) {
        double share = dot(model, column, model->columns[earlier]);
        add_multiple(column, model->columns[earlier], -share, model->n);
        add_multiple(series->terms, model->series[earlier].terms, -share, AFE_BEND_ORDER + 1);
    }
    double excess = 1 / sqrt(dot(model, column, column)) - 1;
    add_multiple(column, column, excess, model->n);
    add_multiple(series->terms, series->terms, excess, AFE_BEND_ORDER + 1);

    for (guint knot = 0; knot < KNOTS; knot++) {
        for (guint side = 0; side < 2; side++) {
            const double *position = model->position[side];
            double at = position[0] + (position[model->n - 1] - position[0]) * knot / (KNOTS - 1);
            model->inl[term][knot] += afe_bend_at(series, at) * model->swing_lsb / 2;
        }
    }
    afe_line_remove(model->line, model->inl[term], KNOTS);
}

static void solve(BendModel *model, AfeBendSeries *series)
{
    guint last = model->n - 1;
    double least = MIN(model->position[0][0], model->position[1][0]);
    double most = MAX(model->position[0][last], model->position[1][last]);
    const AfeBendSeries blank = {.centre = (least + most) / 2, .reach = (most - least) / 2};
    *series = blank;
    for (guint term = 0; term < model->terms; term++) {
        add_column(model, term, &blank);
        double share = dot(model, model->misfit, model->columns[term]);
        add_multiple(model->misfit, model->columns[term], -share, model->n);
        add_multiple(series->terms, model->series[term].terms, share, AFE_BEND_ORDER + 1);
    }
}

/* What errors in one record's shares add to INL. `error` is overwritten. */
static void project(const BendModel *model, guint side, double *error, double inl[KNOTS])
{
    for (guint i = 0; i < model->n; i++)
        error[i] *= model->slope[side][i];
    for (guint term = 0; term < model->terms; term++)
        add_multiple(inl, model->inl[term], dot(model, error, model->columns[term]), KNOTS);
}

/* Samples that fall at random leave a Brownian bridge in the shares: this is its sine series. */
static void add_random_scatter(const BendModel *model, guint side, double variance[KNOTS])
{
    for (guint mode = 1; mode <= RANDOM_MODES; mode++) {
        double error[AFE_TALLY_ZONES] = {0}, inl[KNOTS] = {0};
        double size = sqrt(2 / model->counts[side]->samples[0]) / (mode * G_PI);
        for (guint i = 0; i < model->n; i++)
            error[i] = size * sin(mode * G_PI * share_at(model, side, i));
        project(model, side, error, inl);
        for (guint knot = 0; knot < KNOTS; knot++)
            variance[knot] += inl[knot] * inl[knot];
    }
}

/* From the steps between neighbouring blocks, which drift hardly touches. Returns the bow that the
 * drift over the whole record amounts to. */
static AfeEstimate add_block_scatter(const BendModel *model, guint side, double variance[KNOTS])
{
    const AfeZoneCounts *counts = model->counts[side];
    const double *samples = counts->samples + 1;
    guint last = counts->blocks - 1;
    double inl[AFE_TALLY_BLOCKS][KNOTS] = {0}, time[AFE_TALLY_BLOCKS], bow[AFE_TALLY_BLOCKS];
    for (guint block = 0; block <= last; block++) {
        double error[AFE_TALLY_ZONES] = {0};
        for (guint i = 0; i < model->n; i++) {
            error[i] = counts->below[block + 1][model->first + i] / samples[block] -
                       share_at(model, side, i);
        }
        project(model, side, error, inl[block]);
        time[block] = (double)block / counts->blocks;
        bow[block] = afe_curvature_find(inl[block], KNOTS).bow;
    }

    double student = afe_student_95(2.0 / 3 * (last - 1)) / AFE_Z95;
    for (guint knot = 0; knot < KNOTS; knot++) {
        double trend = (inl[last][knot] - inl[0][knot]) / last, sum = 0;
        for (guint block = 0; block < last; block++) {
            sum += pow(inl[block + 1][knot] - inl[block][knot] - trend, 2) /
                   (1 / samples[block] + 1 / samples[block + 1]);
        }
        variance[knot] += student * student * sum / (last - 1) / counts->samples[0];
    }
    return afe_fit_line(time, bow, NULL, counts->blocks).slope;
}

/* The misfit is the slope of what the polynomial leaves of the bend, times the shift. */
static double find_unfitted_lsb(const BendModel *model, double shift_lsb)
{
    double sums[AFE_TALLY_ZONES] = {0};
    double scale = model->swing_lsb * model->counts[0]->zone_codes / fabs(shift_lsb);
    for (guint i = 0; i < model->n; i++)
        sums[i] = (i > 0 ? sums[i - 1] : 0) + model->misfit[i] * scale;
    return afe_curvature_find(sums, model->n).peak;
}

static void find_doubt(const BendModel *model, const AfeEvidence evidence[2], AfeBendFit *fit)
{
    double variance[KNOTS] = {0};
    AfeEstimate drift = {0, 0};
    for (guint side = 0; side < 2; side++) {
        if (evidence[side].n_sub_records == 0) {
            add_random_scatter(model, side, variance);
        } else if (model->counts[side]->blocks >= MIN_BLOCKS) {
            AfeEstimate own = add_block_scatter(model, side, variance);
            drift = (AfeEstimate){drift.value + own.value / 2,
                                  hypot(drift.uncertainty, own.uncertainty / 2)};
        }
    }
    if (fabs(drift.value) > SIGNIFICANT / AFE_Z95 * drift.uncertainty)
        fit->drift_lsb = fabs(drift.value);

    /* The misfit gives the scatter too, but only as if each zone erred by itself. */
    double white = dot(model, model->misfit, model->misfit) / (model->n - model->terms);
    double unfitted = find_unfitted_lsb(model, fit->shift_lsb);
    fit->doubt.knots = KNOTS;
    for (guint knot = 0; knot < KNOTS; knot++) {
        double least = 0;
        for (guint term = 0; term < model->terms; term++)
            least += white * pow(model->inl[term][knot], 2);
        fit->doubt.lsb[knot] = hypot(AFE_Z95 * sqrt(MAX(variance[knot], least)), unfitted);
    }
}

AfeBendFit afe_bend_fit(const AfeEvidence evidence[2])
{
    g_autofree AfeZoneCounts *first = afe_whole_cycles_count(evidence[0].whole_cycles);
    g_autofree AfeZoneCounts *second = afe_whole_cycles_count(evidence[1].whole_cycles);
    const AfeTransitions *transfer = evidence->transfer;
    AfeBendFit fit = {.shift_lsb = NAN, .one_pass = first->untrimmed || second->untrimmed};

    g_autofree BendModel *model = g_new0(BendModel, 1);
    model->shape = transfer->shape;
    model->line = evidence->line;
    model->counts[0] = first;
    model->counts[1] = second;
    model->swing_lsb = transfer->swing_lsb;
    model->first = (transfer->low + first->zone_codes - 1) / first->zone_codes;
    guint end = transfer->high / first->zone_codes;
    if (end < model->first + MIN_ZONES)
        return fit;
    model->n = end - model->first;
    model->terms = MIN(model->n / ZONES_PER_TERM + 1, AFE_BEND_ORDER);

    compare(model, &fit);
    if (fit.fitted) {
        solve(model, &fit.series);
        find_doubt(model, evidence, &fit);
    }
    return fit;
}
