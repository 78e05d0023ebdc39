/* The latest lines as a picture, the newest on top. */
#pragma once

#include "bench/live/frame.h"
#include "result/image.h"

typedef struct AfeWaterfall AfeWaterfall;

typedef struct {
    AfePixelSpan span;
    gsize max_columns; /* a column is the mean of as many pixels as it takes */
    guint hidden;      /* a mask of channels to leave out */
    gboolean banding;  /* take each column's mean away, so that only changes in time show */
} AfeWaterfallView;

/* For rounds like those of `frame`. Very long lines get fewer than `depth` rows. */
AfeWaterfall *afe_waterfall_new(const AfeFrame *frame, gsize depth);
void afe_waterfall_free(AfeWaterfall *waterfall);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeWaterfall, afe_waterfall_free)

void afe_waterfall_add(AfeWaterfall *waterfall, const guint16 *round);

/* One row for each round. NULL when there is nothing to show. */
AfeImage *afe_waterfall_render(AfeWaterfall *waterfall, const AfeWaterfallView *view);
