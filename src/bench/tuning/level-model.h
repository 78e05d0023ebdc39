/* What is known so far of one channel's black and white levels under any gain and offset.
 *
 * It starts from the chip file's nominal laws, and each capture corrects it. Levels are mean output
 * codes, as they would be if the converter did not clip. */
#pragma once

#include "bench/tuning/calibrate.h"
#include "bench/tuning/levels.h"

#define AFE_RESPONSE_TERMS 4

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

    double terms[AFE_RESPONSE_TERMS];
    double covariance[AFE_RESPONSE_TERMS][AFE_RESPONSE_TERMS];
    int black_gain; /* the gain code of the last black reading, or -1 */

    AfeWhiteReading whites[AFE_CALIBRATION_MAX_CAPTURES];
    guint n_whites;
} AfeResponse;

void afe_response_init(AfeResponse *response, const AfeChip *chip, const AfeChannel *channel,
                       const AfeRegisters *registers);

void afe_response_learn_black(AfeResponse *response, AfeTrim trim, const AfeLevel *black);
void afe_response_learn_white(AfeResponse *response, AfeTrim trim, const AfeLevel *white);

/* The nominal gain, in V/V. */
double afe_response_gain(const AfeResponse *response, guint gain_code);

double afe_response_black(const AfeResponse *response, AfeTrim trim);
/* That prediction's standard deviation. */
double afe_response_black_doubt(const AfeResponse *response, AfeTrim trim);
/* White minus black. Needs a white reading. */
double afe_response_span(const AfeResponse *response, guint gain_code);
