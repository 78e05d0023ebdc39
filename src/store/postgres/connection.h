/* Private to the push: a connection that never waits for long, and can be cancelled.
 *
 * As in the local log, the first fault is kept, and all later statements do nothing. */
#pragma once

#include "store/postgres/library.h"

#include <gio/gio.h>

typedef struct {
    const AfeLibpq *pq;
    PGconn *handle;
    PGresult *result; /* of the last statement */
    GCancellable *cancellable;
    GError *fault;
} AfeServer;

void afe_server_connect(AfeServer *server, const char *url, GCancellable *cancellable);
void afe_server_clear(AfeServer *server);

/* Runs `sql` as one transaction, so that a station that falls silent holds no lock. With a
 * `parameter` for $1 it is one statement. Gives the number of rows returned or changed. */
guint afe_server_run(AfeServer *server, const char *sql, const char *parameter);

/* The first column of a row that the last statement returned. */
gint64 afe_server_number(const AfeServer *server, guint row);
