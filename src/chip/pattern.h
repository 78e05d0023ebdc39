/* The order in which a chip's channels take their turns. This is the one place that splits samples
 * into channels. Lines count from the pattern's first, and pixels from a line's first. */
#pragma once

#include <glib.h>

#define AFE_MAX_PATTERN_LINES 4
#define AFE_MAX_PATTERN_PIXELS 8

/* Which channel converts each pixel: line l, pixel p has
 * channel[l % n_lines][p % n_pixels[l % n_lines]]. */
typedef struct {
    guint n_lines;
    guint n_pixels[AFE_MAX_PATTERN_LINES];
    guint8 channel[AFE_MAX_PATTERN_LINES][AFE_MAX_PATTERN_PIXELS];
    int input; /* the one input that feeds all channels, or -1 for each channel's own */
} AfePattern;

static inline guint afe_pattern_channel(const AfePattern *pattern, gsize line, gsize pixel)
{
    gsize row = line % pattern->n_lines;
    return pattern->channel[row][pixel % pattern->n_pixels[row]];
}

/* The channels that occur, as a mask of their indices. */
guint afe_pattern_channels(const AfePattern *pattern);

static inline gboolean afe_pattern_has(const AfePattern *pattern, guint channel)
{
    return (afe_pattern_channels(pattern) >> channel & 1) != 0;
}

/* Drops lines that are all alike, so that there is no phase to find and keep. */
void afe_pattern_merge_lines(AfePattern *pattern);
/* Makes it repeat as soon as it can: 0, 1, 0, 1 becomes 0, 1. */
void afe_pattern_shorten(AfePattern *pattern);

/* How many of a line's first `pixels` samples are the channel's. */
gsize afe_pattern_count(const AfePattern *pattern, gsize line, guint channel, gsize pixels);

/* The pixels from one of the channel's samples to the next. It is 0 if that varies, within a line
 * or between lines, or if the channel has no sample. */
guint afe_pattern_spacing(const AfePattern *pattern, guint channel);
/* The channel's own sample rate, from that of all channels together; NAN without a spacing. */
double afe_pattern_rate_hz(const AfePattern *pattern, guint channel, double rate_hz);

/* Copies the channel's samples out of `count` that start at the pixel `first` of a line. `out`
 * needs room for `count`. Returns how many there are. */
gsize afe_pattern_extract(const AfePattern *pattern, gsize line, guint channel, gsize first,
                          const guint16 *samples, gsize count, guint16 *out);
