/* What a capture seems to hold, and so which test fits it. These are pure functions. */
#pragma once

#include "bench/files/options.h"

typedef enum {
    AFE_SHAPE_UNKNOWN,
    AFE_SHAPE_LEVEL,
    AFE_SHAPE_RAMP, /* or a triangle, or a sawtooth */
    AFE_SHAPE_CLIPPED_SINE,
    AFE_SHAPE_SINE,
    AFE_SHAPE_STEPS,
    AFE_SHAPE_SENSOR_LINE,
    AFE_SHAPE_IMAGE_SERIES,
} AfeSignalShape;

/* Of one channel's samples, which are lines of `pixels` each. */
AfeSignalShape afe_suggest_from_samples(const guint16 *samples, gsize count, gsize pixels,
                                        guint bits);
/* `counts` has 2^bits entries. */
AfeSignalShape afe_suggest_from_histogram(const guint64 *counts, guint bits);

AfeAnalyzeTest afe_suggest_test(AfeSignalShape shape);
/* A translated sentence. */
const char *afe_suggest_reason(AfeSignalShape shape);
