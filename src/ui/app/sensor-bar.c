#include "ui/app/sensor-bar.h"

#include "base/i18n.h"
#include "base/number.h"
#include "bench/tuning/exposure.h"
#include "ui/app/sampling-dialog.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/picker.h"
#include "ui/widgets/widgets.h"

#include <math.h>

struct _AfeSensorBar {
    GtkBox parent;
    GtkDropDown *sensors;
    GtkWidget *timing;
    GtkRange *exposure; /* log10 of milliseconds */
    GtkEditable *exposure_text;
    GtkWidget *reset_box;
    GtkSpinButton *reset_at; /* in % of a pixel */
    GtkSpinButton *video_at;

    AfeWorkspace *workspace;
    gboolean updating;
};

G_DEFINE_FINAL_TYPE(AfeSensorBar, afe_sensor_bar, GTK_TYPE_BOX)

static const AfeConnection *connection_of(AfeSensorBar *self)
{
    return afe_workspace_get_connection(self->workspace);
}

static AfeReadout present_readout(AfeSensorBar *self)
{
    return afe_workspace_plan_readout(self->workspace, &connection_of(self)->sensor_settings);
}

static void list_sensors(AfeSensorBar *self)
{
    const char *chosen = connection_of(self)->sensor_name;
    g_auto(GStrv) ids = afe_sensor_list();
    AfePickerItems items = {0};
    afe_picker_items_add(&items, NULL, C_("sensor", "None"));
    for (GStrv id = ids; *id; id++) {
        g_autofree char *name = g_filename_display_name(*id);
        g_autofree char *label = g_ascii_strup(name, -1);
        afe_picker_items_add(&items, *id, label);
    }
    if (chosen && !g_strv_contains((const char *const *)ids, chosen)) {
        g_autofree char *label = g_filename_display_basename(chosen);
        afe_picker_items_add(&items, chosen, label);
    }
    afe_picker_fill(self->sensors, &items);
}

static void show_instant(GtkSpinButton *spin, double at, double step, double lowest, double highest)
{
    gtk_spin_button_set_range(spin, 100 * lowest, 100 * highest);
    gtk_spin_button_set_increments(spin, 100 * step, 100 * step);
    gtk_spin_button_set_value(spin, 100 * at);
}

static void show_timing(AfeSensorBar *self, const AfeReadout *readout)
{
    double step = 1.0 / afe_readout_pixel_steps(readout);
    g_autofree char *text = afe_number_format_seconds(readout->exposure_s);
    gtk_range_set_range(self->exposure, log10(readout->min_exposure_s * 1e3),
                        log10(readout->max_exposure_s * 1e3));
    gtk_range_set_value(self->exposure, log10(readout->exposure_s * 1e3));
    gtk_editable_set_text(self->exposure_text, text);
    gtk_widget_set_visible(self->reset_box, readout->reset_is_free);
    if (readout->reset_is_free)
        show_instant(self->reset_at, readout->reset_at, step, step, readout->video_at - step);
    show_instant(self->video_at, readout->video_at, step,
                 readout->reset_is_free ? readout->reset_at + step : step, 1);
}

static void update(AfeSensorBar *self)
{
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    const AfeSensor *sensor = connection_of(self)->sensor;
    AfeReadout readout = present_readout(self);
    gboolean timed = readout.sensor && !isnan(readout.exposure_s);
    self->updating = TRUE;
    afe_picker_set(self->sensors, connection_of(self)->sensor_name);
    if (timed)
        show_timing(self, &readout);
    self->updating = FALSE;

    gtk_widget_set_tooltip_text(GTK_WIDGET(self->sensors),
                                sensor ? afe_translate(sensor->summary) : NULL);
    afe_widget_enable(GTK_WIDGET(self->sensors),
                      state != AFE_WORKSPACE_BUSY && !afe_workspace_is_pinned(self->workspace));
    afe_widget_enable(self->timing, timed && state == AFE_WORKSPACE_READY);
    gtk_widget_set_visible(self->timing, timed);
}

/* A mode of the chip can change the pixel rate, but a running black-level loop must not disturb
 * typing. */
static void on_registers_changed(AfeSensorBar *self)
{
    AfeReadout readout = present_readout(self);
    double shown = gtk_adjustment_get_lower(gtk_range_get_adjustment(self->exposure));
    if (readout.sensor && fabs(log10(readout.min_exposure_s * 1e3) - shown) > 1e-6)
        update(self);
}

static void on_sensor_selected(AfeSensorBar *self)
{
    if (self->updating || afe_picker_is_filling(self->sensors) ||
        g_strcmp0(afe_picker_get(self->sensors), connection_of(self)->sensor_name) == 0)
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeConnection) connection = afe_connection_copy(connection_of(self));
    if (afe_connection_set_sensor(connection, afe_picker_get(self->sensors), &error))
        afe_workspace_switch(self->workspace, connection,
                             connection->sensor ? connection->sensor->name
                                                : connection->chip->name);
    else
        afe_workspace_show_error(self->workspace, error);
    update(self);
}

static void set_exposure(AfeSensorBar *self, double exposure_s)
{
    AfeSensorSettings settings = connection_of(self)->sensor_settings;
    settings.exposure_s = exposure_s;
    afe_workspace_set_sensor(self->workspace, &settings);
}

static void on_exposure_moved(AfeSensorBar *self)
{
    if (!self->updating)
        set_exposure(self, pow(10, gtk_range_get_value(self->exposure)) / 1e3);
}

static void on_exposure_typed(AfeSensorBar *self)
{
    const char *text = gtk_editable_get_text(self->exposure_text);
    double exposure_s;
    if (afe_number_parse_seconds(text, &exposure_s)) {
        set_exposure(self, exposure_s);
        return;
    }
    afe_workspace_show_message(
        self->workspace, _("“%s” is not an exposure. Write it like 10ms, 250us or 1s."), text);
    update(self);
}

static void on_instant_changed(AfeSensorBar *self)
{
    if (self->updating)
        return;
    AfeSensorSettings settings = connection_of(self)->sensor_settings;
    settings.video_at = gtk_spin_button_get_value(self->video_at) / 100;
    if (present_readout(self).reset_is_free)
        settings.reset_at = gtk_spin_button_get_value(self->reset_at) / 100;
    afe_workspace_set_sensor(self->workspace, &settings);
}

static gboolean find_exposure(AfeJob *job, AfeDevice *device, G_GNUC_UNUSED gpointer workspace,
                              GError **error)
{
    return afe_exposure_find(device, afe_job_cancellable(job), error);
}

static void on_exposure_found(const GError *error, gpointer workspace)
{
    if (error)
        afe_workspace_show_error(workspace, error);
}

static void on_automatic(AfeSensorBar *self)
{
    static const AfeJobFuncs funcs = {.run = find_exposure, .done = on_exposure_found};
    afe_workspace_run_job(self->workspace, &funcs, self->workspace);
}

static void on_sweep(AfeSensorBar *self)
{
    afe_sampling_dialog_run(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))), self->workspace);
}

GtkWidget *afe_sensor_bar_new(AfeWorkspace *workspace)
{
    AfeSensorBar *self = g_object_new(AFE_TYPE_SENSOR_BAR, NULL);
    self->workspace = workspace;
    list_sensors(self);
    update(self);
    afe_follow(workspace, "state-changed", update, self);
    afe_follow(workspace, "pinned-changed", update, self);
    afe_follow(workspace, "sensor-changed", update, self);
    afe_follow(workspace, "registers-changed", on_registers_changed, self);
    return GTK_WIDGET(self);
}

static void afe_sensor_bar_unroot(GtkWidget *widget)
{
    AFE_SENSOR_BAR(widget)->updating = TRUE;
    GTK_WIDGET_CLASS(afe_sensor_bar_parent_class)->unroot(widget);
}

static void afe_sensor_bar_class_init(AfeSensorBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unroot = afe_sensor_bar_unroot;
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("sensor-bar.ui"));
    afe_class_bind_children(widget_class, AfeSensorBar, sensors, timing, exposure, exposure_text,
                            reset_box, reset_at, video_at);
    afe_class_bind_callbacks(widget_class, on_sensor_selected, on_exposure_moved, on_exposure_typed,
                             on_instant_changed, on_automatic, on_sweep);
}

static void afe_sensor_bar_init(AfeSensorBar *self)
{
    self->updating = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->sensors), _("Sensor"));
}
