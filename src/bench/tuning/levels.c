#include "bench/tuning/levels.h"

#include <math.h>

static AfeLevel measure(const AfeCapture *capture, guint channel, gsize first_pixel,
                        gsize end_pixel)
{
    guint top_code = (1u << capture->chip->bits) - 1;
    double count = 0, sum = 0, squares = 0, low = 0, high = 0;
    g_autofree guint16 *samples = g_new(guint16, capture->pixels);
    for (gsize line = AFE_LEVELS_SETTLING_LINES; line < capture->lines; line++) {
        gsize found = afe_pattern_extract(&capture->pattern, line, channel, first_pixel,
                                          capture->samples + line * capture->pixels + first_pixel,
                                          end_pixel - first_pixel, samples);
        for (gsize pixel = 0; pixel < found; pixel++) {
            count++;
            sum += samples[pixel];
            squares += (double)samples[pixel] * samples[pixel];
            low += samples[pixel] == 0;
            high += samples[pixel] == top_code;
        }
    }
    if (count == 0)
        return (AfeLevel){.code = NAN};
    double mean = sum / count;
    return (AfeLevel){mean, sqrt(fmax(squares / count - mean * mean, 0)), low / count,
                      high / count};
}

AfeLineLevels afe_line_levels_measure(const AfeCapture *capture, guint channel)
{
    const AfePixelMap *map = &capture->readout.map;
    return (AfeLineLevels){
        .shielded = measure(capture, channel, map->black.first, map->black.end),
        .active = measure(capture, channel, map->active.first, map->active.end),
    };
}
