#include "bench/tuning/outcome.h"

#include "base/i18n.h"
#include "bench/tuning/aim.h"

#include <math.h>

/* A quiet level reads as a whole code, so no finer step can be told. */
#define RESOLUTION_LSB 0.5

static char *black_problem(const AfeChannelCalibration *result, AfeTrimRange reach, double target)
{
    if (target > reach.highest)
        return g_strdup_printf(_("Black %g is out of range: the offset raises it only to %.1f. "
                                 "Choose a lower black level, or use more light for a lower gain."),
                               target, result->black_code);
    if (target < reach.lowest)
        return g_strdup_printf(_("Black %g is out of range: the offset lowers it only to %.1f. "
                                 "Check that the sensor is dark, or choose a higher black level."),
                               target, result->black_code);
    return g_strdup_printf(_("Black did not settle at %g; it is at %.1f. Check that the sensor "
                             "stays dark, and test the part."),
                           target, result->black_code);
}

static char *white_problem(const AfeChannelCalibration *result, AfeTrimRange reach, double target)
{
    double wanted_span = target - result->black_code;
    if (wanted_span > reach.highest)
        return g_strdup_printf(_("White %g is out of range: the highest gain gives only %.1f. Use "
                                 "more light or a longer exposure."),
                               target, result->white_code);
    if (wanted_span < reach.lowest)
        return g_strdup_printf(_("White %g is out of range: the lowest gain still gives %.1f. Use "
                                 "less light or a shorter exposure."),
                               target, result->white_code);
    return g_strdup_printf(_("White did not settle at %g; it is at %.1f. Check that the light is "
                             "steady, and test the part."),
                           target, result->white_code);
}

void afe_outcome_judge(AfeChannelCalibration *result, const AfeLevelModel *model,
                       const AfeCalibrationOptions *options, gboolean under_loop)
{
    AfeTrimRange black = afe_aim_black_reach(model, result->gain_code);
    AfeTrimRange span = afe_aim_span_reach(model, result->gain_code);
    double top_code = (1u << model->chip->bits) - 1;
    double black_error = result->black_code - options->black_code;
    double white_error = result->white_code - options->white_code;

    /* A loop's target is a whole code. */
    double black_step = fmax(black.step, under_loop ? 1 : RESOLUTION_LSB);
    /* A level on a rail may lie anywhere beyond it. */
    gboolean black_reached =
        fabs(black_error) <= black_step && result->black_code >= RESOLUTION_LSB;
    /* The offset's rounding moves white too, and is not the gain's fault. */
    double span_error = black_reached ? white_error - black_error : white_error;
    gboolean white_reached = fabs(span_error) <= fmax(span.step, RESOLUTION_LSB) &&
                             result->white_code <= top_code - RESOLUTION_LSB;

    result->reached = black_reached && white_reached;
    g_autofree char *of_black =
        black_reached ? NULL : black_problem(result, black, options->black_code);
    g_autofree char *of_white =
        white_reached ? NULL : white_problem(result, span, options->white_code);
    result->problem = of_black && of_white ? g_strconcat(of_black, " ", of_white, NULL)
                                           : g_strdup(of_black ? of_black : of_white);
}
