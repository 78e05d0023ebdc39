#include "analysis/linearity/waveform.h"

#include <string.h>

/* Enough to show a repeat after 65,536 samples, the usual length of a coherent record. */
#define HEAD_SAMPLES (65536 + 8192)
#define HEAD_SAMPLES_A_CODE 8
/* An odd factor, so that the overview does not keep to one phase of a tone at fs / 2^n. */
#define THINNING 3
#define OVERVIEW_SAMPLES (THINNING * 16384)

static AfeThinnedSamples view_new(gsize capacity)
{
    return (AfeThinnedSamples){g_new(guint16, capacity), 0, capacity, 1};
}

void afe_waveform_init(AfeWaveform *waveform, guint bits)
{
    *waveform = (AfeWaveform){
        .bits = bits,
        .head = view_new(MAX(HEAD_SAMPLES, HEAD_SAMPLES_A_CODE << bits)),
        .overview = view_new(OVERVIEW_SAMPLES),
    };
}

void afe_waveform_clear(AfeWaveform *waveform)
{
    g_free(waveform->head.samples);
    g_free(waveform->overview.samples);
}

void afe_waveform_restart(AfeWaveform *waveform)
{
    waveform->samples = 0;
    waveform->head.count = waveform->overview.count = 0;
    waveform->overview.stride = 1;
}

static void thin(AfeThinnedSamples *view)
{
    view->count /= THINNING;
    view->stride *= THINNING;
    for (gsize i = 0; i < view->count; i++)
        view->samples[i] = view->samples[i * THINNING];
}

void afe_waveform_add(AfeWaveform *waveform, const guint16 *samples, gsize count)
{
    if (count == 0)
        return;
    AfeThinnedSamples *head = &waveform->head, *overview = &waveform->overview;
    gsize take = MIN(count, head->capacity - head->count);
    memcpy(head->samples + head->count, samples, take * sizeof(guint16));
    head->count += take;

    for (guint64 i = overview->count * overview->stride - waveform->samples; i < count;
         i += overview->stride) {
        if (overview->count == overview->capacity)
            thin(overview);
        overview->samples[overview->count++] = samples[i];
    }
    waveform->samples += count;
    waveform->last = samples[count - 1];
}

double afe_waveform_change_share(const AfeWaveform *waveform)
{
    const guint16 *x = waveform->head.samples;
    guint top = (1U << waveform->bits) - 1, low = top, high = 0;
    double pairs = 0, changes = 0;
    for (gsize i = 1; i < waveform->head.count; i++) {
        if (x[i] == 0 || x[i] >= top)
            continue;
        pairs++;
        changes += x[i] != x[i - 1];
        low = MIN(low, x[i]);
        high = MAX(high, x[i]);
    }
    return high >= low + 4 ? changes / pairs : NAN;
}
