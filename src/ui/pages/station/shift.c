#include "ui/pages/station/shift.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/results/log-query.h"
#include "ui/widgets/widgets.h"

#define RECENT_RUNS 12

struct _AfeShift {
    GObject parent;
    AfeWorkspace *workspace;
    AfePartJob *pattern;
    AfeShiftState state;
    gboolean device_failed; /* in the last test, so it is opened afresh for the next */
    char *device_error;
    guint starter;
    GCancellable *counting;
};

G_DEFINE_FINAL_TYPE(AfeShift, afe_shift, G_TYPE_OBJECT)

static void set_text(char **text, const char *value)
{
    g_free(*text);
    *text = g_strdup(value);
}

static void changed(AfeShift *self)
{
    g_signal_emit_by_name(self, "changed");
}

static gboolean is_simulated(AfeShift *self)
{
    return afe_device_name_is_simulated(afe_workspace_get_connection(self->workspace)->device);
}

static gboolean switches_power(AfeShift *self)
{
    return afe_connection_switches_power(afe_workspace_get_connection(self->workspace));
}

static void on_counted(gpointer owner, gpointer data, const GError *error)
{
    AfeShift *self = owner;
    AfeLogQuery *query = data;
    g_clear_pointer(&self->state.recent, g_ptr_array_unref);
    self->state.counted = !error;
    self->state.yield = query->yield;
    self->state.recent = g_steal_pointer(&query->runs);
    g_signal_emit_by_name(self, "counted");
    if (error)
        afe_workspace_show_error(self->workspace, error);
}

/* From the log, so that the yield outlives a restart and includes the lot's other stations. */
static void count(AfeShift *self)
{
    const char *lot = self->pattern->options.labels.lot;
    self->state.simulated = is_simulated(self);
    AfeFilter filter = {
        .chip = afe_workspace_get_chip(self->workspace)->id,
        .lot = lot ? lot : "",
        .source = self->state.simulated ? AFE_RUN_SOURCE_SIMULATED : AFE_RUN_SOURCE_REAL,
    };
    AfeLogQuery *query = afe_log_query_new(afe_workspace_get_log_path(self->workspace), &filter,
                                           AFE_QUERY_WRITABLE | AFE_QUERY_LIST |
                                               AFE_QUERY_LIST_PARTS | AFE_QUERY_YIELD);
    query->limit = RECENT_RUNS;
    afe_log_query_start(&self->counting, query, on_counted, self);
}

static void on_progress(gpointer owner, double fraction, const char *activity)
{
    AfeShift *self = owner;
    self->state.fraction = fraction;
    set_text(&self->state.text, activity);
    changed(self);
}

static void on_done(gpointer owner, AfeRun *run, const GError *error)
{
    AfeShift *self = owner;
    gboolean cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    self->state.phase = run ? AFE_PART_LOGGED : AFE_PART_NO_VERDICT;
    self->state.run = run ? afe_run_ref(run) : NULL;
    set_text(&self->state.text, cancelled ? _("The run was cancelled.")
                                : error   ? error->message
                                          : NULL);
    self->device_failed = run && run->verdict == AFE_VERDICT_ERROR && !run->simulated;
    if (run && run->reference)
        self->state.reference =
            run->verdict == AFE_VERDICT_PASS ? NULL : self->pattern->plan->reference.serial;
    self->state.ended_us = g_get_monotonic_time();
    changed(self);
}

static void start_test(AfeShift *self)
{
    static const AfePartFuncs funcs = {on_progress, on_done};
    const char *no_device = NULL;
    if (switches_power(self) &&
        afe_workspace_get_state(self->workspace) != AFE_WORKSPACE_DISCONNECTED)
        afe_workspace_disconnect(self->workspace);
    if (afe_workspace_get_state(self->workspace) == AFE_WORKSPACE_DISCONNECTED)
        no_device = self->device_error ? self->device_error
                                       : _("No device is connected. Connect one, then try again.");
    self->state.phase = AFE_PART_TESTING;
    changed(self);
    afe_part_job_start(afe_part_job_repeat(self->pattern, self->state.serial), self->workspace,
                       no_device, &funcs, self);
}

static gboolean start_when_connected(gpointer data)
{
    AfeShift *self = data;
    self->starter = 0;
    if (afe_workspace_get_state(self->workspace) != AFE_WORKSPACE_CONNECTING)
        start_test(self);
    return G_SOURCE_REMOVE;
}

static void forget_part(AfeShift *self)
{
    AfeShiftState *state = &self->state;
    state->phase = AFE_PART_NONE;
    state->fraction = 0;
    g_clear_pointer(&state->serial, g_free);
    g_clear_pointer(&state->text, g_free);
    g_clear_pointer(&state->ignored, g_free);
    g_clear_pointer(&state->run, afe_run_unref);
}

static void on_state_changed(AfeShift *self)
{
    /* Not at once: the error that says why a device did not open follows this signal. */
    if (self->state.phase == AFE_PART_CONNECTING && !self->starter)
        self->starter = g_idle_add_full(G_PRIORITY_DEFAULT, start_when_connected, self, NULL);
    if (is_simulated(self) == self->state.simulated)
        return;
    self->state.counted = FALSE;
    g_signal_emit_by_name(self, "counted");
    count(self);
}

static void on_error(AfeShift *self, const char *text)
{
    if (self->state.phase == AFE_PART_CONNECTING)
        set_text(&self->device_error, text);
}

gboolean afe_shift_is_busy(AfeShift *self)
{
    return self->state.phase == AFE_PART_CONNECTING || self->state.phase == AFE_PART_TESTING;
}

void afe_shift_scan(AfeShift *self, const char *serial, gint64 began_us)
{
    if (afe_shift_is_busy(self) || began_us < self->state.ended_us) {
        /* A scanner often reads one label twice. */
        if (g_strcmp0(serial, self->state.serial) != 0)
            set_text(&self->state.ignored, serial);
        changed(self);
        return;
    }

    forget_part(self);
    self->state.serial = g_strdup(serial);
    if (self->state.reference && !g_str_equal(serial, self->state.reference)) {
        self->state.phase = AFE_PART_NO_VERDICT;
        self->state.text =
            g_strdup_printf(_("Test the reference part %s first."), self->state.reference);
        self->state.ended_us = g_get_monotonic_time();
        changed(self);
        return;
    }
    AfeWorkspaceState device = afe_workspace_get_state(self->workspace);
    if (switches_power(self) || device == AFE_WORKSPACE_BUSY ||
        (device == AFE_WORKSPACE_READY && !self->device_failed)) {
        start_test(self);
        return;
    }
    /* An empty socket or a dead part closes the device, and this part deserves its own try. */
    self->state.phase = AFE_PART_CONNECTING;
    changed(self);
    if (device != AFE_WORKSPACE_CONNECTING)
        afe_workspace_connect(self->workspace);
}

AfeShift *afe_shift_new(AfeWorkspace *workspace, AfePartJob *pattern)
{
    AfeShift *self = g_object_new(AFE_TYPE_SHIFT, NULL);
    self->workspace = workspace;
    self->pattern = pattern;
    self->state.reference = pattern->plan->reference.serial;
    afe_follow(workspace, "state-changed", on_state_changed, self);
    afe_follow(workspace, "error", on_error, self);
    afe_follow(workspace, "log-changed", count, self);
    /* The operator is about to change the part. */
    if (switches_power(self))
        afe_workspace_disconnect(workspace);
    count(self);
    return self;
}

const AfePartJob *afe_shift_get_pattern(AfeShift *self)
{
    return self->pattern;
}

const AfeShiftState *afe_shift_get_state(AfeShift *self)
{
    return &self->state;
}

static void afe_shift_finalize(GObject *object)
{
    AfeShift *self = AFE_SHIFT(object);
    afe_work_cancel(&self->counting);
    g_clear_handle_id(&self->starter, g_source_remove);
    forget_part(self);
    g_clear_pointer(&self->state.recent, g_ptr_array_unref);
    afe_part_job_free(self->pattern);
    g_free(self->device_error);
    G_OBJECT_CLASS(afe_shift_parent_class)->finalize(object);
}

static void afe_shift_class_init(AfeShiftClass *class)
{
    G_OBJECT_CLASS(class)->finalize = afe_shift_finalize;
    g_signal_new("changed", AFE_TYPE_SHIFT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("counted", AFE_TYPE_SHIFT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void afe_shift_init(AfeShift *self G_GNUC_UNUSED)
{
}
