/* What the actions of `afebench-cli runs` share. */
#pragma once

#include "cli/cli.h"
#include "store/store.h"

/* The options as typed. An action's entries fill only its own. */
typedef struct {
    char *db;
    char *output;
    GStrv chip; /* the filters are lists, so that a repeated one is noticed */
    GStrv lot;
    GStrv serial;
    GStrv station;
    GStrv operator_name;
    GStrv plan;
    GStrv search;
    GStrv verdict;
    GStrv since;
    GStrv until;
    gboolean real;
    gboolean simulated;
    char *curve;
    char *text;
    gboolean full;
    int limit;
} AfeRunsOptions;

typedef struct {
    AfeCli *cli; /* its arguments start after the action's name */
    AfeRunsOptions options;
    AfeFilter filter;
    AfeStore *store;
    GPtrArray *warnings; /* char */
} AfeRuns;

typedef enum {
    AFE_RUNS_FILTER = 1 << 0,     /* takes the filter options, but --verdict */
    AFE_RUNS_VERDICT = 1 << 1,    /* takes --verdict */
    AFE_RUNS_MAY_WRITE = 1 << 2,  /* takes -o */
    AFE_RUNS_MUST_WRITE = 1 << 3, /* needs -o */
    AFE_RUNS_OPENS_LOG = 1 << 4,  /* opens the log itself */
} AfeRunsFlags;

/* Parses the action's options, with its own `entries` unless NULL, and opens the log to read. */
gboolean afe_runs_start(AfeRuns *runs, AfeRunsFlags flags, const GOptionEntry *entries,
                        guint min_args, guint max_args, GError **error);

/* Makes the argument, if there is one, the filter's lot. */
gboolean afe_runs_take_lot(AfeRuns *runs, GError **error);

gboolean afe_runs_parse_id(const char *text, gint64 *id, GError **error);
/* The run that an argument names. */
AfeRun *afe_runs_load(AfeRuns *runs, guint argument, GError **error);

gboolean afe_runs_list(AfeRuns *runs, GError **error);
gboolean afe_runs_show(AfeRuns *runs, GError **error);
gboolean afe_runs_compare(AfeRuns *runs, GError **error);
gboolean afe_runs_lot(AfeRuns *runs, GError **error);
gboolean afe_runs_gauge(AfeRuns *runs, GError **error);
gboolean afe_runs_parts(AfeRuns *runs, GError **error);
gboolean afe_runs_waive(AfeRuns *runs, GError **error);
gboolean afe_runs_report(AfeRuns *runs, GError **error);
gboolean afe_runs_plot(AfeRuns *runs, GError **error);
gboolean afe_runs_export(AfeRuns *runs, GError **error);
gboolean afe_runs_merge(AfeRuns *runs, GError **error);
gboolean afe_runs_push(AfeRuns *runs, GError **error);
gboolean afe_runs_check(AfeRuns *runs, GError **error);
gboolean afe_runs_backup(AfeRuns *runs, GError **error);
gboolean afe_runs_prune(AfeRuns *runs, GError **error);
