#include "ui/app/wiring-dialog.h"

#include "base/i18n.h"
#include "hw/diagram/wires.h"
#include "hw/selftest/selftest.h"
#include "io/plot/diagram-picture.h"
#include "ui/app/diagram-view.h"
#include "ui/app/selftest-view.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

#define AFE_TYPE_WIRING_DIALOG (afe_wiring_dialog_get_type())
G_DECLARE_FINAL_TYPE(AfeWiringDialog, afe_wiring_dialog, AFE, WIRING_DIALOG, AdwWindow)

struct _AfeWiringDialog {
    AdwWindow parent;
    AdwWindowTitle *title;
    AfeDiagramView *view;
    GtkLabel *problem;
    GtkWidget *form;
    GtkDropDown *adapter;
    GtkEditable *device;
    GtkEditable *wiring;
    GtkEditable *pins;
    GtkEditable *control;
    GtkLabel *heading;
    GtkLabel *message;
    GtkBox *checks;
    GtkWidget *notes_heading;
    GtkBox *notes;
    GtkWidget *test;
    GtkWidget *connect;
    GtkWidget *save;

    AfeWorkspace *workspace;
    AfeConnection *connection;
    AfeDiagram *diagram; /* NULL if the form gives none */
    char *open_wires;    /* those of the workspace's connection when the dialog opened, in words */
    gboolean filling;
    gboolean testing;
};

G_DEFINE_FINAL_TYPE(AfeWiringDialog, afe_wiring_dialog, ADW_TYPE_WINDOW)

#define ANALYSER "sigrok:fx2lafw"

/* The picker's key for a device. */
static const char *adapter_of(const char *device)
{
    if (afe_device_name_is_virtual(device))
        return "virtual";
    if (g_ascii_strncasecmp(device, "fpga", 4) == 0)
        return afe_device_name_listens(device) ? "fpga:listen" : "fpga";
    return afe_device_name_listens(device) ? ANALYSER : "ftdi";
}

static AfeDiagram *new_diagram(const AfeConnection *connection, GError **error)
{
    AfeDeviceOptions options = afe_connection_options(connection);
    return afe_diagram_for_device(connection->chip, &options, error);
}

static char *describe_wires(const AfeConnection *connection)
{
    g_autoptr(AfeDiagram) diagram = new_diagram(connection, NULL);
    return diagram ? afe_diagram_describe(diagram) : NULL;
}

static void update_buttons(AfeWiringDialog *self)
{
    gboolean usable = self->diagram || afe_connection_is_virtual(self->connection);
    gboolean may_change = !self->testing && !afe_workspace_is_pinned(self->workspace);
    afe_widget_enable(self->form, may_change);
    afe_widget_enable(self->connect, may_change && usable);
    afe_widget_enable(self->test, usable);
    afe_widget_enable(self->save, self->diagram != NULL);
    gtk_button_set_label(GTK_BUTTON(self->test),
                         self->testing ? _("Stop _Test") : _("Run Self-_Test"));
}

static void show_outcome(AfeWiringDialog *self, const char *heading, const char *message,
                         const GPtrArray *checks)
{
    afe_label_show(self->heading, heading);
    afe_label_show(self->message, message);
    afe_selftest_fill(self->checks, checks);
    if (self->diagram)
        self->diagram->suspects = checks ? afe_selftest_suspects(checks) : 0;
    afe_diagram_view_show(self->view, self->diagram);
    update_buttons(self);
}

static void show_notes(AfeWiringDialog *self)
{
    guint count = self->diagram ? self->diagram->notes->len : 0;
    gtk_widget_set_visible(self->notes_heading, count > 0);
    afe_box_remove_all(self->notes);
    for (guint i = 0; i < count; i++) {
        GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
        gtk_box_append(GTK_BOX(row),
                       g_object_new(GTK_TYPE_LABEL, "label", "•", "yalign", 0.0, "accessible-role",
                                    GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
        gtk_box_append(GTK_BOX(row),
                       g_object_new(GTK_TYPE_LABEL, "label", self->diagram->notes->pdata[i], "wrap",
                                    TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                                    "hexpand", TRUE, NULL));
        gtk_box_append(self->notes, row);
    }
}

/* Reads the form, and the wiring file afresh. */
static void redraw(AfeWiringDialog *self)
{
    if (self->filling)
        return;
    AfeConnection *connection = self->connection;
    g_autofree char *assume = g_strdup(connection->assume);
    g_free(connection->device);
    connection->device = g_strstrip(g_strdup(gtk_editable_get_text(self->device)));
    const char *wiring = gtk_editable_get_text(self->wiring);
    g_free(connection->wiring_path);
    connection->wiring_path = *wiring ? g_canonicalize_filename(wiring, NULL) : NULL;
    afe_connection_set_listening(connection, gtk_editable_get_text(self->pins),
                                 gtk_editable_get_text(self->control), assume);
    self->filling = TRUE;
    afe_picker_set(self->adapter, adapter_of(connection->device));
    self->filling = FALSE;
    gtk_widget_set_visible(GTK_WIDGET(self->pins), afe_device_name_listens(connection->device));

    g_autoptr(GError) error = NULL;
    g_clear_pointer(&self->diagram, afe_diagram_free);
    self->diagram = new_diagram(connection, &error);
    const char *proposed = self->diagram ? self->diagram->pins : NULL;
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->pins), proposed ? proposed : "");
    if (proposed)
        connection->pins = g_strdup(proposed);
    afe_label_show(self->problem, error ? error->message : NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->view), !error);
    show_notes(self);
    gboolean drives = self->diagram && !afe_device_name_listens(connection->device);
    show_outcome(self, NULL,
                 drives
                     ? _("Wire the board and ground its analog inputs. Then plug the adapter in, "
                         "and run the self-test.")
                     : NULL,
                 NULL);
}

static void on_adapter_selected(AfeWiringDialog *self)
{
    if (self->filling)
        return;
    /* Another adapter has other probes. */
    self->filling = TRUE;
    gtk_editable_set_text(self->pins, "");
    gtk_editable_set_text(self->device, afe_picker_get(self->adapter));
    self->filling = FALSE;
    redraw(self);
}

static void on_tested(gpointer owner, const GPtrArray *checks, const GError *error)
{
    AfeWiringDialog *self = owner;
    self->testing = FALSE;
    if (!self->connection)
        return;
    const char *remark = afe_connection_is_virtual(self->connection)
                             ? _("This is the virtual board, so no real wire was tested.")
                         : self->connection->sensor ? _("The sensor’s wires were not tested.")
                                                    : NULL;
    show_outcome(self, checks ? afe_selftest_heading(checks) : _("Self-Test Did Not Finish"),
                 checks ? remark : error->message, checks);
}

static void on_test(AfeWiringDialog *self)
{
    if (self->testing) {
        afe_workspace_cancel_job(self->workspace);
        return;
    }
    redraw(self);
    const AfeConnection *open = afe_workspace_get_connection(self->workspace);
    g_autofree char *wires = describe_wires(self->connection);
    gboolean same = g_str_equal(open->device, self->connection->device) &&
                    open->address == self->connection->address &&
                    g_strcmp0(wires, self->open_wires) == 0;
    /* The test may need the adapter or the supply that the workspace holds. */
    if (!same && (!afe_connection_is_virtual(open) || afe_connection_switches_power(open)))
        afe_workspace_disconnect(self->workspace);
    self->testing = TRUE;
    show_outcome(self, _("Testing…"), NULL, NULL);
    g_autoptr(AfeConnection) tested = afe_connection_copy(self->connection);
    tested->reset = FALSE;
    afe_selftest_start(self->workspace, tested, same, on_tested, self);
}

static void on_connect(AfeWiringDialog *self)
{
    afe_workspace_set_connection(self->workspace, self->connection);
    afe_workspace_connect(self->workspace);
    gtk_window_close(GTK_WINDOW(self));
}

static void on_wiring_chosen(GtkWidget *entry, const char *path)
{
    g_autofree char *text = g_filename_display_name(path);
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
}

static void on_choose_wiring(AfeWiringDialog *self)
{
    const char *filters[] = {_("Wiring file"), "wiring", NULL};
    afe_file_dialog_open(GTK_WIDGET(self->wiring), _("Choose a Wiring File"), filters,
                         on_wiring_chosen);
}

static gboolean save_diagram(gpointer diagram, const char *path, GError **error)
{
    return afe_diagram_save(diagram, path, error);
}

static void on_path_to_save(GtkWidget *view, const char *path)
{
    AfeWiringDialog *self = AFE_WIRING_DIALOG(gtk_widget_get_root(view));
    AfeDiagram *copy = new_diagram(self->connection, NULL);
    if (!copy)
        return;
    copy->suspects = self->diagram->suspects;
    afe_widget_save_file(view, path, save_diagram, copy, (GDestroyNotify)afe_diagram_free);
}

static void on_save(AfeWiringDialog *self)
{
    const char *filters[] = {
        _("PDF document"), "pdf", _("SVG drawing"), "svg", _("PNG image"), "png", NULL};
    g_autofree char *name = g_strconcat(self->connection->chip->id, "-wiring.pdf", NULL);
    afe_file_dialog_save(GTK_WIDGET(self->view), _("Save Picture"), name, filters, on_path_to_save);
}

/* The main window's notes would be hidden behind the dialog. */
static void on_show_text(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *text)
{
    afe_label_show(AFE_WIRING_DIALOG(widget)->message, g_variant_get_string(text, NULL));
}

static AfeWiringDialog *present(GtkWindow *parent, AfeWorkspace *workspace,
                                const AfeConnection *connection, const char *device)
{
    AfeWiringDialog *self = g_object_new(AFE_TYPE_WIRING_DIALOG, "transient-for", parent, NULL);
    self->workspace = workspace;
    self->connection = afe_connection_copy(connection);
    self->open_wires = describe_wires(afe_workspace_get_connection(workspace));
    g_autofree char *parts = g_strjoin(" · ", connection->chip->name,
                                       connection->sensor ? connection->sensor->name : NULL, NULL);
    g_autofree char *wiring =
        g_filename_display_name(connection->wiring_path ? connection->wiring_path : "");
    adw_window_title_set_subtitle(self->title, parts);
    gtk_editable_set_text(self->device, device);
    gtk_editable_set_text(self->wiring, wiring);
    gtk_editable_set_text(self->pins, connection->pins ? connection->pins : "");
    gtk_editable_set_text(self->control, connection->control ? connection->control : "");
    self->filling = FALSE;
    redraw(self);
    gtk_window_present(GTK_WINDOW(self));
    return self;
}

void afe_wiring_dialog_show(GtkWindow *parent, AfeWorkspace *workspace,
                            const AfeConnection *connection)
{
    const char *device = connection->device;
    /* A module cannot keep a clock running. */
    if (afe_connection_is_virtual(connection) && !afe_workspace_is_pinned(workspace))
        device = connection->sensor || connection->chip->clock_min_hz > 0 ? "fpga" : "ftdi";
    gtk_widget_grab_focus(GTK_WIDGET(present(parent, workspace, connection, device)->adapter));
}

void afe_wiring_dialog_test(GtkWindow *parent, AfeWorkspace *workspace)
{
    const AfeConnection *connection = afe_workspace_get_connection(workspace);
    AfeWiringDialog *self = present(parent, workspace, connection, connection->device);
    if (gtk_widget_grab_focus(self->test))
        on_test(self);
}

static gboolean afe_wiring_dialog_close_request(GtkWindow *window)
{
    AfeWiringDialog *self = AFE_WIRING_DIALOG(window);
    if (self->testing)
        afe_workspace_cancel_job(self->workspace);
    return GTK_WINDOW_CLASS(afe_wiring_dialog_parent_class)->close_request(window);
}

static void afe_wiring_dialog_dispose(GObject *object)
{
    AfeWiringDialog *self = AFE_WIRING_DIALOG(object);
    self->filling = TRUE;
    G_OBJECT_CLASS(afe_wiring_dialog_parent_class)->dispose(object);
    g_clear_pointer(&self->connection, afe_connection_free);
    g_clear_pointer(&self->diagram, afe_diagram_free);
    g_clear_pointer(&self->open_wires, g_free);
}

static void afe_wiring_dialog_class_init(AfeWiringDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_wiring_dialog_dispose;
    GTK_WINDOW_CLASS(class)->close_request = afe_wiring_dialog_close_request;
    g_type_ensure(AFE_TYPE_DIAGRAM_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("wiring-dialog.ui"));
    afe_class_bind_children(widget_class, AfeWiringDialog, title, view, problem, form, adapter,
                            device, wiring, pins, control, heading, message, checks, notes_heading,
                            notes, test, connect, save);
    afe_class_bind_callbacks(widget_class, redraw, on_adapter_selected, on_test, on_connect,
                             on_choose_wiring, on_save);
    gtk_widget_class_install_action(widget_class, "win.show-error", "s", on_show_text);
    gtk_widget_class_install_action(widget_class, "win.show-message", "s", on_show_text);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void afe_wiring_dialog_init(AfeWiringDialog *self)
{
    self->filling = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));
    AfePickerItems items = {0};
    afe_picker_items_add(&items, "ftdi", _("FTDI module"));
    afe_picker_items_add(&items, "fpga", _("Capture bridge"));
    afe_picker_items_add(&items, "fpga:listen", _("iCEBreaker, listening"));
    afe_picker_items_add(&items, ANALYSER, _("Logic analyzer"));
    afe_picker_items_add(&items, "virtual", _("Virtual board (simulated)"));
    afe_picker_fill(self->adapter, &items);
    afe_page_make_accessible(GTK_WIDGET(self));
}
