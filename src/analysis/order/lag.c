/* A source's edge takes time, and rings. When it is not locked to the clock, the sample after it
 * falls anywhere on that, and a mean over all steps would count it as lag.
 *
 * Where a sample falls on the edge itself, the next one comes a whole period later, which gives the
 * source the most time to settle. So those steps give the figure. A source that settles slowly
 * gives one too, but only a channel's own lag is the same after an edge that no sample met. */
#include "analysis/order/lag.h"

#include "analysis/core/figure-group.h"
#include "analysis/order/steps.h"
#include "base/i18n.h"

#define PIECE 65536
#define MOST_STEPS 262144
/* A sample is on the edge when it has made this share of the step, and more than noise can. */
#define ON_EDGE 0.03
#define ON_EDGE_RMS 5
#define FEWEST_ON_EDGE 16
#define LEAST_SHARE_ON_EDGE 0.04
#define EARLY_ON_EDGE 0.7
/* An edge with a sample on this share of its steps rises in over a third of a period. It may be at
 * the top of its overshoot a period later, where the ringing is flat and does not show, unless this
 * share of the other steps agree. */
#define SLOW_EDGE_SHARE 0.22
#define SETTLED_SHARE 0.45
#define USUAL_OVERSHOOT 0.02
/* This share of the steps must show the same lag with no sample on their edge. A source with one
 * pole gives 0.1 at most. */
#define LEAST_SHARE_ALIKE 0.15
#define ALIKE_SHARE 0.25
#define ALIKE_LEAST 0.002
#define ALIKE_MOST 0.02
/* Quantisation and DNL at the two codes that are compared, at 95 %. */
#define CODE_ERROR_LSB 0.7
/* INL makes the codes between the two wider or narrower than the mean, by up to this share. */
#define SLOPE_ERROR 0.15

struct AfeLag {
    guint bits;
    GArray *piece; /* guint16 */
    GArray *steps; /* AfeStep */
};

AfeLag *afe_lag_new(guint bits)
{
    AfeLag *lag = g_new(AfeLag, 1);
    *lag = (AfeLag){bits, g_array_new(FALSE, FALSE, sizeof(guint16)),
                    g_array_new(FALSE, FALSE, sizeof(AfeStep))};
    return lag;
}

void afe_lag_free(AfeLag *lag)
{
    g_array_unref(lag->piece);
    g_array_unref(lag->steps);
    g_free(lag);
}

void afe_lag_next_record(AfeLag *lag)
{
    if (lag->steps->len < MOST_STEPS)
        afe_steps_find((gconstpointer)lag->piece->data, lag->piece->len, lag->bits, lag->steps);
    g_array_set_size(lag->piece, 0);
}

void afe_lag_add(AfeLag *lag, const guint16 *samples, gsize count)
{
    for (gsize done = 0, taken = 0; done < count; done += taken) {
        taken = MIN(count - done, PIECE - lag->piece->len);
        if (g_array_append_vals(lag->piece, samples + done, (guint)taken)->len == PIECE)
            afe_lag_next_record(lag);
    }
}

static double share_left(const AfeStep *step)
{
    return step->after / step->before;
}

static int by_share_left(gconstpointer a, gconstpointer b)
{
    return (share_left(a) > share_left(b)) - (share_left(a) < share_left(b));
}

/* The mean share over the middle half of the sorted steps whose `before` lies in a range. */
static AfeEstimate middle_share(const GArray *steps, double least, double most, guint *count)
{
    g_autoptr(GArray) shares = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < steps->len; i++) {
        const AfeStep *step = &g_array_index(steps, AfeStep, i);
        double share = share_left(step);
        if (step->before >= least && step->before < most)
            g_array_append_val(shares, share);
    }
    guint n = *count = shares->len;
    if (n == 0)
        return AFE_ESTIMATE_NONE;
    double sum = 0;
    for (guint i = n / 4; i < n - n / 4; i++)
        sum += g_array_index(shares, double, i);
    double spread =
        g_array_index(shares, double, n - 1 - n / 4) - g_array_index(shares, double, n / 4);
    guint used = n - 2 * (n / 4);
    return (AfeEstimate){sum / used, AFE_Z95 * spread / sqrt(n)};
}

typedef struct {
    double scatter;
    double doubt; /* of one sample's lack: what does not average out over the steps */
} Rests;

/* Settled samples lack nothing, so what they seem to lack is a fixed pattern or a droop. */
static Rests survey_rests(const GArray *steps)
{
    double n = steps->len, squares = 0, height = 0, tilt = 0, settled[AFE_STEP_SETTLED] = {0};
    for (guint i = 0; i < steps->len; i++) {
        const AfeStep *step = &g_array_index(steps, AfeStep, i);
        squares += step->scatter * step->scatter / n;
        height += fabsf(step->height_lsb) / n;
        tilt += step->tilt / n;
        for (gsize k = 0; k < AFE_STEP_SETTLED; k++)
            settled[k] += step->settled[k] / n;
    }
    double pattern = squares / n;
    for (gsize k = 0; k < AFE_STEP_SETTLED; k++)
        pattern += settled[k] * settled[k] / AFE_STEP_SETTLED;
    return (Rests){sqrt(squares),
                   fabs(tilt) + hypot(AFE_Z95 * sqrt(pattern), CODE_ERROR_LSB / height)};
}

static double share_alike(const GArray *steps, double share, double off_edge, double scatter)
{
    double alike = 0,
           tolerance = CLAMP(ALIKE_SHARE * fabs(share), ALIKE_LEAST, ALIKE_MOST) + scatter;
    for (guint i = 0; i < steps->len; i++) {
        const AfeStep *step = &g_array_index(steps, AfeStep, i);
        alike += step->before >= off_edge && fabs(share_left(step) - share) <= tolerance;
    }
    return alike / steps->len;
}

typedef struct {
    AfeEstimate share;
    const char *remark;
} Reading;

static Reading read_steps(const GArray *steps)
{
    if (steps->len == 0)
        return (Reading){AFE_ESTIMATE_NONE, NULL};
    Rests rests = survey_rests(steps);
    double off_edge = 1 - MAX(ON_EDGE, ON_EDGE_RMS * rests.scatter), doubt = rests.doubt;
    guint count = 0, in_half = 0;
    gboolean slow = FALSE;
    AfeEstimate share = middle_share(steps, 0, off_edge, &count);
    if (count >= FEWEST_ON_EDGE && count >= LEAST_SHARE_ON_EDGE * steps->len) {
        /* What is left of the source's ringing differs between the two halves of the edge. */
        double ringing = middle_share(steps, 0, EARLY_ON_EDGE, &in_half).value -
                         middle_share(steps, EARLY_ON_EDGE, off_edge, &in_half).value;
        doubt = doubt / EARLY_ON_EDGE + (isnan(ringing) ? 0 : fabs(ringing));
        slow = !isnan(ringing) && count > SLOW_EDGE_SHARE * steps->len;
    } else {
        share = middle_share(steps, 0, INFINITY, &count);
    }
    share.uncertainty = hypot(hypot(share.uncertainty, doubt), SLOPE_ERROR * share.value);
    double alike = share_alike(steps, share.value, off_edge, rests.scatter);
    Reading reading = {share, NULL};
    if (-share.value > share.uncertainty) {
        reading.share.uncertainty -= 1.5 * share.value;
        reading.remark = _("The step overshoots, which could hide as much lag. Terminate the "
                           "cable, or use a slower clock.");
    }
    double source =
        (share.value > share.uncertainty / 2 && alike < LEAST_SHARE_ALIKE ? share.value : 0) +
        (slow && alike < SETTLED_SHARE ? USUAL_OVERSHOOT : 0);
    reading.share.uncertainty += source;
    if (source > 0)
        reading.remark = _("The source’s edge has not settled after one sample. Use a faster edge "
                           "or a slower clock.");
    return reading;
}

/* A slew rate may hold back one direction only. */
static Reading read_worst(GArray *steps)
{
    g_array_sort(steps, by_share_left);
    Reading worst = read_steps(steps);
    for (int way = -1; way <= 1; way += 2) {
        g_autoptr(GArray) some = g_array_new(FALSE, FALSE, sizeof(AfeStep));
        for (guint i = 0; i < steps->len; i++) {
            if (g_array_index(steps, AfeStep, i).height_lsb * (float)way > 0)
                g_array_append_val(some, g_array_index(steps, AfeStep, i));
        }
        Reading one = read_steps(some);
        if (one.share.value - one.share.uncertainty > worst.share.value)
            worst = one;
    }
    return worst;
}

void afe_run_add_lag(AfeRun *run, const char *channel, AfeLag *lag)
{
    afe_lag_next_record(lag);
    Reading reading = read_worst(lag->steps);
    AfeEstimate percent = {100 * reading.share.value, 100 * reading.share.uncertainty};
    AfeFigureGroup group = {.run = run, .channel = channel};
    if (isnan(percent.value)) {
        group.problem = _("There is no step between two steady levels. Apply a square wave that "
                          "covers most of the range, stays off the rails, and rests for eight "
                          "samples or more.");
    }
    afe_figure_add(&group, "lag", percent, reading.remark);
}
