#include "ui/live/live.h"

#include "base/i18n.h"
#include "bench/live/edit.h"
#include "ui/app/workspace-device.h"
#include "ui/live/live-settings.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/widgets.h"

#include <math.h>

#define MAX_SAMPLES (1 << 22)
/* Nobody reads a spectrum 60 times a second. */
#define SPECTRUM_PERIOD_US (G_USEC_PER_SEC / 10)

struct _AfeLive {
    GObject parent;
    AfeWorkspace *workspace;
    guint values[AFE_LIVE_N_SETTINGS];
    AfeLiveView view;
    AfePixelSpan visible;
    gboolean zoomed;
    gsize columns;
    gboolean single;
    gint64 asked_us;

    char *file;
    AfeFrame *frame; /* the newest */
    guint source;    /* counts the times that the frame was thrown away */
    AfeLiveReading *reading;
    AfeMonitor *monitor;
    gboolean analysing; /* another thread has the monitor */
    gboolean stale;     /* something changed meanwhile */
    gboolean restart;
    gboolean new_signal; /* the next capture must not be mixed with those before it */
};

typedef struct {
    AfeMonitor *monitor;
    AfeFrame *frame;
    AfeMonitorOptions options;
    guint source;
    AfeLiveReading *reading;
} Analysis;

G_DEFINE_FINAL_TYPE(AfeLive, afe_live, G_TYPE_OBJECT)

static void analyse(AfeLive *self);

static AfePixelSpan chosen_span(AfeLive *self)
{
    const AfeFrame *frame = self->frame;
    guint a = self->values[AFE_LIVE_CURSOR_A], b = self->values[AFE_LIVE_CURSOR_B];
    switch ((AfeSpanChoice)self->values[AFE_LIVE_SPAN]) {
    case AFE_SPAN_ACTIVE:
        return frame->map.active;
    case AFE_SPAN_BLACK:
        return frame->map.black;
    case AFE_SPAN_VISIBLE:
        return self->zoomed ? self->visible : (AfePixelSpan){0, frame->pixels};
    case AFE_SPAN_CURSORS:
        return (AfePixelSpan){MIN(a, b), MAX(a, b) + 1};
    default:
        return (AfePixelSpan){0, frame->pixels};
    }
}

static AfeMonitorOptions monitor_options(AfeLive *self)
{
    const guint *values = self->values;
    return (AfeMonitorOptions){
        .view = self->view,
        .hidden = values[AFE_LIVE_HIDDEN],
        .span = chosen_span(self),
        .restart = self->restart,
        .still = self->file != NULL,
        .line = values[AFE_LIVE_LINE],
        .average = 1U << values[AFE_LIVE_AVERAGE],
        .hold = values[AFE_LIVE_HOLD],
        .reference = values[AFE_LIVE_REFERENCE],
        .cursors = {values[AFE_LIVE_CURSORS] ? (double)values[AFE_LIVE_CURSOR_A] : NAN,
                    values[AFE_LIVE_CURSORS] ? (double)values[AFE_LIVE_CURSOR_B] : NAN},
        .waterfall = values[AFE_LIVE_WATERFALL],
        .waterfall_view = {self->visible, self->columns, 0, values[AFE_LIVE_BANDING]},
        .accumulate = values[self->view == AFE_LIVE_VIEW_SPECTRUM ? AFE_LIVE_AVERAGE_SPECTRUM
                                                                  : AFE_LIVE_ACCUMULATE_HISTOGRAM],
        .log_counts = values[AFE_LIVE_LOG_COUNTS],
    };
}

static gboolean analyse_in_thread(gpointer data, GCancellable *cancellable G_GNUC_UNUSED,
                                  GError **error G_GNUC_UNUSED)
{
    Analysis *analysis = data;
    analysis->reading = afe_monitor_read(analysis->monitor, analysis->frame, &analysis->options);
    return TRUE;
}

static void show_reading(AfeLive *self, AfeLiveReading *reading)
{
    g_clear_pointer(&self->reading, afe_live_reading_free);
    self->reading = reading;
    g_signal_emit_by_name(self, "reading");
}

static void on_analysed(gpointer owner, gpointer data, const GError *error G_GNUC_UNUSED)
{
    AfeLive *self = owner;
    const Analysis *analysis = data;
    g_autoptr(AfeLiveReading) reading = analysis->reading;
    afe_frame_unref(analysis->frame);
    if (analysis->source == self->source && reading->view == self->view)
        show_reading(self, g_steal_pointer(&reading));
    self->analysing = FALSE;
    if (self->stale)
        analyse(self);
}

static void analyse(AfeLive *self)
{
    self->stale = self->analysing;
    if (!self->frame || self->analysing)
        return;
    Analysis *analysis = g_new(Analysis, 1);
    *analysis = (Analysis){self->monitor, afe_frame_ref(self->frame), monitor_options(self),
                           self->source, NULL};
    self->analysing = TRUE;
    self->restart = FALSE;
    static const AfeWorkFuncs funcs = {analyse_in_thread, g_free};
    afe_work_complete(&funcs, analysis, on_analysed, self);
}

static void announce(AfeLive *self)
{
    g_signal_emit_by_name(self, "changed");
}

static void forget_lines(AfeLive *self)
{
    g_clear_pointer(&self->frame, afe_frame_unref);
    self->source++;
    self->zoomed = FALSE; /* an emptied plot loses its zoom */
    self->restart = TRUE;
    show_reading(self, NULL);
}

static gboolean has_sensor(AfeLive *self)
{
    if (afe_connection_is_virtual(afe_workspace_get_connection(self->workspace)))
        return afe_workspace_get_status(self->workspace)->board.stimulus.kind ==
               AFE_STIMULUS_SENSOR;
    return (gboolean)self->values[AFE_LIVE_CLAMP];
}

gboolean afe_live_has_sensor_lines(AfeLive *self)
{
    return afe_workspace_get_connection(self->workspace)->sensor &&
           afe_workspace_get_info(self->workspace) && has_sensor(self);
}

static void on_captured(AfeLive *self, AfeCapture *capture)
{
    if (!afe_live_wants_lines(self))
        return;
    g_clear_pointer(&self->frame, afe_frame_unref);
    self->frame = afe_frame_new_for_capture(capture, has_sensor(self));
    self->restart |= self->new_signal;
    self->new_signal = FALSE;
    analyse(self);
    if (self->single) {
        self->single = FALSE;
        announce(self);
    }
}

/* What the chip gave before it was switched off, or for another part, is not its output now. */
static void on_workspace_changed(AfeLive *self)
{
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    gboolean silent = state == AFE_WORKSPACE_READY && afe_live_get_obstacle(self);
    if (!self->file && self->frame && (silent || state == AFE_WORKSPACE_CONNECTING))
        forget_lines(self);
    self->new_signal |= state == AFE_WORKSPACE_BUSY;
    announce(self);
}

static void on_chip_changed(AfeLive *self)
{
    g_clear_pointer(&self->file, g_free);
    forget_lines(self);
    g_object_set(self, "hidden", 0, "reference", FALSE, NULL);
    announce(self);
}

static void on_board_changed(AfeLive *self)
{
    self->new_signal = TRUE;
    announce(self);
}

/* A request that the device refuses would otherwise be repeated 60 times a second. */
static void on_capture_refused(AfeLive *self)
{
    self->single = FALSE;
    g_object_set(self, "running", FALSE, NULL);
    announce(self);
}

static void on_show_file(AfeLive *self, const char *title, AfeFrame *frame)
{
    forget_lines(self);
    g_free(self->file);
    self->file = g_strdup(title);
    g_object_set(self, "hidden", 0, "line", 0, NULL);
    self->frame = afe_frame_ref(frame);
    analyse(self);
    announce(self);
}

AfeLive *afe_live_new(AfeWorkspace *workspace)
{
    AfeLive *self = g_object_new(AFE_TYPE_LIVE, NULL);
    self->workspace = g_object_ref(workspace);
    afe_live_settings_remember(self, afe_workspace_get_preferences(workspace));
    afe_follow(workspace, "captured", on_captured, self);
    afe_follow(workspace, "state-changed", on_workspace_changed, self);
    afe_follow(workspace, "registers-changed", on_workspace_changed, self);
    afe_follow(workspace, "chip-changed", on_chip_changed, self);
    afe_follow(workspace, "board-changed", on_board_changed, self);
    afe_follow(workspace, "sensor-changed", on_board_changed, self);
    afe_follow(workspace, "capture-refused", on_capture_refused, self);
    afe_follow(workspace, "show-file", on_show_file, self);
    return self;
}

AfeWorkspace *afe_live_get_workspace(AfeLive *self)
{
    return self->workspace;
}

void afe_live_set_view(AfeLive *self, AfeLiveView view)
{
    self->view = view;
    analyse(self);
}

void afe_live_set_visible(AfeLive *self, AfePixelSpan span, gboolean zoomed, gsize columns)
{
    if (span.first == self->visible.first && span.end == self->visible.end &&
        zoomed == self->zoomed && columns == self->columns)
        return;
    self->visible = span;
    self->zoomed = zoomed;
    self->columns = columns;
    if (self->values[AFE_LIVE_WATERFALL] || self->values[AFE_LIVE_SPAN] == AFE_SPAN_VISIBLE)
        analyse(self);
}

gboolean afe_live_wants_lines(AfeLive *self)
{
    return (self->values[AFE_LIVE_RUNNING] || self->single) && !self->file &&
           !afe_live_get_obstacle(self);
}

void afe_live_tick(AfeLive *self)
{
    gint64 now_us = g_get_monotonic_time();
    gboolean early =
        self->view == AFE_LIVE_VIEW_SPECTRUM && now_us - self->asked_us < SPECTRUM_PERIOD_US;
    if (!afe_live_wants_lines(self) || early || self->stale)
        return;
    gsize pixels = self->values[AFE_LIVE_PIXELS];
    if (afe_live_has_sensor_lines(self))
        pixels = afe_workspace_plan_readout(self->workspace, &(AfeSensorSettings){0}).map.samples;
    AfeCaptureRequest request = {MIN(self->values[AFE_LIVE_LINES], MAX_SAMPLES / pixels), pixels,
                                 has_sensor(self)};
    afe_workspace_capture(self->workspace, &request);
    self->asked_us = now_us;
}

void afe_live_single(AfeLive *self)
{
    g_object_set(self, "running", FALSE, NULL);
    afe_workspace_drop_captures(self->workspace);
    self->single = TRUE;
    announce(self);
}

void afe_live_restart(AfeLive *self)
{
    self->restart = TRUE;
    analyse(self);
}

const AfeLiveReading *afe_live_get_reading(AfeLive *self)
{
    return self->reading;
}

gboolean afe_live_is_outdated(AfeLive *self)
{
    const AfeCapture *capture = self->frame && !self->file ? self->frame->capture : NULL;
    return capture && (self->new_signal ||
                       !afe_registers_same_settings(capture->chip, &capture->registers,
                                                    afe_workspace_get_registers(self->workspace)));
}

const char *afe_live_get_obstacle(AfeLive *self)
{
    AfeWorkspace *workspace = self->workspace;
    switch (afe_workspace_get_state(workspace)) {
    case AFE_WORKSPACE_DISCONNECTED:
        return _("No device is connected.");
    case AFE_WORKSPACE_CONNECTING:
        return _("Connecting…");
    case AFE_WORKSPACE_BUSY:
        return _("Paused while the device is busy.");
    default:
        break;
    }
    if (afe_workspace_get_info(workspace)->no_capture)
        return afe_workspace_get_info(workspace)->no_capture;
    if (!afe_chip_is_converting(afe_workspace_get_chip(workspace),
                                afe_workspace_get_registers(workspace)))
        return _("The chip is powered down, or its output is off. Change that in the register "
                 "panel.");
    return NULL;
}

const char *afe_live_get_file(AfeLive *self)
{
    return self->file;
}

void afe_live_close_file(AfeLive *self)
{
    g_clear_pointer(&self->file, g_free);
    forget_lines(self);
    g_object_set(self, "hidden", 0, NULL);
    announce(self);
}

static void afe_live_get_property(GObject *object, guint id, GValue *value,
                                  GParamSpec *spec G_GNUC_UNUSED)
{
    if (G_VALUE_HOLDS_BOOLEAN(value))
        g_value_set_boolean(value, (gboolean)AFE_LIVE(object)->values[id]);
    else
        g_value_set_uint(value, AFE_LIVE(object)->values[id]);
}

static void afe_live_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    AfeLive *self = AFE_LIVE(object);
    guint number =
        G_VALUE_HOLDS_BOOLEAN(value) ? (guint)g_value_get_boolean(value) : g_value_get_uint(value);
    if (number == self->values[id])
        return;
    self->values[id] = number;
    g_object_notify_by_pspec(object, spec);
    if (id == AFE_LIVE_CLAMP)
        afe_workspace_drop_captures(self->workspace);
    if (id == AFE_LIVE_RUNNING) {
        self->single = FALSE;
        announce(self);
    } else {
        analyse(self);
    }
}

static void afe_live_finalize(GObject *object)
{
    AfeLive *self = AFE_LIVE(object);
    g_clear_pointer(&self->frame, afe_frame_unref);
    g_clear_pointer(&self->reading, afe_live_reading_free);
    afe_monitor_free(self->monitor);
    g_object_unref(self->workspace);
    g_free(self->file);
    G_OBJECT_CLASS(afe_live_parent_class)->finalize(object);
}

static void afe_live_class_init(AfeLiveClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->get_property = afe_live_get_property;
    object_class->set_property = afe_live_set_property;
    object_class->finalize = afe_live_finalize;

    afe_live_settings_install(object_class);
    g_signal_new("reading", AFE_TYPE_LIVE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("changed", AFE_TYPE_LIVE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void afe_live_init(AfeLive *self)
{
    afe_live_settings_init(self->values);
    self->monitor = afe_monitor_new();
}
