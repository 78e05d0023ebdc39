/* What `run` and `sweep` share: the options that label a run, and progress on the terminal. */
#pragma once

#include "bench/run/runner.h"
#include "cli/cli.h"

typedef struct {
    char *serial;
    char *lot;
    char *operator_name;
    char *station;
    char *note;
    char *temperature;
    char *supply;
    char *generator;
    char *meter;
    char *psu;
    char *distortion;
    char *db;
    char *command;
    char *command_timeout;
    gboolean progress;

    GCancellable *cancellable;
    gboolean line_open; /* the cursor stands in a progress line */
    char *last_activity;
} AfeCliPart;

/* Call before afe_cli_parse(). */
void afe_cli_part_add_options(AfeCli *cli, AfeCliPart *part);

/* `options` borrows from `part`. */
gboolean afe_cli_part_resolve(AfeCliPart *part, AfeRunOptions *options, GError **error);

/* Takes the progress line off the terminal. */
void afe_cli_part_end_progress(AfeCliPart *part);

void afe_cli_part_clear(AfeCliPart *part);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeCliPart, afe_cli_part_clear)
