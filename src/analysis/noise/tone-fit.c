/* The strongest tone of what is left joins the fit for as long as an F test believes it. */
#include "analysis/noise/tone-fit.h"

#include "analysis/core/stats.h"

#include <string.h>

#define LEAST_VALUES 12
#define TREND_TERMS 3
#define MOST_TERMS (TREND_TERMS + 2 * AFE_TONE_FIT_TONES)
#define STEPS_PER_CYCLE 4
/* A tone with fewer cycles than this cannot be told from drift. */
#define LEAST_CYCLES 1.25
/* How far a tone stands above its neighbours. Wander is strongest at a few cycles. */
#define PROMINENCE 15.0
#define SLOW_PROMINENCE 150.0
#define SLOW_CYCLES 8
/* Drift is no finding by itself, so a normal deviate this large is enough for it. */
#define DRIFT_Z 4.0

/* Time runs from −½ to ½, so frequencies are cycles in the whole record. */
typedef struct {
    gsize count;
    const double *values;
    double *times;
    double *terms; /* orthonormal, `count` values each */
    guint n_terms;
    double *rest;   /* the values less the terms */
    double squares; /* of the rest */
} Model;

static double dot(const double *a, const double *b, gsize count)
{
    double sum = 0;
    for (gsize i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static double *term(const Model *model, guint index)
{
    return model->terms + index * model->count;
}

static void remove_terms(const Model *model, double *column)
{
    for (guint k = 0; k < model->n_terms; k++) {
        const double *other = term(model, k);
        double share = dot(column, other, model->count);
        for (gsize i = 0; i < model->count; i++)
            column[i] -= share * other[i];
    }
}

/* Takes in the column that follows the terms, by Gram and Schmidt. */
static void take_term(Model *model)
{
    double *column = term(model, model->n_terms);
    remove_terms(model, column);
    double norm = sqrt(dot(column, column, model->count));
    for (gsize i = 0; i < model->count; i++)
        column[i] = norm > 1e-6 ? column[i] / norm : 0;
    model->n_terms++;
    remove_terms(model, model->rest);
    model->squares = dot(model->rest, model->rest, model->count);
}

static void write_wave(const Model *model, double cycles)
{
    double *cosine = term(model, model->n_terms), *sine = cosine + model->count;
    for (gsize i = 0; i < model->count; i++)
        sincos(2 * G_PI * cycles * model->times[i], &sine[i], &cosine[i]);
}

/* Fits `trend` powers of time, and all the tones but `left_out`. */
static void build(Model *model, guint trend, const double *cycles, guint n_tones, guint left_out)
{
    model->n_terms = 0;
    memcpy(model->rest, model->values, model->count * sizeof(double));
    for (guint order = 0; order < trend; order++) {
        for (gsize i = 0; i < model->count; i++)
            term(model, order)[i] = order ? term(model, order - 1)[i] * model->times[i] : 1;
        take_term(model);
    }
    for (guint k = 0; k < n_tones; k++) {
        if (k == left_out)
            continue;
        write_wave(model, cycles[k]);
        take_term(model);
        take_term(model);
    }
}

typedef struct {
    double cycles;
    double gain; /* the squares that it explains */
    double cosine, sine;
} Wave;

static Wave try_wave(const Model *model, double cycles)
{
    gsize n = model->count;
    double *c = term(model, model->n_terms), *s = c + n;
    write_wave(model, cycles);
    remove_terms(model, c);
    remove_terms(model, s);
    double cc = dot(c, c, n), cs = dot(c, s, n), ss = dot(s, s, n), det = cc * ss - cs * cs;
    /* Times that meet the wave at one phase only say nothing of its size. */
    if (det < 0.02 * (double)(n * n))
        return (Wave){cycles, 0, 0, 0};
    double cy = dot(c, model->rest, n), sy = dot(s, model->rest, n);
    double a = (cy * ss - sy * cs) / det, b = (sy * cc - cy * cs) / det;
    return (Wave){cycles, a * cy + b * sy, a, b};
}

/* Climbs by parabolas through ever closer points. */
static Wave refine(const Model *model, double cycles)
{
    Wave best = try_wave(model, cycles);
    static const double steps[] = {0.25, 0.1, 0.02, 0.002};
    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++) {
        double below = try_wave(model, best.cycles - steps[i]).gain;
        double above = try_wave(model, best.cycles + steps[i]).gain;
        double bend = MAX(2 * best.gain - below - above, G_MINDOUBLE);
        double move = CLAMP((above - below) / (2 * bend), -2, 2) * steps[i];
        Wave next = try_wave(model, MAX(best.cycles + move, LEAST_CYCLES));
        best = next.gain > best.gain ? next : best;
    }
    return best;
}

/* The power that a tone at each frequency of the grid would have, were it alone. */
static void scan(const Model *model, double *power, gsize bins)
{
    gsize n = model->count;
    g_autofree double *state = g_new0(double, 4 * n);
    double *real = state, *imaginary = state + n, *turn_c = state + 2 * n, *turn_s = state + 3 * n;
    for (gsize i = 0; i < n; i++) {
        real[i] = model->rest[i];
        sincos(2 * G_PI * model->times[i] / STEPS_PER_CYCLE, &turn_s[i], &turn_c[i]);
    }
    for (gsize bin = 0; bin < bins; bin++) {
        double c = 0, s = 0;
        for (gsize i = 0; i < n; i++) {
            double x = real[i], y = imaginary[i];
            c += x;
            s += y;
            real[i] = x * turn_c[i] - y * turn_s[i];
            imaginary[i] = x * turn_s[i] + y * turn_c[i];
        }
        power[bin] = 2 * (c * c + s * s) / (double)(n * n);
    }
}

static Wave find_strongest(const Model *model, const AfeToneFit *fit, double seconds)
{
    gsize best = (gsize)(LEAST_CYCLES * STEPS_PER_CYCLE);
    for (gsize bin = best; bin < fit->bins; bin++)
        best = fit->power[bin] > fit->power[best] ? bin : best;
    Wave wave = refine(model, (double)best / STEPS_PER_CYCLE);
    for (int hz = 50; seconds > 0.05 && hz <= 60; hz += 10) {
        Wave mains = refine(model, hz * seconds);
        if (model->squares - mains.gain < 1.2 * (model->squares - wave.gain))
            return mains;
    }
    return wave;
}

/* `model` holds the wave already, and `before` is its squares without it. */
static gboolean is_believed(const Model *model, Wave wave, double before, gsize bins)
{
    double freedom = (double)(model->count - model->n_terms - 1);
    if (wave.cycles <= LEAST_CYCLES ||
        !((double)bins * pow(model->squares / before, freedom / 2) < AFE_FALSE_TONE_RATE))
        return FALSE;
    double around[8];
    gsize count = 0;
    for (double cycles = wave.cycles - floor(MIN(wave.cycles - 1, 4)); count < 8; cycles++) {
        if (fabs(cycles - wave.cycles) > 0.5)
            around[count++] = try_wave(model, cycles).gain;
    }
    return wave.gain > afe_quantile(around, count, 0.5) *
                           (wave.cycles < SLOW_CYCLES ? SLOW_PROMINENCE : PROMINENCE);
}

/* Fits each tone against all the others. Leaves them all in the model. */
static void settle(Model *model, double *cycles, guint n_tones, Wave *waves)
{
    for (guint k = 0; k < n_tones; k++) {
        build(model, TREND_TERMS, cycles, n_tones, k);
        waves[k] = refine(model, cycles[k]);
        cycles[k] = waves[k].cycles;
    }
    build(model, TREND_TERMS, cycles, n_tones, n_tones);
}

static void describe(const Model *model, const Wave *waves, double span, AfeToneFit *fit)
{
    double n = (double)model->count, freedom = n - model->n_terms - fit->n_tones;
    double variance = model->squares / freedom, t = afe_student_95(freedom);
    for (guint k = 0; k < fit->n_tones; k++) {
        double power = (pow(waves[k].cosine, 2) + pow(waves[k].sine, 2)) / 2;
        /* The Cramér-Rao bounds, for as many values as the other terms leave to this one. */
        double useful = MIN(n, waves[k].gain / power), doubt = 1 + 2 / pow(waves[k].cycles, 2);
        fit->tones[k] = (AfeFoundTone){
            {waves[k].cycles / span,
             doubt * t * sqrt(3 * variance / (useful * power)) / G_PI / span},
            {power, t * 2 * sqrt(power * variance / useful)},
        };
        fit->power[MIN((gsize)lround(waves[k].cycles * STEPS_PER_CYCLE), fit->bins - 1)] += power;
    }

    AfeSpread tones = {0}, trend = {0};
    for (gsize i = 0; i < model->count; i++) {
        double sum = 0;
        for (guint k = 0; k < fit->n_tones; k++) {
            double angle = 2 * G_PI * waves[k].cycles * model->times[i];
            sum += waves[k].cosine * cos(angle) + waves[k].sine * sin(angle);
        }
        afe_spread_add(&tones, sum);
        afe_spread_add(&trend, model->values[i] - model->rest[i] - sum);
    }
    fit->sampled_power = afe_spread_variance(&tones);
    if (trend.squares > DRIFT_Z * DRIFT_Z * variance)
        fit->drift_power = (trend.squares - (TREND_TERMS - 1) * variance) / n;
}

AfeToneFit afe_tone_fit(const AfeToneFitInput *input)
{
    gsize n = input->count;
    double span = n > 0 ? input->times[n - 1] - input->times[0] : 0;
    if (n < LEAST_VALUES || !(span * input->highest > 2 * LEAST_CYCLES))
        return (AfeToneFit){0};

    AfeToneFit fit = {.bins = (gsize)(input->highest * span * STEPS_PER_CYCLE) + 1,
                      .step = 1 / (span * STEPS_PER_CYCLE)};
    fit.power = g_new(double, fit.bins);
    g_autofree double *memory = g_new(double, (MOST_TERMS + 4) * n);
    Model model = {n, input->values, memory, memory + 2 * n, 0, memory + n, 0};
    for (gsize i = 0; i < n; i++)
        model.times[i] = (input->times[i] - input->times[0]) / span - 0.5;

    double cycles[AFE_TONE_FIT_TONES] = {0};
    Wave waves[AFE_TONE_FIT_TONES] = {0};
    for (;; fit.n_tones++) {
        settle(&model, cycles, fit.n_tones, waves);
        scan(&model, fit.power, fit.bins);
        double before = model.squares;
        if (fit.n_tones == AFE_TONE_FIT_TONES || n < LEAST_VALUES + 6 * fit.n_tones ||
            before < 1e-12 * (double)n)
            break;
        Wave wave = find_strongest(&model, &fit, input->in_seconds ? span : 0);
        gboolean is_new = TRUE;
        for (guint k = 0; k < fit.n_tones; k++)
            is_new &= fabs(wave.cycles - cycles[k]) > 1;
        cycles[fit.n_tones] = wave.cycles;
        build(&model, TREND_TERMS, cycles, fit.n_tones + 1, G_MAXUINT);
        if (!is_new || !is_believed(&model, wave, before, fit.bins))
            break;
    }
    settle(&model, cycles, fit.n_tones, waves);
    describe(&model, waves, span, &fit);
    return fit;
}

void afe_tone_fit_clear(AfeToneFit *fit)
{
    g_clear_pointer(&fit->power, g_free);
}
