/* What a tally holds, and what is added to it. Private to this folder. */
#pragma once

#include "analysis/order/span.h"

#define AFE_TALLY_CHUNK 8192
#define AFE_PHASE_BITS 8
#define AFE_PHASE_BINS (1 << AFE_PHASE_BITS)

/* A count, a sum and a sum of squares, in one register. */
typedef float AfeCell __attribute__((vector_size(16)));
enum {
    AFE_CELL_COUNT,
    AFE_CELL_SUM,
    AFE_CELL_SQUARES
};

/* Each has 2^bits cells. Outliers are kept apart, since they are the rule only at a fault. */
typedef struct {
    AfeCell *near;
    AfeCell *far;
} AfeCellTable;

/* A sample that lies far from the fit, while its neighbours do not. */
typedef struct {
    float level;
    float noise_lsb;
    guint code;
} AfeStray;

typedef struct {
    guint bits;
    AfeCellTable by_level; /* of the code, less the level's bin */
    AfeCellTable by_code;  /* of the level, less the code */
    double passes;         /* of the wave through the range */
    guint64 checked;
    double distance_sum; /* over the checked samples, of how far a stray must lie */
    guint64 n_strays;
    GArray *strays; /* AfeStray: one in every `stray_stride` */
    guint64 stray_stride;
} AfeTally;

typedef struct {
    const AfeSampleSpan *span;
    gsize start;
    gsize count;         /* at most AFE_TALLY_CHUNK */
    const float *levels; /* the mean code that each sample would have, if none were clipped */
    double noise_lsb;
    gboolean gives_levels; /* the fit is stiff enough to show reversals */
    AfeCell *phases;       /* NULL, or AFE_PHASE_BINS cells to add the residuals to */
    guint64 turns;         /* the first sample's phase, as a fraction of 2^64 */
    guint64 turns_step;
} AfeFitted;
