#include "bench/live/frame.h"

#include "base/i18n.h"
#include "bench/live/edit.h"
#include "result/plot.h"

#include <math.h>

static void clear_frame(gpointer data)
{
    AfeFrame *frame = data;
    if (frame->capture)
        afe_capture_unref(frame->capture);
    else
        g_free(frame->samples);
}

static void name_channel(AfeFrameChannel *channel, const char *label, guint32 colour)
{
    afe_label_copy(channel->label, sizeof channel->label, label);
    channel->colour = colour;
}

AfeFrame *afe_frame_new(guint bits, gsize lines, gsize pixels)
{
    AfeFrame *frame = g_atomic_rc_box_new(AfeFrame);
    *frame = (AfeFrame){
        .bits = bits,
        .lines = lines,
        .pixels = pixels,
        .samples = g_new0(guint16, lines * pixels),
        .pattern = {.n_lines = 1, .n_pixels = {1}, .input = -1},
        .n_channels = 1,
        .map = afe_pixel_map_plain(0, pixels),
        .sample_rate_hz = NAN,
    };
    name_channel(&frame->channels[0], _("Samples"), afe_plot_channel_colour(NULL, 0));
    return frame;
}

AfeFrame *afe_frame_new_for_capture(AfeCapture *capture, gboolean sensor)
{
    const AfeChip *chip = capture->chip;
    AfeFrame *frame = g_atomic_rc_box_new(AfeFrame);
    *frame = (AfeFrame){
        .bits = chip->bits,
        .lines = capture->lines,
        .pixels = capture->pixels,
        .samples = capture->samples,
        .pattern = capture->pattern,
        .n_channels = chip->n_channels,
        .map = sensor ? capture->readout.map : afe_pixel_map_plain(0, capture->pixels),
        .sample_rate_hz = capture->sample_rate_hz,
        .simulated = capture->simulated,
        .capture = afe_capture_ref(capture),
    };
    /* A file may end before its sequence does. */
    frame->pattern.n_lines = (guint)MIN(frame->pattern.n_lines, frame->lines);
    for (guint i = 0; i < chip->n_channels; i++)
        name_channel(&frame->channels[i], afe_translate(chip->channels[i].label),
                     afe_plot_channel_colour(chip->channels[i].name, i));
    return frame;
}

AfeFrame *afe_frame_ref(AfeFrame *frame)
{
    return g_atomic_rc_box_acquire(frame);
}

void afe_frame_unref(AfeFrame *frame)
{
    g_atomic_rc_box_release_full(frame, clear_frame);
}

gsize afe_frame_rounds(const AfeFrame *frame)
{
    return frame->lines / frame->pattern.n_lines;
}

gsize afe_frame_round_size(const AfeFrame *frame)
{
    return frame->pixels * frame->pattern.n_lines;
}

const guint16 *afe_frame_round(const AfeFrame *frame, gsize round)
{
    return frame->samples + round * afe_frame_round_size(frame);
}

gsize afe_frame_extract(const AfeFrame *frame, gsize line, guint channel, AfePixelSpan span,
                        guint16 *out)
{
    gsize end = MIN(span.end, frame->pixels);
    gsize first = MIN(span.first, end);
    return afe_pattern_extract(&frame->pattern, line, channel, first,
                               frame->samples + line * frame->pixels + first, end - first, out);
}

gboolean afe_frame_same_conditions(const AfeFrame *a, const AfeFrame *b)
{
    if (!a->capture || !b->capture)
        return a == b;
    return a->capture->chip == b->capture->chip && a->pixels == b->pixels &&
           a->map.black.end == b->map.black.end &&
           afe_readout_same_timing(&a->capture->readout, &b->capture->readout) &&
           a->pattern.n_lines == b->pattern.n_lines &&
           afe_registers_same_settings(a->capture->chip, &a->capture->registers,
                                       &b->capture->registers);
}
