/* A question to the run log, answered on another thread. It has no widgets. */
#pragma once

#include "store/store.h"
#include "ui/widgets/background-work.h"

typedef enum {
    AFE_QUERY_WRITABLE = 1 << 0, /* create the log, and fail unless it can be written */
    AFE_QUERY_LIST = 1 << 1,     /* `runs` from `offset` and `limit`, and `count` */
    AFE_QUERY_CHOICES = 1 << 2,  /* `chips` and `lots` */
    AFE_QUERY_LOT = 1 << 3,
    AFE_QUERY_YIELD = 1 << 4,
    AFE_QUERY_RUNS = 1 << 5, /* `runs` from `ids`, with their curves */
    AFE_QUERY_GAUGES = 1 << 6,
    AFE_QUERY_STANDINGS =
        1 << 7, /* `standings` from `offset` and `limit`, `count` and `warnings` */
    AFE_QUERY_LIST_PARTS = 1 << 8, /* with AFE_QUERY_LIST: each run's `part` */
} AfeQueryParts;

/* Owns everything in it. */
typedef struct {
    AfeQueryParts parts;
    const char *db_path;
    AfeFilter filter;
    guint offset;
    guint limit;
    GArray *ids; /* gint64 */

    GPtrArray *runs;      /* AfeRun */
    GPtrArray *standings; /* AfePartStanding */
    GPtrArray *warnings;  /* char */
    guint count;
    GStrv chips;
    GStrv lots;
    AfeLot *lot;
    GPtrArray *gauges; /* AfeGauge: by station, by operator, or both */
    AfeYield yield;

    GStringChunk *strings;
} AfeLogQuery;

/* Copies the strings. `db_path` and `filter` may be NULL. */
AfeLogQuery *afe_log_query_new(const char *db_path, const AfeFilter *filter, AfeQueryParts parts);
void afe_log_query_free(gpointer data);

/* As afe_work_start(); `done` gets the query as its data. */
void afe_log_query_start(GCancellable **slot, AfeLogQuery *query, AfeWorkDone done, gpointer owner);

/* Exports the runs of `ids`, or with none all that match the filter; or the parts that
 * match, for AFE_QUERY_STANDINGS. This blocks. */
gboolean afe_log_query_export(const AfeLogQuery *query, const char *path, GPtrArray *warnings,
                              GCancellable *cancellable, GError **error);
