/* Lines to look at, from a device or from a file. A frame never changes once it is shared. */
#pragma once

#include "chip/capture.h"

typedef struct {
    char label[48]; /* translated */
    guint32 colour; /* 0xRRGGBB */
} AfeFrameChannel;

typedef struct {
    guint bits;
    gsize lines;
    gsize pixels;
    guint16 *samples; /* line after line, as offset binary */
    AfePattern pattern;
    AfeFrameChannel channels[AFE_MAX_CHANNELS];
    guint n_channels;
    AfePixelMap map;
    double sample_rate_hz; /* all channels together; NAN if uneven or unknown */
    gboolean simulated;
    AfeCapture *capture; /* what holds the samples, or NULL when the frame does */
} AfeFrame;

/* One channel, for a file that names no chip. The samples are left for the caller to fill.
 * Reference counts are atomic. */
AfeFrame *afe_frame_new(guint bits, gsize lines, gsize pixels);
/* With the chip's channels. `sensor` says that each line starts with black pixels. */
AfeFrame *afe_frame_new_for_capture(AfeCapture *capture, gboolean sensor);
AfeFrame *afe_frame_ref(AfeFrame *frame);
void afe_frame_unref(AfeFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeFrame, afe_frame_unref)

/* A round is one pass through the pattern's lines, so it has a sample of every channel in use. */
gsize afe_frame_rounds(const AfeFrame *frame);
gsize afe_frame_round_size(const AfeFrame *frame);
const guint16 *afe_frame_round(const AfeFrame *frame, gsize round);

/* Copies a channel's samples from a span of one line, and returns how many there are. */
gsize afe_frame_extract(const AfeFrame *frame, gsize line, guint channel, AfePixelSpan span,
                        guint16 *out);

/* Whether two frames may be averaged: the same chip, settings and line length. */
gboolean afe_frame_same_conditions(const AfeFrame *a, const AfeFrame *b);
