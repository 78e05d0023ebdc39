/* What a production line asks the log before and after a part. Calls block, as those of store.h do.
 * Each `run` gives the chip, lot, serial number, station, plan and revision that are meant. */
#pragma once

#include "store/store.h"

/* Fails with AFE_ERROR_INPUT when the part has used up the run's `attempt_limit`. */
gboolean afe_store_check_retest(AfeStore *store, const AfeRun *run, GError **error);

/* `revision` gets that of the lot's last attempt under this plan if it is another, or else NULL. */
gboolean afe_store_other_revision(AfeStore *store, const AfeRun *run, char **revision,
                                  GError **error);

/* How many parts in a row this station has failed into the bin of `run`, which is in the log. */
gboolean afe_store_count_streak(AfeStore *store, const AfeRun *run, guint *parts, GError **error);

/* Adds a text to `warnings` if the part stands as passed, and one of nearly its name as failed. */
gboolean afe_store_warn_of_lookalike(AfeStore *store, const AfeRun *run, GPtrArray *warnings,
                                     GError **error);

/* These two give a run's id, or 0 for none. The reference part's stored run is that with `uuid`,
 * or for NULL its first pass of the plan. */
gboolean afe_store_find_stored_reference(AfeStore *store, const AfeRun *run, const char *serial,
                                         const char *uuid, gint64 *id, GError **error);
/* Its last run on this station. */
gboolean afe_store_find_last_reference(AfeStore *store, const AfeRun *run, const char *serial,
                                       gint64 *id, GError **error);
