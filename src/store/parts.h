/* The parts in the log, and their standing. Calls block, as those of store.h do. */
#pragma once

#include "store/store.h"

/* AfePartStanding, in the order of their first attempts: the parts that afe_store_yield() counts.
 * None is no error. `warnings` (char) gets what makes a standing doubtful, and may be NULL. */
GPtrArray *afe_store_parts(AfeStore *store, const AfeFilter *filter, GPtrArray *warnings,
                           GError **error);
