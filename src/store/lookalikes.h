/* Private to the store: parts whose names differ only in letter case, spaces or an omitted lot.
 *
 * Caps Lock or a stray space makes a second part of one. They are not joined, since a pass of one
 * part would then settle the failure of another wherever letter case does tell them apart. */
#pragma once

#include "store/attempts.h"

/* Each adds at most one text to `warnings`. This names the lookalikes within a lot. */
void afe_lookalikes_warn(const AfeAttempts *attempts, GPtrArray *warnings);

/* Within a transaction: names the passed parts with a failed lookalike anywhere in the log. */
void afe_lookalikes_warn_of_failures(const AfeAttempts *attempts, AfeStore *store,
                                     GPtrArray *warnings);
