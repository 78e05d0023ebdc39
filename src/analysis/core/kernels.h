/* The inner loops, once in plain C and once for each instruction set that pays. */
#pragma once

#include <glib.h>

/* The most samples that one call of `range`, `count_narrow` or `sums` takes. */
#define AFE_KERNEL_BLOCK 2048

typedef struct {
    guint min;
    guint max;
} AfeCodeRange;

typedef struct {
    AfeCodeRange range;
    guint64 sum;
    guint64 squares;
} AfeSums;

/* Of four samples in a row, u is the middle step, and v the sum of the steps on either side. */
typedef struct {
    gint64 inner; /* Σ u² */
    gint64 cross; /* Σ u·v */
    gint64 outer; /* Σ v² */
} AfeStepSums;

typedef struct {
    const char *name;
    AfeCodeRange (*range)(const guint16 *samples, gsize count);
    AfeSums (*sums)(const guint16 *samples, gsize count);
    /* Adds to counts[code], for a range of at most `narrow_codes` codes. */
    void (*count_narrow)(const guint16 *samples, gsize count, AfeCodeRange range, guint64 *counts);
    guint narrow_codes;
    /* out = (samples − mean) · window */
    void (*window)(const guint16 *samples, float mean, const float *window, gsize count,
                   float *out);
    /* power += |bin|², for bins of two floats each */
    void (*add_power)(const float *bins, gsize count, double *power);
    /* Reads `count` + 3 samples; `count` is at most 2^28. */
    AfeStepSums (*step_sums)(const guint16 *samples, gsize count);
} AfeKernels;

extern const AfeKernels afe_kernels_portable;
/* NULL on a processor without AVX2. */
const AfeKernels *afe_kernels_avx2(void);

/* The fastest that this processor runs, or the portable ones if AFEBENCH_PORTABLE is set. */
const AfeKernels *afe_kernels(void);
