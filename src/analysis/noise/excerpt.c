#include "analysis/noise/excerpt.h"

#include <string.h>

#define STRETCH 32768
#define STRETCHES 16

void afe_excerpt_init(AfeExcerpt *excerpt, gsize pixels)
{
    gsize stretch = pixels ? MAX(STRETCH / pixels, 1) * pixels : STRETCH;
    *excerpt = (AfeExcerpt){
        .samples = g_array_new(FALSE, FALSE, sizeof(guint16)),
        .stretch = stretch,
        .most = stretch > (gsize)4 * STRETCH ? STRETCHES / 4 : STRETCHES,
        .stride = 1,
    };
}

void afe_excerpt_clear(AfeExcerpt *excerpt)
{
    g_clear_pointer(&excerpt->samples, g_array_unref);
}

static void thin(AfeExcerpt *excerpt)
{
    guint16 *samples = (guint16 *)excerpt->samples->data;
    gsize stretch = excerpt->stretch;
    for (gsize i = 1; i < excerpt->most / 2; i++)
        memcpy(samples + i * stretch, samples + 2 * i * stretch, stretch * sizeof *samples);
    g_array_set_size(excerpt->samples, (guint)(excerpt->most / 2 * stretch));
    excerpt->stride *= 2;
}

void afe_excerpt_add(AfeExcerpt *excerpt, const guint16 *samples, gsize count)
{
    while (count > 0) {
        guint64 index = excerpt->seen / excerpt->stretch;
        if (index == excerpt->most * excerpt->stride)
            thin(excerpt);
        gsize take = MIN(count, excerpt->stretch - excerpt->seen % excerpt->stretch);
        if (index % excerpt->stride == 0)
            g_array_append_vals(excerpt->samples, samples, (guint)take);
        excerpt->seen += take;
        samples += take;
        count -= take;
    }
}

guint64 afe_excerpt_position(const AfeExcerpt *excerpt, gsize index)
{
    return index / excerpt->stretch * excerpt->stretch * excerpt->stride + index % excerpt->stretch;
}
