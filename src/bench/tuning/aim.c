/* Every code is tried against the response, so no order is assumed among a field's codes: gain
 * ranges may overlap, and an offset may be signed in any way, or subtracted. */
#include "bench/tuning/aim.h"

#include <math.h>

/* In standard deviations of the prediction. */
#define SAFETY_MARGIN 2.5
/* Of full scale: below it, few pixels of an unevenly lit line clip. */
#define SAFE_WHITE 0.85
/* A mean this near a rail has half of its samples on it. */
#define RAIL_MARGIN_LSB 0.5

typedef struct {
    guint code;
    double cost;
} Best;

#define NO_BEST ((Best){.cost = INFINITY})

static void consider(Best *best, guint code, double cost)
{
    if (cost < best->cost)
        *best = (Best){code, cost};
}

static void widen(AfeTrimRange *reach, double level)
{
    reach->lowest = fmin(reach->lowest, level);
    reach->highest = fmax(reach->highest, level);
}

guint afe_aim_gain_at(const AfeLevelModel *model, double share)
{
    AfeTrimRange range = {INFINITY, -INFINITY, 0};
    for (guint code = 0; code <= afe_field_max_code(model->channel->gain); code++)
        widen(&range, afe_level_model_gain(model, code));
    double wanted = range.lowest * pow(range.highest / range.lowest, share);

    Best best = NO_BEST;
    for (guint code = 0; code <= afe_field_max_code(model->channel->gain); code++)
        consider(&best, code, fabs(afe_level_model_gain(model, code) - wanted));
    return best.code;
}

/* A level beyond a rail loses the signal, so any level within the rails is better. */
static double level_cost(const AfeLevelModel *model, double level, double target)
{
    double top_code = (1u << model->chip->bits) - 1;
    gboolean clips = level < RAIL_MARGIN_LSB || level > top_code - RAIL_MARGIN_LSB;
    return fabs(level - target) + (clips ? top_code : 0);
}

static AfeTrim aim_black(const AfeLevelModel *model, guint gain_code, double black_code)
{
    Best best = NO_BEST;
    for (guint code = 0; code <= afe_field_max_code(model->channel->offset); code++) {
        double level = afe_level_model_black(model, (AfeTrim){gain_code, code});
        consider(&best, code, level_cost(model, level, black_code));
    }
    return (AfeTrim){gain_code, best.code};
}

AfeTrim afe_aim_black_safely(const AfeLevelModel *model, guint gain_code, double black_code)
{
    AfeTrim trim = aim_black(model, gain_code, black_code);
    double safe_code = SAFETY_MARGIN * afe_level_model_black_doubt(model, trim);
    if (safe_code <= black_code)
        return trim;
    return aim_black(model, gain_code, fmin(safe_code, (1u << model->chip->bits) / 4.0));
}

AfeTrimRange afe_aim_black_reach(const AfeLevelModel *model, guint gain_code)
{
    const AfeField *field = model->channel->offset;
    int ends[2];
    afe_field_step_range(field, &model->registers, &ends[0], &ends[1]);
    AfeTrimRange reach = {INFINITY, -INFINITY, 0};
    for (gsize i = 0; i < G_N_ELEMENTS(ends); i++) {
        AfeTrim trim = {gain_code, afe_field_from_steps(field, &model->registers, ends[i])};
        widen(&reach, afe_level_model_black(model, trim));
    }
    reach.step = (reach.highest - reach.lowest) / MAX(ends[1] - ends[0], 1);
    return reach;
}

static guint aim_white(const AfeLevelModel *model, const AfeCalibrationOptions *options)
{
    Best best = NO_BEST;
    for (guint code = 0; code <= afe_field_max_code(model->channel->gain); code++) {
        /* The offset's rounding is left out, or the gain would move to make up for it. */
        AfeTrimRange reach = afe_aim_black_reach(model, code);
        double black = CLAMP(options->black_code, reach.lowest, reach.highest);
        double white = black + afe_level_model_span(model, code);
        consider(&best, code,
                 fabs(black - options->black_code) + level_cost(model, white, options->white_code));
    }
    return best.code;
}

AfeTrim afe_aim(const AfeLevelModel *model, const AfeCalibrationOptions *options)
{
    return aim_black(model, aim_white(model, options), options->black_code);
}

AfeTrim afe_aim_safely(const AfeLevelModel *model, const AfeCalibrationOptions *options)
{
    AfeTrim trim = afe_aim_black_safely(model, aim_white(model, options), options->black_code);
    double raised_lsb = afe_level_model_black(model, trim) - options->black_code;
    double headroom_lsb = SAFE_WHITE * (1u << model->chip->bits) - options->white_code;
    AfeCalibrationOptions lowered = *options;
    lowered.white_code -= fmax(raised_lsb - fmax(headroom_lsb, 0), 0);
    return afe_aim_black_safely(model, aim_white(model, &lowered), options->black_code);
}

AfeTrimRange afe_aim_span_reach(const AfeLevelModel *model, guint gain_code)
{
    AfeTrimRange reach = {INFINITY, -INFINITY, 0};
    double gain = afe_level_model_gain(model, gain_code);
    double span_per_gain = afe_level_model_span(model, gain_code) / gain;
    double previous = NAN;
    for (guint code = 0; code <= afe_field_max_code(model->channel->gain); code++) {
        double next = afe_level_model_gain(model, code);
        widen(&reach, next * span_per_gain);
        /* Where two ranges overlap, the way on may be a step of the coarser. */
        if (previous <= gain && gain <= next)
            reach.step = fmax(reach.step, (next - previous) * span_per_gain);
        previous = next;
    }
    return reach;
}
