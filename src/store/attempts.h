/* Private to the store: the attempts that a filter picks, grouped into parts. */
#pragma once

#include "store/sql.h"
#include "store/standing.h"

typedef struct {
    GArray *list;             /* AfeAttempt, in the order of testing; all real or all simulated */
    guint simulated_left_out; /* parts */
    GStringChunk *strings;
} AfeAttempts;

/* Within a transaction. */
void afe_attempts_read(AfeAttempts *attempts, AfeStore *store, const AfeFilter *filter);
void afe_attempts_clear(AfeAttempts *attempts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeAttempts, afe_attempts_clear)

/* Within a transaction: checks the attempts and their measurements against their checksums. That
 * takes ten times as long as summing them up, so with very many it is left to `runs check`. */
void afe_attempts_verify(const AfeAttempts *attempts, AfeStore *store);

AfeYield afe_attempts_count(const AfeAttempts *attempts);

/* Within a transaction: the AfePartStanding of each part, and that of the part with this first
 * attempt. */
GPtrArray *afe_attempts_list_parts(const AfeAttempts *attempts, AfeStore *store);
AfePartStanding *afe_attempts_describe_part(AfeStore *store, const AfeAttempt *first);

/* Within a transaction, adds to `warnings` (char): orders by clock, mixed revisions, names that
 * look alike, and simulated parts left out. */
void afe_attempts_warn(const AfeAttempts *attempts, AfeStore *store, GPtrArray *warnings);

/* Adds the name at `index` to a list for a message, which ends in “…” after a few. */
void afe_attempts_add_name(GString *list, guint index, const char *name);

/* Within a transaction: all attempts of a run's part, which may be none. */
void afe_attempts_read_part(AfeAttempts *attempts, AfeStore *store, const AfeRun *run);
/* Within a transaction: sets the `part` of an attempt that is in the log. */
void afe_attempts_set_part(AfeStore *store, AfeRun *run);
