#include "ui/app/workspace-device.h"

#include "base/i18n.h"
#include "bench/live/edit.h"

#include <string.h>

/* A black-level loop changes the offsets with every line, faster than anyone reads. */
#define FOLLOW_MS 100

struct _AfeSession {
    GObject parent;
    AfeConnection *connection;
    char *log_path;
    AfePreferences *preferences;
    AfeWorker *worker;

    AfeSessionState state;
    AfeWorkerStatus status;
    gboolean tuned; /* the registers are those of a device, not just the chip's defaults */
    guint follow_timer;
    AfeUndo *undo;
    AfeLink link;
    gboolean linked;
    gboolean pinned;
};

G_DEFINE_FINAL_TYPE(AfeSession, afe_session, G_TYPE_OBJECT)

static void emit_text(AfeSession *self, const char *signal, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;
    g_signal_emit_by_name(self, signal, valid);
}

static gboolean announce_registers(gpointer data)
{
    AfeSession *self = data;
    g_clear_handle_id(&self->follow_timer, g_source_remove);
    g_signal_emit_by_name(self, "registers-changed");
    return G_SOURCE_REMOVE;
}

static AfeSessionState state_of(AfeSession *self, const AfeWorkerStatus *status)
{
    if (afe_worker_is_busy(self->worker))
        return AFE_SESSION_BUSY;
    if (status->state == AFE_WORKER_OPEN)
        return AFE_SESSION_READY;
    return status->state == AFE_WORKER_OPENING ? AFE_SESSION_CONNECTING : AFE_SESSION_DISCONNECTED;
}

/* A calibration, or a board that lost power, changes registers behind the panel. */
static void keep_for_undo(AfeSession *self, const AfeRegisters *now)
{
    if (!self->tuned ||
        afe_registers_same_settings(self->connection->chip, &self->status.registers, now))
        return;
    afe_undo_record(self->undo, &self->status.registers, NULL, 0);
    if (self->state == AFE_SESSION_CONNECTING)
        afe_session_show_message(self, _("The registers have changed. Undo brings yours back."));
}

static void follow_worker(gpointer data)
{
    AfeSession *self = data;
    AfeWorkerStatus status = afe_worker_status(self->worker);
    AfeSessionState state = state_of(self, &status);
    gboolean moved = state != self->state;
    gboolean differs = FALSE;

    if (state == AFE_SESSION_READY) {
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
    if (moved) {
        g_signal_emit_by_name(self, "state-changed");
        announce_registers(self);
    } else if (differs && !self->follow_timer) {
        self->follow_timer = g_timeout_add(FOLLOW_MS, announce_registers, self);
    }
}

static void on_captured(AfeCapture *capture, gpointer data)
{
    g_signal_emit_by_name(data, "captured", capture);
}

static void on_failed(const GError *error, gboolean capture_refused, gpointer data)
{
    afe_session_show_error(data, error);
    if (capture_refused)
        g_signal_emit_by_name(data, "capture-refused");
}

static void on_prompt(const char *instruction, gpointer data)
{
    emit_text(data, "prompt", instruction);
}

static void start_from_defaults(AfeSession *self)
{
    self->status = (AfeWorkerStatus){.registers = afe_chip_defaults(self->connection->chip)};
    self->tuned = FALSE;
    self->link = (AfeLink){0};
    afe_undo_clear(self->undo);
}

AfeSession *afe_session_new(const AfeConnection *connection, const char *log_path,
                            AfePreferences *preferences)
{
    static const AfeWorkerFuncs funcs = {follow_worker, on_captured, on_failed, on_prompt};
    AfeSession *self = g_object_new(AFE_TYPE_SESSION, NULL);
    self->connection = afe_connection_copy(connection);
    self->log_path = g_strdup(log_path);
    self->preferences = preferences;
    self->worker = afe_worker_new(&funcs, self);
    start_from_defaults(self);
    return self;
}

void afe_session_close(AfeSession *self)
{
    self->state = AFE_SESSION_DISCONNECTED;
    g_clear_handle_id(&self->follow_timer, g_source_remove);
    g_clear_pointer(&self->worker, afe_worker_free);
}

static void afe_session_finalize(GObject *object)
{
    AfeSession *self = AFE_SESSION(object);
    afe_session_close(self);
    afe_connection_free(self->connection);
    afe_undo_free(self->undo);
    g_free(self->log_path);
    G_OBJECT_CLASS(afe_session_parent_class)->finalize(object);
}

static void add_signal(const char *name, guint n_arguments, GType first, GType second)
{
    g_signal_new(name, AFE_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 n_arguments, first, second);
}

static void afe_session_class_init(AfeSessionClass *class)
{
    static const char *const plain[] = {"chip-changed",  "state-changed", "registers-changed",
                                        "log-changed",   "board-changed", "capture-refused",
                                        "pinned-changed"};
    static const char *const texts[] = {"error", "message", "prompt"};
    G_OBJECT_CLASS(class)->finalize = afe_session_finalize;
    for (gsize i = 0; i < G_N_ELEMENTS(plain); i++)
        add_signal(plain[i], 0, G_TYPE_NONE, G_TYPE_NONE);
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        add_signal(texts[i], 1, G_TYPE_STRING, G_TYPE_NONE);
    add_signal("captured", 1, G_TYPE_POINTER, G_TYPE_NONE);
    add_signal("show-file", 2, G_TYPE_STRING, G_TYPE_POINTER);
}

static void afe_session_init(AfeSession *self)
{
    self->undo = afe_undo_new();
}

const AfeChip *afe_session_get_chip(AfeSession *self)
{
    return self->connection->chip;
}

AfeSessionState afe_session_get_state(AfeSession *self)
{
    return self->state;
}

const AfeDeviceInfo *afe_session_get_info(AfeSession *self)
{
    gboolean open = self->state == AFE_SESSION_READY || self->state == AFE_SESSION_BUSY;
    return open ? afe_worker_info(self->worker) : NULL;
}

const AfeRegisters *afe_session_get_registers(AfeSession *self)
{
    return &self->status.registers;
}

const AfeWorkerStatus *afe_session_get_status(AfeSession *self)
{
    return &self->status;
}

const char *afe_session_get_log_path(AfeSession *self)
{
    return self->log_path;
}

AfePreferences *afe_session_get_preferences(AfeSession *self)
{
    return self->preferences;
}

const AfeConnection *afe_session_get_connection(AfeSession *self)
{
    return self->connection;
}

static void open_device(AfeSession *self, const AfeConnection *connection)
{
    if (self->state == AFE_SESSION_BUSY)
        return;
    emit_text(self, "error", NULL);
    afe_worker_open(self->worker, connection);
    /* Set here, since the thread may be done before anyone has seen this state. */
    self->state = connection ? AFE_SESSION_CONNECTING : AFE_SESSION_DISCONNECTED;
    g_signal_emit_by_name(self, "state-changed");
}

void afe_session_connect(AfeSession *self)
{
    open_device(self, self->connection);
    /* Reconnecting later must not lose what was tuned since. */
    self->connection->reset = FALSE;
}

void afe_session_disconnect(AfeSession *self)
{
    open_device(self, NULL);
}

void afe_session_set_connection(AfeSession *self, const AfeConnection *connection)
{
    if (self->state == AFE_SESSION_BUSY || self->pinned)
        return;
    g_autoptr(AfeConnection) before = self->connection;
    self->connection = afe_connection_copy(connection);
    gboolean other_chip = connection->chip != before->chip;
    if (other_chip)
        start_from_defaults(self);
    afe_worker_open(self->worker, NULL);
    self->state = AFE_SESSION_DISCONNECTED;
    if (other_chip)
        g_signal_emit_by_name(self, "chip-changed");
    afe_session_disconnect(self);
}

void afe_session_set_pinned(AfeSession *self, gboolean pinned)
{
    self->pinned = pinned;
    g_signal_emit_by_name(self, "pinned-changed");
}

gboolean afe_session_is_pinned(AfeSession *self)
{
    return self->pinned;
}

void afe_session_run_job(AfeSession *self, const AfeJobFuncs *funcs, gpointer data)
{
    gboolean idle = self->state == AFE_SESSION_READY ||
                    (self->state == AFE_SESSION_DISCONNECTED && funcs->device_optional);
    if (!idle) {
        g_autoptr(GError) error = g_error_new_literal(
            AFE_ERROR, AFE_ERROR_DEVICE,
            self->state == AFE_SESSION_BUSY
                ? _("The device is busy. Wait for it to finish, or cancel with Escape.")
                : _("No device is connected. Connect one, then try again."));
        funcs->done(error, data);
        return;
    }
    afe_worker_run_job(self->worker, funcs, data);
    follow_worker(self);
}

void afe_session_cancel_job(AfeSession *self)
{
    if (self->state == AFE_SESSION_BUSY)
        afe_worker_cancel_job(self->worker);
}

void afe_session_answer(AfeSession *self)
{
    if (self->state == AFE_SESSION_BUSY)
        afe_worker_answer(self->worker);
}

static void write_registers(AfeSession *self, const AfeRegisters *wanted)
{
    afe_worker_write(self->worker, &self->status.registers, wanted);
    self->status.registers = *wanted;
    announce_registers(self);
}

void afe_session_edit(AfeSession *self, const AfeRegisters *wanted, gconstpointer gesture)
{
    const AfeRegisters *now = &self->status.registers;
    if (self->state != AFE_SESSION_READY ||
        afe_registers_same_settings(self->connection->chip, now, wanted))
        return;
    afe_undo_record(self->undo, now, gesture, g_get_monotonic_time());
    write_registers(self, wanted);
}

void afe_session_edit_field(AfeSession *self, const AfeField *field, guint code)
{
    AfeRegisters wanted = self->status.registers;
    if (self->linked && !field->group)
        afe_link_move(&self->link, self->connection->chip, field,
                      afe_field_to_steps(field, &wanted, code), &wanted);
    afe_field_set(field, &wanted, code);
    afe_session_edit(self, &wanted, field->kind == AFE_FIELD_NUMBER ? field : NULL);
}

void afe_session_set_linked(AfeSession *self, gboolean linked)
{
    self->linked = linked;
}

gboolean afe_session_can_undo(AfeSession *self)
{
    return self->state == AFE_SESSION_READY && afe_undo_can_undo(self->undo);
}

gboolean afe_session_can_redo(AfeSession *self)
{
    return self->state == AFE_SESSION_READY && afe_undo_can_redo(self->undo);
}

void afe_session_undo(AfeSession *self)
{
    AfeRegisters wanted = self->status.registers;
    if (afe_session_can_undo(self) && afe_undo_undo(self->undo, &wanted))
        write_registers(self, &wanted);
}

void afe_session_redo(AfeSession *self)
{
    AfeRegisters wanted = self->status.registers;
    if (afe_session_can_redo(self) && afe_undo_redo(self->undo, &wanted))
        write_registers(self, &wanted);
}

void afe_session_set_board(AfeSession *self, const AfeBoardControls *board)
{
    if (self->state != AFE_SESSION_READY)
        return;
    afe_worker_set_board(self->worker, board);
    afe_worker_drop_captures(self->worker);
    self->status.board = *board;
    g_signal_emit_by_name(self, "board-changed");
}

void afe_session_capture(AfeSession *self, const AfeCaptureRequest *request)
{
    if (self->state == AFE_SESSION_READY)
        afe_worker_capture(self->worker, request);
}

void afe_session_drop_captures(AfeSession *self)
{
    if (self->state == AFE_SESSION_READY)
        afe_worker_drop_captures(self->worker);
}

void afe_session_show_error(AfeSession *self, const GError *error)
{
    if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        emit_text(self, "error", error->message);
}

void afe_session_show_message(AfeSession *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    emit_text(self, "message", text);
}

void afe_session_show_file(AfeSession *self, const char *title, AfeFrame *frame)
{
    g_signal_emit_by_name(self, "show-file", title, frame);
}

void afe_session_notify_log_changed(AfeSession *self)
{
    g_signal_emit_by_name(self, "log-changed");
}
