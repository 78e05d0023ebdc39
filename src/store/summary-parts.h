/* Private to the store: the parts and the stations of a lot's summary. */
#pragma once

#include "store/attempts.h"

/* Within a transaction: fills in the lot's attempts, station yields and lists of parts from
 * `attempts` (AfeAttempt). */
void afe_summary_add_parts(AfeLot *lot, AfeStore *store, const GArray *attempts);
