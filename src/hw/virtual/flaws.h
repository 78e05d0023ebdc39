/* The faults that leave a converter's transition levels as they are. All zeros is a sound part. */
#pragma once

#include "hw/virtual/random.h"
#include "hw/virtual/virtual.h"

#include <math.h>

typedef struct {
    double input_bow_lsb;  /* at unit gain, from the best-fit line; its sign is that of the ends */
    double lag;            /* the share of a step that a channel's next pixel still lacks */
    double hysteresis_lsb; /* how much lower a level reads on the way up than on the way down */
    double banding_lsb;    /* the rms of a level that is new in every line */
    double sparkle_rate;   /* the share of samples that have a wrong upper bit */
    guint swap_code;       /* two groups of `swap_width` codes from here on change places */
    guint swap_width;
} AfeFlaws;

AfeFlaws afe_flaws_make(const AfeChip *chip, AfeFault fault, guint64 seed);

/* The datasheet's limit on INL, or twice the typical part's. */
double afe_flaws_inl_limit_lsb(const AfeChip *chip);

/* Takes AFE_BLOCK samples through the input stage. */
void afe_flaws_bend_input(const AfeFlaws *flaws, const AfeChip *chip, const AfePath *path,
                          float *signal_v);

/* What a channel remembers of its last pixel. A line starts with NAN: the blank lets it settle. */
typedef struct {
    double settled_lsb;
    double held_lsb;
} AfeChannelMemory;

/* One pole for the settling. Hysteresis is backlash: what is held moves only when it is pushed. */
static inline float afe_flaws_remember(const AfeFlaws *flaws, AfeChannelMemory *memory,
                                       float level_lsb)
{
    if (isnan(memory->held_lsb))
        *memory = (AfeChannelMemory){level_lsb, level_lsb};
    double play = flaws->hysteresis_lsb / 2;
    double settled = level_lsb * (1 - flaws->lag) + memory->settled_lsb * flaws->lag;
    double held = MAX(MIN(memory->held_lsb, settled + play), settled - play);
    *memory = (AfeChannelMemory){settled, held};
    return (float)held;
}

/* Swapped codes and sparkle, in AFE_BLOCK codes. */
void afe_flaws_garble(const AfeFlaws *flaws, guint bits, guint16 *codes, AfeRandom *random);
