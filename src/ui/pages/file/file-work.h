/* Reading a capture file on another thread. It has no widgets. */
#pragma once

#include "bench/files/guess.h"
#include "bench/live/frame.h"
#include "ui/widgets/background-work.h"

/* The data that each `done` gets. It owns everything in it. */
typedef struct {
    char *path;
    AfeAnalyzeOptions *options;
    gboolean any_test; /* the user has chosen none */
    char *db_path;

    AfeGuess *guess;
    AfePreview *preview;
    GStrv chips; /* the ids to choose from */
    AfeFrame *frame;
    AfeRun *run;
    int *permille; /* an atomic reference-counted box: the analysis's progress */
} AfeFileWork;

/* Takes the options. */
AfeFileWork *afe_file_work_new(const char *path, AfeAnalyzeOptions *options);

/* These take the work, and are as afe_work_start(). */

/* Sets `guess`, which holds any error itself, and `chips`. */
void afe_file_work_preview(GCancellable **slot, AfeFileWork *work, AfeWorkDone done,
                           gpointer owner);
/* Sets `frame` to as much of the file as the scope takes, and `preview`. */
void afe_file_work_load(GCancellable **slot, AfeFileWork *work, AfeWorkDone done, gpointer owner);
/* Sets `run`, in the window's words. With a serial number, that succeeds only once the run is in
 * the log at `db_path`. */
void afe_file_work_analyze(GCancellable **slot, AfeFileWork *work, AfeWorkDone done,
                           gpointer owner);
