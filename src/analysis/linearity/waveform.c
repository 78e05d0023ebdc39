#include "analysis/linearity/waveform.h"

#include <string.h>

/* Enough to show a repeat after 65,536 samples, the usual length of a coherent record. */
#define HEAD_SAMPLES (65536 + 8192)
#define HEAD_SAMPLES_A_CODE 8
/* An odd factor, so that the overview does not keep to one phase of a tone at fs / 2^n. */
#define THINNING 3
#define OVERVIEW_SAMPLES ((gsize)THINNING * 16384)

/* One block holds the head, and then the overview at each of its stages. */
void afe_waveform_init(AfeWaveform *waveform, guint bits)
{
    gsize head = MAX(HEAD_SAMPLES, HEAD_SAMPLES_A_CODE << bits), overview = OVERVIEW_SAMPLES;
    guint16 *memory = g_new(guint16, head + (AFE_WAVEFORM_STAGES + 1) * overview);
    *waveform = (AfeWaveform){
        .bits = bits,
        .high = (1U << bits) - 1,
        .head = {memory, 0, head, 1},
        .overview = {memory + head, 0, overview, 1},
    };
}

static void drop_stages(AfeWaveform *waveform)
{
    waveform->n_stages = 0;
    waveform->overview.samples = waveform->head.samples + waveform->head.capacity;
}

void afe_waveform_clear(AfeWaveform *waveform)
{
    g_free(waveform->head.samples);
}

void afe_waveform_restart(AfeWaveform *waveform)
{
    drop_stages(waveform);
    waveform->samples = 0;
    waveform->head.count = waveform->overview.count = 0;
    waveform->overview.stride = 1;
}

static void copy_view(AfeThinnedSamples *view, const AfeThinnedSamples *from)
{
    memcpy(view->samples, from->samples, from->count * sizeof(guint16));
    view->count = from->count;
    view->stride = from->stride;
}

void afe_waveform_copy(AfeWaveform *waveform, const AfeWaveform *from)
{
    drop_stages(waveform);
    copy_view(&waveform->head, &from->head);
    copy_view(&waveform->overview, &from->overview);
    waveform->samples = from->samples;
    waveform->last = from->last;
}

static void pick(guint16 *out, const guint16 *samples, gsize count, gsize stride)
{
#pragma GCC unroll 8
    for (gsize i = 0; i < count; i++)
        out[i] = samples[i * stride];
}

static void thin(AfeWaveform *waveform)
{
    AfeThinnedSamples *view = &waveform->overview, full = *view;
    if (full.stride > 1 && waveform->n_stages < AFE_WAVEFORM_STAGES) {
        waveform->stages[waveform->n_stages++] = full;
        view->samples += view->capacity;
    }
    view->count /= THINNING;
    view->stride *= THINNING;
    pick(view->samples, full.samples, view->count, THINNING);
}

void afe_waveform_add(AfeWaveform *waveform, const guint16 *samples, gsize count)
{
    if (count == 0)
        return;
    AfeThinnedSamples *head = &waveform->head, *overview = &waveform->overview;
    gsize take = MIN(count, head->capacity - head->count);
    memcpy(head->samples + head->count, samples, take * sizeof(guint16));
    head->count += take;

    for (guint64 next; (next = overview->count * overview->stride - waveform->samples) < count;) {
        if (overview->count == overview->capacity)
            thin(waveform);
        take = MIN((count - next - 1) / overview->stride + 1, overview->capacity - overview->count);
        pick(overview->samples + overview->count, samples + next, take, overview->stride);
        overview->count += take;
    }
    waveform->samples += count;
    waveform->last = samples[count - 1];
}

static guint16 map_code(guint code, guint low, guint high, const AfeWaveform *to)
{
    guint above = CLAMP(code, low, high) - low;
    return (guint16)(to->low + (above * (to->high - to->low) + (high - low) / 2) / (high - low));
}

/* `low` to `high` become `first` to `last`. The copy has no room for more samples. */
static AfeWaveform map_codes(const AfeWaveform *from, guint low, guint high, guint first,
                             guint last)
{
    AfeWaveform to = *from;
    to.low = first;
    to.high = last;
    to.last = map_code(from->last, low, high, &to);
    AfeThinnedSamples *views[2 + AFE_WAVEFORM_STAGES] = {&to.head, &to.overview};
    gsize total = to.head.count + to.overview.count;
    for (guint i = 0; i < to.n_stages; i++)
        total += (views[2 + i] = &to.stages[i])->count;
    guint16 *memory = g_new(guint16, total + 1);
    for (guint i = 0; i < 2 + to.n_stages; i++) {
        for (gsize k = 0; k < views[i]->count; k++)
            memory[k] = map_code(views[i]->samples[k], low, high, &to);
        views[i]->samples = memory;
        memory += views[i]->count;
    }
    return to;
}

AfeWaveform afe_waveform_clip(const AfeWaveform *waveform, guint low, guint high)
{
    return map_codes(waveform, low, high, low, high);
}

AfeWaveform afe_waveform_stretch(const AfeWaveform *waveform, guint low, guint high)
{
    return map_codes(waveform, low, high, 0, (1U << waveform->bits) - 1);
}

guint16 *afe_thinned_without_spikes(const AfeThinnedSamples *view)
{
    const guint16 *x = view->samples;
    guint16 *smooth = g_memdup2(x, view->count * sizeof *x);
    for (gsize i = 1; i + 1 < view->count; i++) {
        guint16 low = MIN(x[i - 1], x[i + 1]), high = MAX(x[i - 1], x[i + 1]);
        smooth[i] = CLAMP(x[i], low, high);
    }
    return smooth;
}

double afe_waveform_change_share(const AfeWaveform *waveform)
{
    const guint16 *x = waveform->head.samples;
    guint low = waveform->high, high = 0;
    double pairs = 0, changes = 0;
    for (gsize i = 1; i < waveform->head.count; i++) {
        if (x[i] <= waveform->low || x[i] >= waveform->high)
            continue;
        pairs++;
        changes += x[i] != x[i - 1];
        low = MIN(low, x[i]);
        high = MAX(high, x[i]);
    }
    return high >= low + 4 ? changes / pairs : NAN;
}
