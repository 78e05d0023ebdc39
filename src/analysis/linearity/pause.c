/* Finds a stimulus that stood still for a while. Its code then gets an excess of samples in one
 * sub-record, where a wide code gets its share in all of them. */
#include "analysis/linearity/evidence.h"

#define MIN_SUB_RECORDS 8
#define MIN_FALSE_DNL_LSB 0.1
#define OUTLIER_FACTOR 10
/* With a greater unevenness, the stimulus is too slow to meet each code in several sub-records. */
#define MAX_TYPICAL 0.3
#define TYPICAL_CODES 512

typedef struct {
    double excess_lsb; /* the DNL that the fullest sub-record adds to what the others give */
    double unevenness; /* the same against the width that the others give, if that is over 1 LSB */
} Excess;

static Excess excess_of(const AfeEvidence *evidence, const guint64 *counts, guint code)
{
    double hits = afe_transfer_hits_in(evidence->transfer, code), most = 0;
    for (guint i = 0; i < evidence->n_sub_records; i++) {
        const AfeSubRecord *sub = &evidence->sub_records[i];
        double own = afe_sub_record_count(sub, code), samples = (double)sub->samples;
        double rate = ((double)counts[code] - own) / (evidence->transfer->samples - samples);
        most = MAX(most, (own - rate * samples) / hits);
    }
    return (Excess){most, most / MAX((double)counts[code] / hits - most, 1)};
}

/* Not the median: a coarse generator stands still on many codes, and is another fault. */
static double typical_unevenness(const AfeEvidence *evidence, const guint64 *counts)
{
    const AfeTransitions *transfer = evidence->transfer;
    double all[TYPICAL_CODES];
    gsize count = 0;
    guint step = ((transfer->high - transfer->low) / TYPICAL_CODES + 1) | 1;
    for (guint code = transfer->low + 1; code < transfer->high; code += step)
        all[count++] = excess_of(evidence, counts, code).unevenness;
    return afe_quantile(all, count, 0.9);
}

int afe_pause_find(const AfeEvidence *evidence, const guint64 *counts)
{
    const AfeTransitions *transfer = evidence->transfer;
    if (evidence->n_sub_records < MIN_SUB_RECORDS)
        return -1;
    double typical = typical_unevenness(evidence, counts);
    if (typical >= MAX_TYPICAL)
        return -1;

    /* An outlier makes its code this much fuller than the other sub-records do. */
    double fewest_hits = afe_transfer_fewest_hits(transfer), worst = OUTLIER_FACTOR * typical;
    double least = MAX(MIN_FALSE_DNL_LSB, worst) * fewest_hits;
    g_autofree guint32 *peaks =
        afe_sub_records_peaks(evidence->sub_records, evidence->n_sub_records, transfer->high);
    const AfeSubRecord *last = &evidence->sub_records[evidence->n_sub_records - 1];
    double share = (double)evidence->sub_records[0].samples / transfer->samples;
    int at = -1;
    for (guint code = transfer->low + 1; code < transfer->high; code++) {
        /* All but the last are equally long, so most codes are cleared by their fullest one. */
        if (peaks[code] - share * (double)(gint64)counts[code] < least * (1 - share) &&
            afe_sub_record_count(last, code) <
                least + (double)last->samples / transfer->samples * ((double)counts[code] - least))
            continue;
        Excess excess = excess_of(evidence, counts, code);
        if (excess.excess_lsb > MIN_FALSE_DNL_LSB && excess.unevenness > worst) {
            worst = excess.unevenness;
            at = (int)code;
        }
    }
    return at;
}
