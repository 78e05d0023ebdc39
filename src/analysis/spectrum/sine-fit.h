/* What is left of each sample without its block's tone and level. The window all but hides the ends
 * of a block, and its lobes hide what lies near a line; this weighs all alike. Private to the
 * analysis layer. */
#pragma once

#include "analysis/core/stats.h"
#include "analysis/spectrum/lobes.h"

#define AFE_JUMP_LEVELS 256

/* Sums over the samples, in LSB². A step is the change of the residual from one sample to the
 * next. Start from {0}. */
typedef struct {
    double samples;
    double squares;
    double steps;
    double steps_cos; /* times the cosine and the sine of twice the tone's phase */
    double steps_sin;

    /* Steps far larger than the rest. */
    double jumps;
    double net_jumps; /* those that rise less those that fall */
    guint64 n_jumps;
    guint64 first_jump; /* the sample's number */
    gboolean jump_levels[AFE_JUMP_LEVELS];

    /* Samples that pile up at a block's lowest or highest code, as a peak by itself does not. */
    gboolean piled;
    guint pile_code;
} AfeSineResidual;

/* `stats` are the block's, and `position` is its first sample's number. */
void afe_sine_residual_add(AfeSineResidual *residual, const guint16 *samples, const AfeStats *stats,
                           AfeBlockTone tone, guint64 position);

/* The share of a sine's samples that lie within `depth` of one of its peaks. */
double afe_sine_dwell(double amplitude, double depth);
