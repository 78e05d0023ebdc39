/* Where a line's black and active pixels lie among its samples. */
#pragma once

#include <glib.h>

/* The pixels from `first` up to, but not including, `end`. */
typedef struct {
    gsize first;
    gsize end;
} AfePixelSpan;

typedef struct {
    gsize samples;
    guint samples_per_pixel; /* more than 1 if the chip converts several outputs in turn */
    AfePixelSpan black;      /* may be empty */
    AfePixelSpan active;
} AfePixelMap;

/* A line without a sensor file: some black pixels, and then active ones. */
static inline AfePixelMap afe_pixel_map_plain(gsize black, gsize samples)
{
    black = MIN(black, samples);
    return (AfePixelMap){samples, 1, {0, black}, {black, samples}};
}

/* The map of a line's first `samples`. */
static inline AfePixelMap afe_pixel_map_cut(AfePixelMap map, gsize samples)
{
    map.samples = samples;
    map.black = (AfePixelSpan){MIN(map.black.first, samples), MIN(map.black.end, samples)};
    map.active = (AfePixelSpan){MIN(map.active.first, samples), MIN(map.active.end, samples)};
    return map;
}
