/* Private to the store: copies a log of any version, row by row.
 *
 * SQLite's own backup either locks writers out until it is done, or starts again whenever one has
 * written; and it copies a damaged page as it is. */
#pragma once

#include "store/sql.h"

/* What a copy had to leave out. */
typedef struct {
    GArray *runs;       /* gint64: the ids of which nothing can be read, rising */
    GHashTable *pieces; /* by a run's id, the AfeRunPieces that the copy lacks */
    GPtrArray *tables;  /* char: other tables that lack rows */
} AfeLosses;

void afe_losses_init(AfeLosses *losses);
void afe_losses_clear(AfeLosses *losses);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeLosses, afe_losses_clear)

/* `to` is an empty database. Without `losses`, damage is an error. */
gboolean afe_sql_copy(AfeStore *from, AfeStore *to, AfeLosses *losses, GCancellable *cancellable,
                      GError **error);
