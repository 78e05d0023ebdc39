#include "ui/app/workspace-private.h"

#include "base/i18n.h"

#include <string.h>

/* A black-level loop changes the offsets with every line, faster than anyone reads. */
#define FOLLOW_MS 100

G_DEFINE_FINAL_TYPE(AfeWorkspace, afe_workspace, G_TYPE_OBJECT)

static void emit_text(AfeWorkspace *self, const char *signal, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;
    g_signal_emit_by_name(self, signal, valid);
}

gboolean afe_workspace_announce_registers(gpointer data)
{
    AfeWorkspace *self = data;
    g_clear_handle_id(&self->follow_timer, g_source_remove);
    g_signal_emit_by_name(self, "registers-changed");
    return G_SOURCE_REMOVE;
}

static AfeWorkspaceState state_of(AfeWorkspace *self, const AfeWorkerStatus *status)
{
    if (afe_worker_is_busy(self->worker))
        return AFE_WORKSPACE_BUSY;
    if (status->state == AFE_WORKER_OPEN)
        return AFE_WORKSPACE_READY;
    return status->state == AFE_WORKER_OPENING ? AFE_WORKSPACE_CONNECTING
                                               : AFE_WORKSPACE_DISCONNECTED;
}

/* A calibration, or a board that lost power, changes registers behind the panel. */
static void keep_for_undo(AfeWorkspace *self, const AfeRegisters *now)
{
    if (!self->tuned ||
        afe_registers_same_settings(self->connection->chip, &self->status.registers, now))
        return;
    afe_undo_record(self->undo, &self->status.registers, NULL, 0);
    if (self->state == AFE_WORKSPACE_CONNECTING)
        afe_workspace_show_message(self,
                                   _("The registers have changed. Undo restores your settings."));
}

/* The connection keeps the settings, so that they outlast a pulled cable. */
static void follow_sensor(AfeWorkspace *self, const AfeSensorSettings *now)
{
    AfeSensorSettings *kept = &self->connection->sensor_settings;
    if (now->exposure_s == kept->exposure_s && now->video_at == kept->video_at &&
        now->reset_at == kept->reset_at)
        return;
    *kept = *now;
    g_signal_emit_by_name(self, "sensor-changed");
}

static void follow_worker(gpointer data)
{
    AfeWorkspace *self = data;
    AfeWorkerStatus status = afe_worker_status(self->worker);
    AfeWorkspaceState state = state_of(self, &status);
    gboolean moved = state != self->state;
    gboolean differs = FALSE;

    if (state == AFE_WORKSPACE_READY) {
        if (moved)
            keep_for_undo(self, &status.registers);
        differs =
            memcmp(&status.registers, &self->status.registers, sizeof status.registers) != 0 ||
            memcmp(status.mismatched, self->status.mismatched, sizeof status.mismatched) != 0 ||
            status.reads_back != self->status.reads_back;
        self->status = status;
        self->tuned = TRUE;
    }
    self->state = state;
    if (state == AFE_WORKSPACE_READY)
        follow_sensor(self, &status.sensor);
    if (moved) {
        g_signal_emit_by_name(self, "state-changed");
        afe_workspace_announce_registers(self);
    } else if (differs && !self->follow_timer) {
        self->follow_timer = g_timeout_add(FOLLOW_MS, afe_workspace_announce_registers, self);
    }
}

static void on_captured(AfeCapture *capture, gpointer data)
{
    g_signal_emit_by_name(data, "captured", capture);
}

static void on_failed(const GError *error, gboolean capture_refused, gpointer data)
{
    afe_workspace_show_error(data, error);
    if (capture_refused)
        g_signal_emit_by_name(data, "capture-refused");
}

static void on_prompt(const char *instruction, gpointer data)
{
    emit_text(data, "prompt", instruction);
}

static void start_from_defaults(AfeWorkspace *self)
{
    self->status = (AfeWorkerStatus){.registers = afe_chip_defaults(self->connection->chip)};
    self->tuned = FALSE;
    self->link = (AfeLink){0};
    afe_undo_clear(self->undo);
}

AfeWorkspace *afe_workspace_new(const AfeConnection *connection, const char *log_path,
                                AfePreferences *preferences)
{
    static const AfeWorkerFuncs funcs = {follow_worker, on_captured, on_failed, on_prompt};
    AfeWorkspace *self = g_object_new(AFE_TYPE_WORKSPACE, NULL);
    self->connection = afe_connection_copy(connection);
    self->log_path = g_strdup(log_path);
    self->preferences = preferences;
    self->worker = afe_worker_new(&funcs, self);
    start_from_defaults(self);
    return self;
}

void afe_workspace_close(AfeWorkspace *self)
{
    self->state = AFE_WORKSPACE_DISCONNECTED;
    g_clear_handle_id(&self->follow_timer, g_source_remove);
    g_clear_pointer(&self->worker, afe_worker_free);
}

static void afe_workspace_finalize(GObject *object)
{
    AfeWorkspace *self = AFE_WORKSPACE(object);
    afe_workspace_close(self);
    afe_connection_free(self->connection);
    afe_undo_free(self->undo);
    g_free(self->log_path);
    g_free(self->push_url);
    G_OBJECT_CLASS(afe_workspace_parent_class)->finalize(object);
}

static void add_signal(const char *name, guint n_arguments, GType first, GType second)
{
    g_signal_new(name, AFE_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 n_arguments, first, second);
}

static void afe_workspace_class_init(AfeWorkspaceClass *class)
{
    static const char *const plain[] = {"chip-changed",   "state-changed", "registers-changed",
                                        "log-changed",    "board-changed", "capture-refused",
                                        "pinned-changed", "sensor-changed"};
    static const char *const texts[] = {"error", "message", "prompt"};
    G_OBJECT_CLASS(class)->finalize = afe_workspace_finalize;
    for (gsize i = 0; i < G_N_ELEMENTS(plain); i++)
        add_signal(plain[i], 0, G_TYPE_NONE, G_TYPE_NONE);
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        add_signal(texts[i], 1, G_TYPE_STRING, G_TYPE_NONE);
    add_signal("captured", 1, G_TYPE_POINTER, G_TYPE_NONE);
    add_signal("show-file", 2, G_TYPE_STRING, G_TYPE_POINTER);
}

static void afe_workspace_init(AfeWorkspace *self)
{
    self->undo = afe_undo_new();
}

const AfeChip *afe_workspace_get_chip(AfeWorkspace *self)
{
    return self->connection->chip;
}

AfeWorkspaceState afe_workspace_get_state(AfeWorkspace *self)
{
    return self->state;
}

const AfeDeviceInfo *afe_workspace_get_info(AfeWorkspace *self)
{
    gboolean open = self->state == AFE_WORKSPACE_READY || self->state == AFE_WORKSPACE_BUSY;
    return open ? afe_worker_info(self->worker) : NULL;
}

const AfeRegisters *afe_workspace_get_registers(AfeWorkspace *self)
{
    return &self->status.registers;
}

const AfeWorkerStatus *afe_workspace_get_status(AfeWorkspace *self)
{
    return &self->status;
}

const char *afe_workspace_get_log_path(AfeWorkspace *self)
{
    return self->log_path;
}

const char *afe_workspace_get_push_url(AfeWorkspace *self)
{
    return self->push_url;
}

void afe_workspace_set_push_url(AfeWorkspace *self, const char *url)
{
    g_free(self->push_url);
    self->push_url = g_strdup(url);
}

AfePreferences *afe_workspace_get_preferences(AfeWorkspace *self)
{
    return self->preferences;
}

const AfeConnection *afe_workspace_get_connection(AfeWorkspace *self)
{
    return self->connection;
}

static void open_device(AfeWorkspace *self, const AfeConnection *connection)
{
    if (self->state == AFE_WORKSPACE_BUSY)
        return;
    emit_text(self, "error", NULL);
    afe_worker_open(self->worker, connection);
    /* Set here, since the thread may be done before anyone has seen this state. */
    self->state = connection ? AFE_WORKSPACE_CONNECTING : AFE_WORKSPACE_DISCONNECTED;
    g_signal_emit_by_name(self, "state-changed");
}

void afe_workspace_connect(AfeWorkspace *self)
{
    if (self->pinned && afe_connection_switches_power(self->connection))
        return;
    open_device(self, self->connection);
    /* Reconnecting later must not lose what was tuned since. */
    self->connection->reset = FALSE;
}

void afe_workspace_disconnect(AfeWorkspace *self)
{
    open_device(self, NULL);
}

void afe_workspace_set_generator(AfeWorkspace *self, const char *chooser, const char *resource)
{
    if (self->worker)
        afe_worker_set_generator(self->worker, chooser, resource);
}

GStrv afe_workspace_dup_generators(AfeWorkspace *self)
{
    return afe_worker_dup_generators(self->worker);
}

void afe_workspace_set_connection(AfeWorkspace *self, const AfeConnection *connection)
{
    if (self->state == AFE_WORKSPACE_BUSY || self->pinned)
        return;
    g_autoptr(AfeConnection) before = self->connection;
    self->connection = afe_connection_copy(connection);
    gboolean other_chip = connection->chip != before->chip;
    /* Another clock may not give the same exposure. */
    if (connection->clock_hz != before->clock_hz ||
        !g_str_equal(connection->device, before->device))
        self->connection->sensor_settings = (AfeSensorSettings){0};
    if (other_chip)
        start_from_defaults(self);
    afe_worker_open(self->worker, NULL);
    self->state = AFE_WORKSPACE_DISCONNECTED;
    if (other_chip)
        g_signal_emit_by_name(self, "chip-changed");
    afe_workspace_disconnect(self);
}

void afe_workspace_switch(AfeWorkspace *self, const AfeConnection *connection, const char *part)
{
    afe_workspace_set_connection(self, connection);
    if (afe_connection_is_virtual(connection)) {
        afe_workspace_connect(self);
        return;
    }
    g_autofree char *text = g_strdup_printf(_("Check that %s is wired for the %s, then connect."),
                                            connection->device, part);
    emit_text(self, "error", text);
}

void afe_workspace_set_pinned(AfeWorkspace *self, gboolean pinned)
{
    self->pinned = pinned;
    g_signal_emit_by_name(self, "pinned-changed");
}

gboolean afe_workspace_is_pinned(AfeWorkspace *self)
{
    return self->pinned;
}

void afe_workspace_run_job(AfeWorkspace *self, const AfeJobFuncs *funcs, gpointer data)
{
    gboolean idle = self->state == AFE_WORKSPACE_READY ||
                    (self->state == AFE_WORKSPACE_DISCONNECTED && funcs->device_optional);
    if (!idle) {
        g_autoptr(GError) error = g_error_new_literal(
            AFE_ERROR, AFE_ERROR_DEVICE,
            self->state == AFE_WORKSPACE_BUSY
                ? _("The device is busy. Wait for it to finish, or cancel with Escape.")
                : _("No device is connected. Connect one, then try again."));
        funcs->done(error, data);
        return;
    }
    afe_worker_run_job(self->worker, funcs, data);
    follow_worker(self);
}

void afe_workspace_cancel_job(AfeWorkspace *self)
{
    if (self->state == AFE_WORKSPACE_BUSY)
        afe_worker_cancel_job(self->worker);
}

void afe_workspace_answer(AfeWorkspace *self)
{
    if (self->state == AFE_WORKSPACE_BUSY)
        afe_worker_answer(self->worker);
}

void afe_workspace_capture(AfeWorkspace *self, const AfeCaptureRequest *request)
{
    if (self->state == AFE_WORKSPACE_READY)
        afe_worker_capture(self->worker, request);
}

void afe_workspace_drop_captures(AfeWorkspace *self)
{
    if (self->state == AFE_WORKSPACE_READY)
        afe_worker_drop_captures(self->worker);
}

void afe_workspace_show_error(AfeWorkspace *self, const GError *error)
{
    if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        emit_text(self, "error", error->message);
}

void afe_workspace_show_message(AfeWorkspace *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    emit_text(self, "message", text);
}

void afe_workspace_show_file(AfeWorkspace *self, const char *title, AfeFrame *frame)
{
    g_signal_emit_by_name(self, "show-file", title, frame);
}

void afe_workspace_notify_log_changed(AfeWorkspace *self)
{
    g_signal_emit_by_name(self, "log-changed");
}
