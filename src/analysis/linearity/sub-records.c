#include "analysis/linearity/sub-records.h"

#include "analysis/linearity/roughness.h"

#include <string.h>
#include <sys/mman.h>

#define MIN_LENGTH 16
#define HUGE_PAGE (2U << 20)
/* Loops of this fixed length become vector code, even at -O2. */
#define LANES 16

/* At 16 bits, faulting in small pages would take a fifth as long as counting 16 Mi samples. */
static guint32 *allocate_marks(gsize count)
{
    gsize size = count * sizeof(guint32);
    gboolean huge = size >= HUGE_PAGE;
    guint32 *memory = g_aligned_alloc(1, size, huge ? HUGE_PAGE : 64);
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memory;
}

void afe_sub_records_init(AfeSubRecords *records, guint bits)
{
    gsize codes = 1U << bits;
    /* Eight shorter stretches would hold too few samples for any figure. */
    *records = (AfeSubRecords){
        .all = afe_histogram_new(bits),
        .memory = allocate_marks((AFE_SUB_RECORDS + 1) * codes),
        .length = MAX(codes / 2, MIN_LENGTH),
    };
    for (gsize i = 0; i <= AFE_SUB_RECORDS; i++)
        records->marks[i] = records->memory + i * codes;
    memset(records->marks[0], 0, codes * sizeof(guint32));
}

void afe_sub_records_clear(AfeSubRecords *records)
{
    afe_histogram_free(records->all);
    g_aligned_free(records->memory);
}

static void join_in_pairs(AfeSubRecords *records)
{
    records->n_full /= 2;
    records->length *= 2;
    for (gsize i = 1; i <= records->n_full; i++) {
        guint32 *spare = records->marks[i];
        records->marks[i] = records->marks[2 * i];
        records->marks[2 * i] = spare;
    }
}

void afe_sub_records_add(AfeSubRecords *records, const guint16 *samples, gsize count)
{
    for (gsize done = 0, take; done < count; done += take) {
        take = MIN(count - done, records->length - records->filled);
        afe_histogram_add(records->all, samples + done, take);
        records->filled += take;
        if (records->filled < records->length)
            continue;
        records->filled = 0;
        afe_histogram_snapshot(records->all, records->marks[++records->n_full]);
        if (records->n_full == AFE_SUB_RECORDS)
            join_in_pairs(records);
    }
}

guint afe_sub_records_list(AfeSubRecords *records, AfeSubRecord list[AFE_SUB_RECORDS])
{
    guint count = records->n_full + (records->filled > 0);
    if (records->filled > 0)
        afe_histogram_snapshot(records->all, records->marks[count]);
    for (guint i = 0; i < count; i++) {
        list[i] = (AfeSubRecord){i < records->n_full ? records->length : records->filled,
                                 records->marks[i], records->marks[i + 1]};
    }
    return count;
}

double afe_sub_record_sum(const AfeSubRecord *sub, guint first, guint end, guint swapped)
{
    guint32 sum = 0;
    gsize code = first;
    for (; !swapped && code + LANES <= end; code += LANES) {
        for (gsize lane = 0; lane < LANES; lane++)
            sum += sub->after[code + lane] - sub->before[code + lane];
    }
    for (; code < end; code++) {
        guint output = afe_swap_bits((guint)code, swapped);
        sum += sub->after[output] - sub->before[output];
    }
    return sum;
}

static void raise_peaks(guint32 *restrict peaks, const guint32 *restrict before,
                        const guint32 *restrict after, gsize end)
{
    gsize code = 0;
    for (; code + LANES <= end; code += LANES) {
        for (gsize lane = 0; lane < LANES; lane++)
            peaks[code + lane] = MAX(peaks[code + lane], after[code + lane] - before[code + lane]);
    }
    for (; code < end; code++)
        peaks[code] = MAX(peaks[code], after[code] - before[code]);
}

guint32 *afe_sub_records_peaks(const AfeSubRecord *list, guint count, guint end)
{
    guint32 *peaks = g_new0(guint32, end);
    for (guint i = 0; i < count; i++)
        raise_peaks(peaks, list[i].before, list[i].after, end);
    return peaks;
}
