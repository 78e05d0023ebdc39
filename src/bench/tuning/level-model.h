/* What is known so far of one channel's black and white levels under any gain and offset.
 *
 * It starts from the chip file's nominal laws, and each capture corrects it. Levels are mean output
 * codes, as they would be if the converter did not clip. */
#pragma once

#include "bench/tuning/calibrate.h"
#include "bench/tuning/levels.h"

#define AFE_LEVEL_MODEL_TERMS 4

/* The codes of a channel's two fields. */
typedef struct {
    guint gain;
    guint offset;
} AfeTrim;

typedef struct {
    AfeTrim trim;
    double white_code;
    double black_code; /* under the same trim; NAN if that was not measured */
    gboolean clipped;
} AfeWhiteReading;

typedef struct {
    const AfeChip *chip;
    const AfeChannel *channel;
    AfeRegisters registers; /* select the fields' scales */

    double terms[AFE_LEVEL_MODEL_TERMS];
    double covariance[AFE_LEVEL_MODEL_TERMS][AFE_LEVEL_MODEL_TERMS];
    int black_gain; /* the gain code of the last black reading, or -1 */

    AfeWhiteReading whites[AFE_CALIBRATION_MAX_CAPTURES];
    guint n_whites;
} AfeLevelModel;

void afe_level_model_init(AfeLevelModel *model, const AfeChip *chip, const AfeChannel *channel,
                          const AfeRegisters *registers);

void afe_level_model_learn_black(AfeLevelModel *model, AfeTrim trim, const AfeLevel *black);
void afe_level_model_learn_white(AfeLevelModel *model, AfeTrim trim, const AfeLevel *white);

/* The nominal gain, in V/V. */
double afe_level_model_gain(const AfeLevelModel *model, guint gain_code);

double afe_level_model_black(const AfeLevelModel *model, AfeTrim trim);
/* That prediction's standard deviation. */
double afe_level_model_black_doubt(const AfeLevelModel *model, AfeTrim trim);
/* White minus black. Needs a white reading. */
double afe_level_model_span(const AfeLevelModel *model, guint gain_code);
