/* Faults of the data bits, and the words for them. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "analysis/linearity/waveform.h"

/* Whether `code`, the last that occurs on its side, holds `factor` times the count of the codes
 * next to it, as a rail does. `inward` is +1 or −1. */
gboolean afe_faults_piles_up(const AfeLinearity *linearity, guint code, int inward, double factor);

/* Sets the masks `stuck_low`, `stuck_high`, `bridged` and `swapped` where the data shows them
 * beyond doubt, even under a poor stimulus. `waveform` is `records` records, end to end. */
void afe_faults_find(AfeLinearity *linearity, const AfeWaveform *waveform, guint64 records);
/* The last two alone, which that leaves out unless both rails occur. */
void afe_faults_find_pairs(AfeLinearity *linearity, const AfeWaveform *waveform, guint64 records);

/* Whether stuck or bridged bits keep a code from occurring. */
gboolean afe_faults_hide_code(const AfeLinearity *linearity, guint code);

/* The diagnosis: the faulty bits, and those of `missing` that they do not explain. NULL when
 * there is nothing to say. */
char *afe_faults_describe(const AfeLinearity *linearity);
