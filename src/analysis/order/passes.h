/* Fits each pass of a wave from one extreme to the other by itself, whatever its length and
 * whatever lies between. Private to this folder. */
#pragma once

#include "analysis/order/tally.h"

typedef struct {
    gsize degree; /* of the polynomial, for a whole pass: 5 at most */
    gboolean gives_levels;
    double *usual_noise_lsb; /* kept from call to call; start from 0 */
} AfePassOptions;

/* Adds what it can fit to the tally. */
void afe_passes_check(const AfeSampleSpan *span, const AfePassOptions *options, AfeTally *tally);
