#include "analysis/linearity/whole-cycles.h"

#include <string.h>

#define FIRST_BLOCK_SAMPLES 2048
/* A stream's first samples are often wild, and could pass for the start of a cycle. */
#define SETTLING 256

/* A cycle starts where the signal reaches the upper threshold, having been under the lower. */
struct AfeWholeCycles {
    guint bits;
    guint zone_bits;
    guint lower;
    guint upper;

    guint64 seen;
    gboolean has_ended_record;
    gboolean armed;
    guint starts;         /* of cycles in this record, counted up to 2 */
    AfeZoneTally lead;    /* the record's samples before its first cycle */
    AfeZoneTally pending; /* those since the last start */
    AfeZoneTally whole;
    double untrimmed;

    guint64 block_samples;
    guint n_marks;
    AfeZoneTally marks[AFE_TALLY_BLOCKS]; /* `whole` at the end of each block */
};

AfeWholeCycles *afe_whole_cycles_new(guint bits)
{
    AfeWholeCycles *cycles = g_malloc(sizeof *cycles);
    memset(cycles, 0, offsetof(AfeWholeCycles, marks));
    cycles->bits = bits;
    while (1U << (bits - cycles->zone_bits) > AFE_TALLY_ZONES)
        cycles->zone_bits++;
    cycles->lower = (1U << bits) / 4;
    cycles->upper = (1U << bits) / 2;
    cycles->block_samples = FIRST_BLOCK_SAMPLES;
    return cycles;
}

static void tally(AfeWholeCycles *cycles, const guint16 *samples, gsize count)
{
    guint top = (1U << cycles->bits) - 1, shift = cycles->zone_bits, mask = (1U << shift) - 1;
    for (gsize i = 0; i < count; i++) {
        guint code = MIN(samples[i], top);
        cycles->pending.zones[code >> shift].count++;
        cycles->pending.zones[code >> shift].places += code & mask;
    }
    cycles->pending.samples += (double)count;
}

static void add_tally(AfeZoneTally *sum, const AfeZoneTally *part)
{
    sum->samples += part->samples;
    for (guint zone = 0; zone < AFE_TALLY_ZONES; zone++) {
        sum->zones[zone].count += part->zones[zone].count;
        sum->zones[zone].places += part->zones[zone].places;
    }
}

static void move_tally(AfeZoneTally *sum, AfeZoneTally *part)
{
    if (sum)
        add_tally(sum, part);
    memset(part, 0, sizeof *part);
}

static void keep_pending(AfeWholeCycles *cycles)
{
    move_tally(&cycles->whole, &cycles->pending);
    double marked = cycles->n_marks ? cycles->marks[cycles->n_marks - 1].samples : 0;
    if (cycles->whole.samples - marked < 0.75 * (double)cycles->block_samples)
        return;
    cycles->marks[cycles->n_marks++] = cycles->whole;
    if (cycles->n_marks < AFE_TALLY_BLOCKS)
        return;
    cycles->n_marks = AFE_TALLY_BLOCKS / 2;
    for (guint i = 0; i < cycles->n_marks; i++)
        cycles->marks[i] = cycles->marks[2 * i + 1];
    cycles->block_samples = (guint64)cycles->whole.samples / (AFE_TALLY_BLOCKS / 2);
}

/* These two return `count` if no cycle starts. */
static gsize first_start(const AfeWholeCycles *cycles, const guint16 *samples, gsize count)
{
    gsize i = 0;
    while (i < count && !cycles->armed && samples[i] >= cycles->lower)
        i++;
    while (i < count && samples[i] < cycles->upper)
        i++;
    return i;
}

static gsize last_start(const AfeWholeCycles *cycles, const guint16 *samples, gsize count)
{
    gsize i = count;
    while (i > 0 && samples[i - 1] < cycles->upper)
        i--;
    while (i > 0 && samples[i - 1] >= cycles->lower)
        i--;
    i -= i > 0;
    return i + first_start(cycles, samples + i, count - i);
}

static void add_piece(AfeWholeCycles *cycles, const guint16 *samples, gsize count)
{
    while (count > 0) {
        gsize start = (cycles->starts ? last_start : first_start)(cycles, samples, count);
        tally(cycles, samples, start);
        if (start == count)
            break;
        if (cycles->starts)
            keep_pending(cycles);
        else
            move_tally(&cycles->lead, &cycles->pending);
        cycles->starts = MIN(cycles->starts + 1, 2);
        cycles->armed = FALSE;
        samples += start;
        count -= start;
    }
    for (gsize i = count; i > 0 && !cycles->armed && samples[i - 1] < cycles->upper; i--)
        cycles->armed = samples[i - 1] < cycles->lower;
}

void afe_whole_cycles_add(AfeWholeCycles *cycles, const guint16 *samples, gsize count)
{
    gsize done = cycles->seen < SETTLING ? MIN(count, SETTLING - cycles->seen) : 0;
    cycles->seen += count;
    tally(cycles, samples, done);
    for (gsize take; done < count; done += take) {
        take = MIN(count - done, cycles->block_samples);
        add_piece(cycles, samples + done, take);
    }
}

void afe_whole_cycles_next_record(AfeWholeCycles *cycles)
{
    if (cycles->starts < 2) {
        move_tally(&cycles->pending, &cycles->lead);
        cycles->untrimmed += cycles->pending.samples;
        keep_pending(cycles);
    }
    move_tally(NULL, &cycles->lead);
    move_tally(NULL, &cycles->pending);
    cycles->has_ended_record = TRUE;
    cycles->starts = 0;
    cycles->armed = FALSE;
}

void afe_whole_cycles_add_counts(AfeWholeCycles *cycles, const guint64 *counts)
{
    guint shift = cycles->zone_bits, mask = (1U << shift) - 1;
    for (guint code = 0; code < 1U << cycles->bits; code++) {
        cycles->whole.samples += (double)counts[code];
        cycles->whole.zones[code >> shift].count += counts[code];
        cycles->whole.zones[code >> shift].places += counts[code] * (code & mask);
    }
}

gboolean afe_whole_cycles_trim_one_record(const AfeWholeCycles *cycles)
{
    return cycles->starts == 2 && !cycles->has_ended_record;
}

static void accumulate(AfeZoneCounts *counts, guint row, const AfeZoneTally *tally, double sign)
{
    double below = 0;
    counts->samples[row] += sign * tally->samples;
    for (guint zone = 0; zone < counts->zones; zone++) {
        below += (double)tally->zones[zone].count;
        counts->below[row][zone] +=
            sign * (below - (double)tally->zones[zone].places / counts->zone_codes);
    }
}

AfeZoneCounts *afe_whole_cycles_count(const AfeWholeCycles *cycles)
{
    g_autofree AfeZoneTally *all = g_memdup2(&cycles->whole, sizeof *all);
    if (cycles->starts < 2) {
        add_tally(all, &cycles->lead);
        add_tally(all, &cycles->pending);
    }
    AfeZoneCounts *counts = g_new0(AfeZoneCounts, 1);
    counts->zones = 1U << (cycles->bits - cycles->zone_bits);
    counts->zone_codes = 1U << cycles->zone_bits;
    counts->untrimmed = cycles->untrimmed + all->samples - cycles->whole.samples > all->samples / 2;
    accumulate(counts, 0, all, 1);

    /* The last block takes what is left. */
    counts->blocks = cycles->n_marks;
    for (guint block = 0; block < counts->blocks; block++) {
        accumulate(counts, block + 1, block + 1 < counts->blocks ? &cycles->marks[block] : all, 1);
        if (block > 0)
            accumulate(counts, block + 1, &cycles->marks[block - 1], -1);
    }
    return counts;
}
