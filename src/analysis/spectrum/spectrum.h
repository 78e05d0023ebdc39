/* The spectrum of a tone, and the dynamic figures of IEEE 1241. Sampling need not be coherent. */
#pragma once

#include "analysis/spectrum/dynamics.h"

typedef struct AfeSpectrum AfeSpectrum;

/* Averages the power of blocks of `length` samples. If the first record is shorter than that, its
 * length is taken instead. What is left at a record's end is only checked for steadiness. */
AfeSpectrum *afe_spectrum_new(guint bits, gsize length);
void afe_spectrum_free(AfeSpectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSpectrum, afe_spectrum_free)

/* Each chunk follows the one before it in time, … */
void afe_spectrum_add(AfeSpectrum *spectrum, const guint16 *samples, gsize count);
/* … unless this call comes between them. */
void afe_spectrum_next_record(AfeSpectrum *spectrum);

/* Ends the record. More records may be added afterwards. */
AfeDynamics *afe_spectrum_analyse(AfeSpectrum *spectrum);
