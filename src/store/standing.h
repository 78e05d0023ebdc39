/* Private to the store: the one rule for a part's standing. */
#pragma once

#include "result/verdict.h"

/* How far a retest's clock and supply may differ, as a share, and its temperature. */
#define AFE_STANDING_TOLERANCE 0.02
#define AFE_STANDING_TOLERANCE_C 10
#define AFE_STANDING_ROOM_C 25 /* for a run that notes no temperature */

/* Equal strings are one pointer, and belong to the AfeAttempts. */
typedef struct AfeAttempt AfeAttempt;
struct AfeAttempt {
    gint64 id;
    gint64 started_us;
    gint64 sequence_us;
    const char *chip;
    const char *lot;
    const char *serial;
    const char *plan;
    const char *revision;
    const char *station;
    const char *operator_name;
    const char *bin_name;
    const char *waived_by; /* NULL without a waiver */
    const char *waived_for;
    gint64 chip_file; /* its row of `texts`, or 0 */
    double clock_hz;  /* each of these three is NAN if it is not known */
    double supply_v;
    double temperature_c;
    guint bin;
    guint number;        /* among the attempts that its own log had of the part */
    guint attempt_limit; /* its plan's, or 0 */
    AfeVerdict verdict;
    gboolean failed; /* also if it was broken off after a measurement had failed */
    gboolean simulated;
    gboolean marginal;
    gboolean picked; /* its part's first attempt matches the filter */
    gboolean first;
    gboolean last;
    AfeAttempt *next; /* of the same part */

    /* What afe_standing_decide() works out. */
    gboolean open;       /* it did not pass, and neither a pass nor a waiver has settled it */
    gboolean over_limit; /* a pass that came too late to settle anything */
    gboolean decides;    /* one attempt of each part: its figures are the part's */
    /* The part's, and alike in all its attempts. */
    AfeVerdict standing;
    const AfeAttempt *waived; /* the last attempt that only a waiver settles, or NULL */
    gboolean by_clock;
};

/* Takes a part's first attempt. */
void afe_standing_decide(AfeAttempt *first);

/* Whether two AfeAttempt are of one revision of one plan. */
gboolean afe_standing_same_revision(gconstpointer a, gconstpointer b);

/* Whether `later` had the chip file, clock, supply and temperature that `attempt` had. */
gboolean afe_standing_same_conditions(const AfeAttempt *later, const AfeAttempt *attempt);

/* How many of the attempts from `first` up to `end`, which may be NULL, count against the retest
 * limit of a plan's revision. */
guint afe_standing_count_misses(const AfeAttempt *first, const AfeAttempt *end, const char *plan,
                                const char *revision);
