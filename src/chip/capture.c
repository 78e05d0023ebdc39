#include "chip/capture.h"

#include <string.h>

AfeCapture *afe_capture_new(const AfeChip *chip, const AfeRegisters *registers, gsize lines,
                            gsize pixels)
{
    AfeCapture *capture = g_atomic_rc_box_new0(AfeCapture);
    capture->chip = afe_chip_ref(chip);
    capture->registers = *registers;
    capture->pattern = afe_chip_pattern(chip, registers);
    capture->lines = lines;
    capture->pixels = pixels;
    capture->samples = g_malloc_n(lines, pixels * sizeof(guint16));
    capture->sample_rate_hz = NAN;
    capture->start_s = NAN;
    capture->line_period_s = NAN;
    capture->time_error_s = NAN;
    return capture;
}

AfeCapture *afe_capture_ref(AfeCapture *capture)
{
    return g_atomic_rc_box_acquire(capture);
}

static void capture_clear(gpointer data)
{
    AfeCapture *capture = data;
    g_clear_pointer(&capture->chip, afe_chip_unref);
    g_free(capture->samples);
}

void afe_capture_unref(AfeCapture *capture)
{
    g_atomic_rc_box_release_full(capture, capture_clear);
}

gsize afe_pattern_extract(const AfePattern *pattern, gsize line, guint channel,
                          const guint16 *samples, gsize pixels, guint16 *out)
{
    gsize row = line % pattern->n_lines;
    guint period = pattern->n_pixels[row];
    guint places[AFE_MAX_PATTERN_PIXELS];
    guint n_places = 0;
    for (guint p = 0; p < period; p++) {
        if (pattern->channel[row][p] == channel)
            places[n_places++] = p;
    }
    if (n_places == 0 || pixels == 0)
        return 0;
    if (n_places == period) {
        memmove(out, samples, pixels * sizeof *out);
        return pixels;
    }

    gsize count = 0;
    if (n_places == 1) {
        for (gsize p = places[0]; p < pixels; p += period)
            out[count++] = samples[p];
        return count;
    }
    for (gsize start = 0; start < pixels; start += period) {
        for (guint i = 0; i < n_places && start + places[i] < pixels; i++)
            out[count++] = samples[start + places[i]];
    }
    return count;
}
