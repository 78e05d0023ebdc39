/* The parts in the log, and their standing. Calls block, as those of store.h do. */
#pragma once

#include "store/store.h"

/* AfePartStanding, in the order of their first attempts: the parts that afe_store_yield() counts.
 * None is an AFE_ERROR_INPUT. Of these, the filter's verdicts then pick by standing.
 * `warnings` (char) gets what makes a standing doubtful, and may be NULL. */
GPtrArray *afe_store_parts(AfeStore *store, const AfeFilter *filter, GPtrArray *warnings,
                           GError **error);

/* Logs a waiver for a run that stands against its part, and for the earlier ones of that revision
 * that do. Returns the run's head, with the part's new standing. */
AfeRun *afe_store_waive(AfeStore *store, gint64 id, const char *name, const char *reason,
                        GError **error);
