/* Sends a log's runs and waivers to a PostgreSQL database that many stations share.
 *
 * A `url` is a libpq connection string or URI. It may hold a password, so it is never shown. */
#pragma once

#include "store/store.h"

/* Checks `url` without connecting. Gives it without its secrets, to be shown or saved. */
char *afe_push_check_url(const char *url, GError **error);

typedef struct {
    guint added;
    guint known;   /* runs that the server had already */
    guint waivers; /* added */
} AfePushCounts;

/* Sends all that the server lacks, but curves, registers and files. A push that is cut short
 * leaves whole runs, and the next adds the rest. Damaged runs stay behind, and are an error once
 * the others are sent. */
gboolean afe_store_push(AfeStore *store, const char *url, AfePushCounts *counts,
                        GCancellable *cancellable, GError **error);
