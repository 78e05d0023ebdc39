#include "bench/live/recent-lines.h"

#include <string.h>

#define KEPT_LINES 128
#define LONGEST_LINE 16384
/* So that the kept lines come from many captures, and span many cycles of the mains. */
#define LINES_PER_FRAME 8
/* The analysis takes longer than a frame of the screen, so it waits for this share of new lines. */
#define FRESH_SHARE 8

struct AfeRecentLines {
    guint channel;
    AfePixelSpan span;
    gsize pixels;   /* of each line */
    guint16 *round; /* room for a round's samples */
    guint16 *lines; /* a ring */
    double times_s[KEPT_LINES];
    gsize added;
    gsize analysed;
    AfeNoiseResult *result;
};

/* A pixel is compared with itself in other rounds, since the lines between may be unlike. */
static gsize extract(AfeRecentLines *recent, const AfeFrame *frame, gsize round)
{
    gsize count = 0, first = round * frame->pattern.n_lines;
    for (gsize line = first; line < first + frame->pattern.n_lines; line++)
        count +=
            afe_frame_extract(frame, line, recent->channel, recent->span, recent->round + count);
    return count;
}

AfeRecentLines *afe_recent_lines_new(const AfeFrame *frame, guint channel, AfePixelSpan span)
{
    AfeRecentLines *recent = g_new0(AfeRecentLines, 1);
    recent->channel = channel;
    recent->span = span;
    recent->round = g_new(guint16, afe_frame_round_size(frame));
    recent->pixels = extract(recent, frame, 0);
    return recent;
}

void afe_recent_lines_free(AfeRecentLines *recent)
{
    g_free(recent->round);
    g_free(recent->lines);
    afe_noise_result_free(recent->result);
    g_free(recent);
}

static void analyse(AfeRecentLines *recent, AfeNoise *noise, const AfeFrame *frame)
{
    afe_noise_set_timing(
        noise, afe_pattern_rate_hz(&frame->pattern, recent->channel, frame->sample_rate_hz), TRUE);
    afe_noise_result_free(recent->result);
    recent->result = afe_noise_analyse(noise);
}

static void take_file(AfeRecentLines *recent, const AfeFrame *frame)
{
    g_autoptr(AfeNoise) noise =
        afe_noise_new(frame->bits, afe_frame_rounds(frame) > 1 ? recent->pixels : 0);
    for (gsize round = 0; round < afe_frame_rounds(frame); round++)
        afe_noise_add(noise, recent->round, extract(recent, frame, round));
    analyse(recent, noise, frame);
}

static void take_capture(AfeRecentLines *recent, const AfeFrame *frame)
{
    gsize pixels = MIN(recent->pixels, LONGEST_LINE), rounds = afe_frame_rounds(frame);
    if (!recent->lines)
        recent->lines = g_new(guint16, KEPT_LINES * pixels);
    for (gsize i = 0, count = MIN(rounds, LINES_PER_FRAME); i < count; i++) {
        gsize round = i * rounds / count, slot = recent->added++ % KEPT_LINES;
        extract(recent, frame, round);
        memcpy(recent->lines + slot * pixels, recent->round, pixels * sizeof(guint16));
        recent->times_s[slot] = frame->capture->start_s + (double)(round * frame->pattern.n_lines) *
                                                              frame->capture->line_period_s;
    }

    gsize kept = MIN(recent->added, KEPT_LINES);
    if (kept < 2 || recent->added - recent->analysed < kept / FRESH_SHARE)
        return;
    g_autoptr(AfeNoise) noise = afe_noise_new(frame->bits, pixels);
    for (gsize line = recent->added - kept; line < recent->added; line++) {
        afe_noise_start_burst(noise, recent->times_s[line % KEPT_LINES]);
        afe_noise_add(noise, recent->lines + line % KEPT_LINES * pixels, pixels);
    }
    analyse(recent, noise, frame);
    recent->analysed = recent->added;
}

void afe_recent_lines_add(AfeRecentLines *recent, const AfeFrame *frame, gboolean still)
{
    if (recent->pixels < 2)
        return;
    if (still || !frame->capture)
        take_file(recent, frame);
    else
        take_capture(recent, frame);
}

const AfeNoiseResult *afe_recent_lines_noise(const AfeRecentLines *recent)
{
    return recent->result;
}
