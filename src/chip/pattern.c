#include "chip/pattern.h"

#include <math.h>
#include <string.h>

guint afe_pattern_channels(const AfePattern *pattern)
{
    guint mask = 0;
    for (guint line = 0; line < pattern->n_lines; line++) {
        for (guint i = 0; i < pattern->n_pixels[line]; i++)
            mask |= 1U << pattern->channel[line][i];
    }
    return mask;
}

void afe_pattern_merge_lines(AfePattern *pattern)
{
    for (guint line = 1; line < pattern->n_lines; line++)
        if (pattern->n_pixels[line] != pattern->n_pixels[0] ||
            memcmp(pattern->channel[line], pattern->channel[0], pattern->n_pixels[0]) != 0)
            return;
    pattern->n_lines = 1;
}

static guint shortest_period(const guint8 *channels, guint length)
{
    guint period = 1;
    while (length % period != 0 || memcmp(channels, channels + period, length - period) != 0)
        period++;
    return period;
}

void afe_pattern_shorten(AfePattern *pattern)
{
    for (guint line = 0; line < pattern->n_lines; line++)
        pattern->n_pixels[line] = shortest_period(pattern->channel[line], pattern->n_pixels[line]);
    afe_pattern_merge_lines(pattern);
}

gsize afe_pattern_count(const AfePattern *pattern, gsize line, guint channel, gsize pixels)
{
    guint period = pattern->n_pixels[line % pattern->n_lines];
    gsize count = 0;
    for (guint i = 0; i < period; i++)
        count += afe_pattern_channel(pattern, line, i) == channel
                     ? (pixels + period - 1 - i) / period
                     : 0;
    return count;
}

guint afe_pattern_spacing(const AfePattern *pattern, guint channel)
{
    guint spacing = 0;
    for (guint line = 0; line < pattern->n_lines; line++) {
        guint period = pattern->n_pixels[line];
        for (guint i = 0; i < period; i++) {
            if (pattern->channel[line][i] != channel)
                continue;
            guint distance = 1;
            while (pattern->channel[line][(i + distance) % period] != channel)
                distance++;
            if (spacing && spacing != distance)
                return 0;
            spacing = distance;
        }
    }
    return spacing;
}

double afe_pattern_rate_hz(const AfePattern *pattern, guint channel, double rate_hz)
{
    guint spacing = afe_pattern_spacing(pattern, channel);
    return spacing ? rate_hz / spacing : NAN;
}

gsize afe_pattern_extract(const AfePattern *pattern, gsize line, guint channel, gsize first,
                          const guint16 *samples, gsize count, guint16 *out)
{
    gsize row = line % pattern->n_lines;
    guint period = pattern->n_pixels[row];
    guint places[AFE_MAX_PATTERN_PIXELS];
    guint n_places = 0;
    for (guint p = 0; p < period; p++) {
        if (pattern->channel[row][(first + p) % period] == channel)
            places[n_places++] = p;
    }
    if (n_places == 0 || count == 0)
        return 0;
    if (n_places == period) {
        memmove(out, samples, count * sizeof *out);
        return count;
    }

    gsize found = 0;
    if (n_places == 1) {
        for (gsize p = places[0]; p < count; p += period)
            out[found++] = samples[p];
        return found;
    }
    for (gsize start = 0; start < count; start += period) {
        for (guint i = 0; i < n_places && start + places[i] < count; i++)
            out[found++] = samples[start + places[i]];
    }
    return found;
}
