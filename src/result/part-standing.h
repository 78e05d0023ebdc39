/* Where a part stands after all its attempts and waivers. store/standing.c has the rule. */
#pragma once

#include "result/verdict.h"

typedef struct {
    char *log_path; /* where to ask again, since a later run may change it */
    char *serial;
    char *lot;
    char *chip;
    gboolean simulated;
    AfeVerdict verdict; /* its standing: a pass for a waived part */
    char *reason;       /* translated, with no full stop; never NULL */
    guint attempts;
    AfeVerdict first_verdict;
    gboolean waived;   /* it passes only by a waiver */
    gboolean by_clock; /* only the stations' clocks say in which order its verdicts came */
    gint64
        last_miss_us; /* the `sequence_us` of its last attempt that did not pass, or G_MININT64 */

    /* Of the attempt that decides. */
    gint64 run_id;
    gint64 started_us;
    char *station;
    char *plan;
    char *revision;
    guint bin; /* 0 where the attempt's own verdict is not the standing */
    char *bin_name;
    gboolean marginal;
} AfePartStanding;

/* It is an atomic reference-counted box, and never changes. */
AfePartStanding *afe_part_standing_ref(AfePartStanding *part);
void afe_part_standing_unref(AfePartStanding *part);

/* A plan's revision: the start of its text's SHA-256. NULL for NULL. */
char *afe_revision_of(const char *text);
/* "production (revision 1a2b3c4d)"; either may be NULL. */
char *afe_revision_label(const char *plan, const char *revision);
