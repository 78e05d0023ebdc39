/* Private to the store: checksums of a run's rows, which show the damage that leaves a page's
 * structure whole. All within a transaction. */
#pragma once

#include "store/sql.h"

void afe_checksums_write(AfeStore *store, gint64 id);

/* Keeps the fault of damage unless these pieces are as they were written. A run from an older
 * version, or one that was edited through SQL, has no checksums, and passes. */
void afe_checksums_verify(AfeStore *store, gint64 id, AfeRunPieces pieces);
