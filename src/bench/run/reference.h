/* A plan's reference part, which shows whether the station still measures as it did. */
#pragma once

#include "bench/plan/plan.h"
#include "store/store.h"

/* Before a test. Flags a run of the reference part. Any other part is an AFE_ERROR_INPUT unless the
 * reference has passed on this station, under this revision and recently enough. */
gboolean afe_reference_admit(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error);

/* Before a reference run is logged: fails each value that has moved from the stored run. */
gboolean afe_reference_judge(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error);
