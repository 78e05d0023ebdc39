/* Black is linear in four unknown terms:
 *
 *   black = gain × BEFORE_BOOST + pga × (BEFORE_PGA + DAC_SCALE × nominal offset) + AFTER_PGA
 *
 * A Kalman filter estimates them. It needs no particular order of readings, tells how far a
 * prediction can be trusted, and can use a clipped reading as the bound that it is. */
#include "bench/tuning/level-model.h"

#include <math.h>

enum {
    BEFORE_BOOST,
    BEFORE_PGA,
    AFTER_PGA,
    DAC_SCALE
};
#define N AFE_LEVEL_MODEL_TERMS

/* Standard deviations before the first capture: of offsets, over full scale, and of the DAC's step,
 * for which one datasheet gives figures 70 % apart. */
#define INPUT_OFFSET_DOUBT 0.05
#define OUTPUT_OFFSET_DOUBT 0.02
#define DAC_SCALE_DOUBT 0.4

/* A quiet level reads as a whole code, wherever it falls within it. */
#define READING_DOUBT_LSB 0.3
/* How far a real gain may stray from its law, between two codes. */
#define GAIN_LAW_DOUBT 0.02
/* With no better reading, a clipped white is taken to be this much above the rail. */
#define CLIPPED_EXCESS 1.15
/* Readings in another boost range count as this much further away, in nepers. */
#define BOOST_DISTANCE 0.2
/* Likewise for a full scale between a reading and the newest, since the converter is not straight.
 */
#define LEVEL_DISTANCE 0.25

static double square(double x)
{
    return x * x;
}

static double full_scale_lsb(const AfeLevelModel *model)
{
    return 1u << model->chip->bits;
}

void afe_level_model_init(AfeLevelModel *model, const AfeChip *chip, const AfeChannel *channel,
                          const AfeRegisters *registers)
{
    *model = (AfeLevelModel){.chip = chip, .channel = channel, .registers = *registers};
    model->black_gain = -1;
    model->terms[DAC_SCALE] = 1;
    model->terms[AFTER_PGA] = afe_chip_path(chip, registers)->zero_code;
    double input_variance = square(INPUT_OFFSET_DOUBT * full_scale_lsb(model));
    model->covariance[BEFORE_BOOST][BEFORE_BOOST] = input_variance;
    model->covariance[BEFORE_PGA][BEFORE_PGA] = input_variance;
    model->covariance[AFTER_PGA][AFTER_PGA] = square(OUTPUT_OFFSET_DOUBT * full_scale_lsb(model));
    model->covariance[DAC_SCALE][DAC_SCALE] = square(DAC_SCALE_DOUBT);
}

static double gain_and_boost(const AfeLevelModel *model, guint gain_code, double *boost)
{
    return afe_field_to_gain(model->channel->gain, &model->registers, gain_code, boost);
}

double afe_level_model_gain(const AfeLevelModel *model, guint gain_code)
{
    return gain_and_boost(model, gain_code, NULL);
}

static double nominal_offset_lsb(const AfeLevelModel *model, guint offset_code)
{
    const AfeField *field = model->channel->offset;
    double offset = afe_field_to_quantity(field, &model->registers, offset_code);
    if (model->channel->offset_kind == AFE_OFFSET_CLAMP)
        return offset;
    const AfePath *path = afe_chip_path(model->chip, &model->registers);
    return path->offset_sign * offset * 1e-3 * full_scale_lsb(model) / path->full_scale_v;
}

static void weigh_terms(const AfeLevelModel *model, AfeTrim trim, double weights[N])
{
    double boost;
    weights[BEFORE_BOOST] = gain_and_boost(model, trim.gain, &boost);
    weights[BEFORE_PGA] = weights[BEFORE_BOOST] / boost;
    weights[AFTER_PGA] = 1;
    weights[DAC_SCALE] = weights[BEFORE_PGA] * nominal_offset_lsb(model, trim.offset);
    /* A clamp holds black at its level, whatever the gain. */
    if (model->channel->offset_kind == AFE_OFFSET_CLAMP) {
        weights[BEFORE_BOOST] = weights[BEFORE_PGA] = 0;
        weights[DAC_SCALE] = nominal_offset_lsb(model, trim.offset);
    }
}

static double dot(const double a[N], const double b[N])
{
    double sum = 0;
    for (int i = 0; i < N; i++)
        sum += a[i] * b[i];
    return sum;
}

double afe_level_model_black(const AfeLevelModel *model, AfeTrim trim)
{
    double weights[N];
    weigh_terms(model, trim, weights);
    return dot(weights, model->terms);
}

/* The prediction's variance. `shared` gets its covariance with each term. */
static double black_variance(const AfeLevelModel *model, AfeTrim trim, double shared[N])
{
    double weights[N];
    weigh_terms(model, trim, weights);
    for (int i = 0; i < N; i++)
        shared[i] = dot(model->covariance[i], weights);
    return dot(weights, shared);
}

double afe_level_model_black_doubt(const AfeLevelModel *model, AfeTrim trim)
{
    double shared[N];
    return sqrt(black_variance(model, trim, shared));
}

/* Of a standard normal variable that is known to lie below `bound`: its mean, and the share of its
 * variance that this knowledge removes. */
static void truncate_normal(double bound, double *mean, double *removed)
{
    double z = fmax(bound, -30);
    double mills = sqrt(2 / G_PI) * exp(-z * z / 2) / erfc(-z / G_SQRT2);
    *mean = -mills + (bound - z);
    *removed = mills * (mills + z);
}

static void update_terms(AfeLevelModel *model, AfeTrim trim, const AfeLevel *black)
{
    double shared[N];
    double variance = black_variance(model, trim, shared) + square(READING_DOUBT_LSB);
    double surprise = black->code - afe_level_model_black(model, trim);
    double removed = 1;
    if (afe_level_is_clipped(black)) {
        double deviation = black->share_low > black->share_high ? sqrt(variance) : -sqrt(variance);
        truncate_normal(surprise / deviation, &surprise, &removed);
        surprise *= deviation;
    }
    for (int i = 0; i < N; i++) {
        model->terms[i] += shared[i] / variance * surprise;
        for (int j = 0; j < N; j++)
            model->covariance[i][j] -= shared[i] * shared[j] / variance * removed;
    }
}

static gboolean same_trim(AfeTrim a, AfeTrim b)
{
    return a.gain == b.gain && a.offset == b.offset;
}

void afe_level_model_learn_black(AfeLevelModel *model, AfeTrim trim, const AfeLevel *black)
{
    /* What the four terms cannot explain goes into the last, so that the newest reading holds. */
    double unexplained = square(2 * READING_DOUBT_LSB);
    if (model->black_gain != (int)trim.gain)
        unexplained += square(GAIN_LAW_DOUBT * black->code);
    unexplained += square(2 * (black->share_low + black->share_high) * black->spread_lsb);
    model->covariance[AFTER_PGA][AFTER_PGA] += unexplained;
    model->black_gain = (int)trim.gain;
    update_terms(model, trim, black);

    for (guint i = 0; i < model->n_whites && !afe_level_is_clipped(black); i++) {
        if (same_trim(model->whites[i].trim, trim))
            model->whites[i].black_code = black->code;
    }
}

void afe_level_model_learn_white(AfeLevelModel *model, AfeTrim trim, const AfeLevel *white)
{
    g_return_if_fail(model->n_whites < G_N_ELEMENTS(model->whites));
    model->whites[model->n_whites++] =
        (AfeWhiteReading){trim, white->code, NAN, white->share_high > 0.5};
}

static double distance(const AfeLevelModel *model, const AfeWhiteReading *white, guint gain_code)
{
    double boost, other_boost;
    double ratio = gain_and_boost(model, gain_code, &boost) /
                   gain_and_boost(model, white->trim.gain, &other_boost);
    double newest_code = model->whites[model->n_whites - 1].white_code;
    return fabs(log(ratio)) + (boost == other_boost ? 0 : BOOST_DISTANCE) +
           LEVEL_DISTANCE * fabs(white->white_code - newest_code) / full_scale_lsb(model);
}

static double span_from(const AfeLevelModel *model, const AfeWhiteReading *white, guint gain_code)
{
    double black_code =
        isnan(white->black_code) ? afe_level_model_black(model, white->trim) : white->black_code;
    return (white->white_code - black_code) * afe_level_model_gain(model, gain_code) /
           afe_level_model_gain(model, white->trim.gain);
}

/* A gain law is only nominal, so the reading at the nearest gain predicts best. */
static const AfeWhiteReading *nearest_white(const AfeLevelModel *model, guint gain_code)
{
    const AfeWhiteReading *nearest = NULL;
    double least = INFINITY;
    for (guint i = 0; i < model->n_whites; i++) {
        const AfeWhiteReading *white = &model->whites[i];
        double away = distance(model, white, gain_code);
        if (!white->clipped && away <= least) {
            least = away;
            nearest = white;
        }
    }
    return nearest;
}

double afe_level_model_span(const AfeLevelModel *model, guint gain_code)
{
    g_return_val_if_fail(model->n_whites > 0, NAN);
    const AfeWhiteReading *nearest = nearest_white(model, gain_code);
    if (!nearest)
        return CLIPPED_EXCESS * span_from(model, &model->whites[model->n_whites - 1], gain_code);

    /* A clipped reading is only a lower bound. Where it proves the prediction short, the truth is
     * taken to be as far again beyond it, and its say fades towards the unclipped reading. */
    double span = span_from(model, nearest, gain_code);
    double away = distance(model, nearest, gain_code);
    double shortfall = 0;
    for (guint i = 0; i < model->n_whites && away > 0; i++) {
        const AfeWhiteReading *white = &model->whites[i];
        double say = away / (away + distance(model, white, gain_code));
        if (white->clipped)
            shortfall = fmax(shortfall, 2 * say * (span_from(model, white, gain_code) - span));
    }
    return span + shortfall;
}
