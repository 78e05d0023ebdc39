/* A coarse histogram of a stream's whole cycles, in blocks.
 *
 * Comparing two shifted records multiplies their errors by about full scale over the shift. What an
 * unfinished cycle leaves in a histogram would then swamp the result, so it is left out here. */
#pragma once

#include "analysis/core/estimate.h"

#define AFE_TALLY_ZONES 1024
#define AFE_TALLY_BLOCKS 32

/* By zone of neighbouring codes: the samples in it, and the sum of their places in it. */
typedef struct {
    double samples;
    struct {
        guint64 count;
        guint64 places;
    } zones[AFE_TALLY_ZONES];
} AfeZoneTally;

typedef struct AfeWholeCycles AfeWholeCycles;

/* Free it with g_free(). */
AfeWholeCycles *afe_whole_cycles_new(guint bits);
void afe_whole_cycles_add(AfeWholeCycles *cycles, const guint16 *samples, gsize count);
/* A record that holds no whole cycle, such as one pass of a ramp, counts as it is. */
void afe_whole_cycles_next_record(AfeWholeCycles *cycles);
void afe_whole_cycles_add_counts(AfeWholeCycles *cycles, const guint64 *counts);

/* Whether there is only one record, and it holds a whole cycle. */
gboolean afe_whole_cycles_trim_one_record(const AfeWholeCycles *cycles);

/* The samples below a zone's transitions, as a mean over those: the ends of all of its codes. */
typedef struct {
    guint zones;
    guint zone_codes;
    guint blocks;       /* consecutive, and about equally long */
    gboolean untrimmed; /* most samples come from records that hold no whole cycle */
    double samples[AFE_TALLY_BLOCKS + 1]; /* [0]: of all; then of each block */
    double below[AFE_TALLY_BLOCKS + 1][AFE_TALLY_ZONES];
} AfeZoneCounts;

/* Free it with g_free(). */
AfeZoneCounts *afe_whole_cycles_count(const AfeWholeCycles *cycles);
