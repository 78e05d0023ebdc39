/* Two faults of a record that show against the tone's level: a flat peak, and a generator's steps.
 * Private to the analysis layer. */
#pragma once

#include "analysis/core/stats.h"
#include "analysis/spectrum/lobes.h"

/* Start from {0}. */
typedef struct {
    gboolean flat; /* the output stands still while the tone goes on to a peak */
    double flat_code;
    double stair_lsb; /* the height of the steps in which the input moves, or 0 */
    guint code_step;  /* more than 1 when low bits are unused */
} AfeLevelFaults;

/* `stats` and `tone` are those of the block of `samples`. */
AfeLevelFaults afe_level_faults_find(const guint16 *samples, const AfeStats *stats,
                                     AfeBlockTone tone, guint bits);
