/* DNL, INL and missing codes by code density (IEEE 1241's histogram test).
 *
 * The stimulus must overdrive both rails; 2 to 10 % is best. A sine should run through many cycles
 * in each record, at a frequency from afe_tone_choose(). A ramp may be one pass, a saw or a
 * triangle; it must run from rail to rail, or through whole cycles, or through 500 or more. */
#pragma once

#include "analysis/linearity/evidence.h"

typedef struct AfeDensity AfeDensity;

AfeDensity *afe_density_new(guint bits, AfeDensityShape shape);
/* Like afe_density_new(), for one of two records of the same stimulus with a constant shift. */
AfeDensity *afe_density_new_shifted(guint bits, AfeDensityShape shape);
void afe_density_free(AfeDensity *density);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDensity, afe_density_free)

/* Before any samples: limits the figures to these codes, as far as the stimulus covers them evenly.
 * With {0, 0} that happens only to a ramp that stops short of a rail. Not for a shifted pair. */
void afe_density_allow_part(AfeDensity *density, AfeCodeSpan wanted);

/* Each chunk follows the one before it in time, … */
void afe_density_add(AfeDensity *density, const guint16 *samples, gsize count);
/* … unless this call comes between them. */
void afe_density_next_record(AfeDensity *density);

/* Adds a ready-made histogram of 2^bits counts. With no order in time, a locked stimulus,
 * unfinished cycles and swapped bits may go unseen, and the uncertainties are those of samples
 * that fall at random. */
void afe_density_add_counts(AfeDensity *density, const guint64 *counts);

/* More samples may be added afterwards. */
AfeLinearity *afe_density_analyse(AfeDensity *density, AfeInlLine line);

/* All steps but the figures. The caller frees `evidence->transfer`. */
AfeLinearity *afe_density_examine(AfeDensity *density, AfeInlLine line, AfeEvidence *evidence);
