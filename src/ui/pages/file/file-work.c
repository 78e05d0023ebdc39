#include "ui/pages/file/file-work.h"

#include "bench/files/analyze.h"
#include "bench/files/wording.h"

#include <string.h>

#define SCOPE_SAMPLES (1 << 22)

AfeFileWork *afe_file_work_new(const char *path, AfeAnalyzeOptions *options)
{
    AfeFileWork *work = g_new0(AfeFileWork, 1);
    work->path = g_strdup(path);
    work->options = options;
    work->permille = g_atomic_rc_box_new0(int);
    return work;
}

static void free_work(gpointer data)
{
    AfeFileWork *work = data;
    g_clear_pointer(&work->guess, afe_guess_free);
    g_clear_pointer(&work->preview, afe_preview_free);
    g_clear_pointer(&work->frame, afe_frame_unref);
    g_clear_pointer(&work->run, afe_run_unref);
    afe_analyze_options_free(work->options);
    g_atomic_rc_box_release(work->permille);
    g_strfreev(work->chips);
    g_free(work->db_path);
    g_free(work->path);
    g_free(work);
}

static gboolean preview(gpointer data, GCancellable *cancellable, GError **error G_GNUC_UNUSED)
{
    AfeFileWork *work = data;
    work->chips = afe_chip_list();
    work->guess = afe_guess_new(work->path, work->options, work->any_test, cancellable);
    return TRUE;
}

void afe_file_work_preview(GCancellable **slot, AfeFileWork *work, AfeWorkDone done, gpointer owner)
{
    static const AfeWorkFuncs funcs = {preview, free_work};
    afe_work_start(slot, &funcs, work, done, owner);
}

static AfeFrame *new_frame(const AfePreview *read)
{
    g_autoptr(AfeCapture) capture = afe_preview_to_capture(read);
    if (capture)
        return afe_frame_new_for_capture(capture, FALSE);
    AfeFrame *frame = afe_frame_new(read->info->bits, read->lines, read->pixels);
    memcpy(frame->samples, read->samples, read->lines * read->pixels * sizeof *frame->samples);
    frame->sample_rate_hz = read->info->sample_rate_hz;
    frame->simulated = read->info->simulated;
    return frame;
}

static gboolean load(gpointer data, GCancellable *cancellable, GError **error)
{
    AfeFileWork *work = data;
    work->preview = afe_preview_new(work->path, work->options, SCOPE_SAMPLES, cancellable);
    if (work->preview->error) {
        g_propagate_error(error, g_steal_pointer(&work->preview->error));
        return FALSE;
    }
    work->frame = work->preview->samples ? new_frame(work->preview) : NULL;
    return TRUE;
}

void afe_file_work_load(GCancellable **slot, AfeFileWork *work, AfeWorkDone done, gpointer owner)
{
    static const AfeWorkFuncs funcs = {load, free_work};
    afe_work_start(slot, &funcs, work, done, owner);
}

static void note_progress(double fraction, gpointer permille)
{
    g_atomic_int_set((int *)permille, (int)(fraction * 1000));
}

static gboolean analyze(gpointer data, GCancellable *cancellable, GError **error)
{
    AfeFileWork *work = data;
    work->run = afe_analyze_file(work->path, work->options, note_progress, work->permille,
                                 cancellable, error);
    if (!work->run || g_cancellable_set_error_if_cancelled(cancellable, error) ||
        (work->options->serial && !afe_analyze_log(work->run, work->db_path, error)))
        return FALSE;
    afe_wording_run(work->run);
    return TRUE;
}

void afe_file_work_analyze(GCancellable **slot, AfeFileWork *work, AfeWorkDone done, gpointer owner)
{
    static const AfeWorkFuncs funcs = {analyze, free_work};
    afe_work_start(slot, &funcs, work, done, owner);
}
