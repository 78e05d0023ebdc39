/* A stream's histogram, and those of 8 to 16 consecutive stretches of it. */
#pragma once

#include "analysis/core/histogram.h"

#define AFE_SUB_RECORDS 16

/* The stream's counts at both ends of a stretch, modulo 2^32. */
typedef struct {
    guint64 samples;
    const guint32 *before;
    const guint32 *after;
} AfeSubRecord;

typedef struct {
    AfeHistogram *all;
    guint32 *memory;
    guint32 *marks[AFE_SUB_RECORDS + 1]; /* the counts after 0, 1, … stretches */
    guint n_full;
    guint64 length;
    guint64 filled; /* of the next stretch */
} AfeSubRecords;

void afe_sub_records_init(AfeSubRecords *records, guint bits);
void afe_sub_records_clear(AfeSubRecords *records);
void afe_sub_records_add(AfeSubRecords *records, const guint16 *samples, gsize count);

/* Writes the stretches, which hold until more samples come, and returns their number. Only the last
 * may be shorter than the others. */
guint afe_sub_records_list(AfeSubRecords *records, AfeSubRecord list[AFE_SUB_RECORDS]);

static inline double afe_sub_record_count(const AfeSubRecord *sub, guint code)
{
    return sub->after[code] - sub->before[code];
}

/* Of the codes from `first` up to `end`, once the bits of `swapped` are put back. */
double afe_sub_record_sum(const AfeSubRecord *sub, guint first, guint end, guint swapped);

/* For each code below `end`, its greatest count in any of the stretches. */
guint32 *afe_sub_records_peaks(const AfeSubRecord *list, guint count, guint end);
