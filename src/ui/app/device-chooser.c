#include "ui/app/device-chooser.h"

#include "base/i18n.h"
#include "hw/adapters.h"
#include "ui/app/wiring-dialog.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/instrument-entry.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>
#include <math.h>

struct _AfeDeviceChooser {
    GtkBox parent;
    GtkDropDown *chips;
    GtkWidget *button;
    GtkLabel *title;
    GtkPopover *popover;
    GtkListBox *list;
    GtkLabel *search_note;
    GtkEditable *device;
    GtkWidget *address_label;
    GtkSpinButton *address;
    GtkEditable *clock;
    GtkEditable *wiring;
    GtkCheckButton *reset;
    GtkWidget *listening;
    GtkEditable *pins;
    GtkEditable *control;
    GtkEditable *assume;
    AfeInstrumentEntry *psu;
    GtkEditable *supply;
    GtkLabel *details;

    AfeWorkspace *workspace;
    GPtrArray *chip_names; /* as afe_chip_load() takes them, in the drop-down's order */
    gboolean updating;
    gboolean searching;
};

G_DEFINE_FINAL_TYPE(AfeDeviceChooser, afe_device_chooser, GTK_TYPE_BOX)

static const AfeConnection *connection_of(AfeDeviceChooser *self)
{
    return afe_workspace_get_connection(self->workspace);
}

static void add_chip(AfeDeviceChooser *self, const char *name, const char *label)
{
    g_ptr_array_add(self->chip_names, g_strdup(name));
    gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(self->chips)), label);
}

static void show_chip(AfeDeviceChooser *self)
{
    const AfeConnection *connection = connection_of(self);
    guint index = self->chip_names->len;
    self->updating = TRUE;
    if (!g_ptr_array_find_with_equal_func(self->chip_names, connection->chip_name, g_str_equal,
                                          &index)) {
        g_autofree char *label = g_filename_display_basename(connection->chip_name);
        add_chip(self, connection->chip_name, label);
    }
    gtk_drop_down_set_selected(self->chips, index);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->chips), afe_translate(connection->chip->summary));
    self->updating = FALSE;
}

static char *describe_state(AfeDeviceChooser *self)
{
    const AfeDeviceInfo *info = afe_workspace_get_info(self->workspace);
    g_autofree char *name = g_utf8_make_valid(info ? info->name : connection_of(self)->device, -1);
    if (afe_workspace_get_state(self->workspace) == AFE_WORKSPACE_CONNECTING)
        return g_strdup(_("Connecting…"));
    if (!info)
        return g_strdup(_("Not connected"));
    return info->simulated ? g_strdup(_("Simulated")) : g_steal_pointer(&name);
}

static void show_state(AfeDeviceChooser *self)
{
    const AfeDeviceInfo *info = afe_workspace_get_info(self->workspace);
    g_autofree char *state = describe_state(self);
    g_autofree char *label = g_strdup_printf(_("Device: %s"), state);
    gtk_label_set_text(self->title, state);
    afe_widget_set_label(self->button, label);
    afe_widget_set_class(self->button, "virtual", info && info->simulated);
    afe_widget_enable(GTK_WIDGET(self),
                      afe_workspace_get_state(self->workspace) != AFE_WORKSPACE_BUSY &&
                          !afe_workspace_is_pinned(self->workspace));

    g_autofree char *details = NULL;
    if (info && isfinite(info->clock_hz))
        details = g_strdup_printf(_("Connected to %s, with a clock of %.4g MHz."), info->name,
                                  info->clock_hz / 1e6);
    else if (info)
        details = g_strdup_printf(_("Connected to %s."), info->name);
    gtk_label_set_text(self->details, details ? details : "");
    gtk_widget_set_visible(GTK_WIDGET(self->details), details != NULL);
    gtk_widget_set_tooltip_text(self->button, details ? details : _("Choose a device"));
}

/* The sensor stays if the new chip can take it. */
static void on_chip_selected(AfeDeviceChooser *self)
{
    guint index = gtk_drop_down_get_selected(self->chips);
    if (self->updating || index >= self->chip_names->len)
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeConnection) connection =
        afe_connection_new(self->chip_names->pdata[index], connection_of(self)->device, &error);
    if (connection) {
        afe_connection_set_sensor(connection, connection_of(self)->sensor_name, &error);
        afe_workspace_switch(self->workspace, connection, connection->chip->name);
    }
    if (error && connection)
        afe_workspace_show_message(self->workspace, "%s", error->message);
    else if (error)
        afe_workspace_show_error(self->workspace, error);
    show_chip(self);
}

/* Closes the form, unless it is faulty: then this shows why, and returns NULL. */
static AfeConnection *take_form(AfeDeviceChooser *self)
{
    g_autoptr(AfeConnection) connection = afe_connection_copy(connection_of(self));
    g_autoptr(GError) error = NULL;
    g_free(connection->device);
    connection->device = g_strstrip(g_strdup(gtk_editable_get_text(self->device)));
    connection->reset = gtk_check_button_get_active(self->reset);
    afe_connection_set_listening(connection, gtk_editable_get_text(self->pins),
                                 gtk_editable_get_text(self->control),
                                 gtk_editable_get_text(self->assume));
    g_autofree char *psu = afe_instrument_entry_dup_resource(self->psu);
    gtk_spin_button_update(self->address);
    if (!afe_connection_set_supply(connection, psu, gtk_editable_get_text(self->supply), &error) ||
        !afe_connection_set_options(connection, gtk_spin_button_get_value_as_int(self->address),
                                    gtk_editable_get_text(self->clock),
                                    gtk_editable_get_text(self->wiring), &error)) {
        afe_workspace_show_error(self->workspace, error);
        return NULL;
    }
    gtk_popover_popdown(self->popover);
    return g_steal_pointer(&connection);
}

static void on_connect(AfeDeviceChooser *self)
{
    g_autoptr(AfeConnection) connection = take_form(self);
    if (!connection)
        return;
    afe_workspace_set_connection(self->workspace, connection);
    afe_workspace_connect(self->workspace);
}

static void on_wiring(AfeDeviceChooser *self)
{
    g_autoptr(AfeConnection) connection = take_form(self);
    if (connection)
        afe_wiring_dialog_show(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))), self->workspace,
                               connection);
}

static void on_device_changed(AfeDeviceChooser *self)
{
    gtk_widget_set_visible(self->listening,
                           afe_device_name_listens(gtk_editable_get_text(self->device)));
}

static void on_row_activated(AfeDeviceChooser *self, GtkListBoxRow *row)
{
    gtk_editable_set_text(self->device, g_object_get_data(G_OBJECT(row), "device"));
    on_connect(self);
}

static void add_device(AfeDeviceChooser *self, const char *scheme, const char *serial,
                       const char *title, const char *problem)
{
    char *device = serial ? g_strconcat(scheme, ":", serial, NULL) : g_strdup(scheme);
    g_autofree char *title_markup = g_markup_escape_text(title, -1);
    g_autofree char *subtitle = g_markup_escape_text(problem ? problem : device, -1);
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle", subtitle,
                                  "activatable", TRUE, NULL);
    g_object_set_data_full(G_OBJECT(row), "device", device, g_free);
    afe_widget_set_label(row, title);
    gtk_list_box_append(self->list, row);
}

static void list_devices(AfeDeviceChooser *self, const GPtrArray *adapters)
{
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    add_device(self, afe_virtual_backend.scheme, NULL, _("Virtual board (simulated)"), NULL);
    for (guint i = 0; adapters && i < adapters->len; i++) {
        const AfeAdapter *adapter = adapters->pdata[i];
        g_autofree char *direct = g_strdup_printf(_("%s wired to the chip"), adapter->type);
        g_autofree char *bridge = g_strdup_printf(_("%s on the capture bridge"), adapter->type);
        add_device(self, "ftdi", adapter->serial, direct, adapter->problem);
        if (!adapter->can_be_bridge || adapter->problem)
            continue;
        g_autofree char *listens = g_strdup_printf(_("%s listening to a board"), adapter->type);
        g_autofree char *argument = g_strconcat(adapter->serial, ":listen", NULL);
        add_device(self, "fpga", adapter->serial, bridge, NULL);
        add_device(self, "fpga", argument, listens, NULL);
    }
}

static gboolean search_in_thread(gpointer found, GCancellable *cancellable G_GNUC_UNUSED,
                                 GError **error)
{
    GPtrArray *adapters = afe_adapters_list(error);
    *(GPtrArray **)found = adapters;
    return adapters != NULL;
}

static void on_searched(gpointer owner, gpointer found, const GError *error)
{
    AfeDeviceChooser *self = owner;
    g_autoptr(GPtrArray) adapters = *(GPtrArray **)found;
    self->searching = FALSE;
    if (!gtk_widget_get_root(GTK_WIDGET(self)))
        return;
    list_devices(self, adapters);
    gtk_label_set_text(self->search_note,
                       error ? error->message : _("No FTDI adapter is plugged in."));
    gtk_widget_set_visible(GTK_WIDGET(self->search_note), !adapters || adapters->len == 0);
}

static void search(AfeDeviceChooser *self)
{
    if (self->searching)
        return;
    self->searching = TRUE;
    gtk_label_set_text(self->search_note, _("Looking for adapters…"));
    static const AfeWorkFuncs funcs = {search_in_thread, g_free};
    afe_work_complete(&funcs, g_new0(GPtrArray *, 1), on_searched, self);
}

static void on_popover_shown(AfeDeviceChooser *self)
{
    const AfeConnection *connection = connection_of(self);
    guint addresses = 1U << connection->chip->serial.chip.width;
    g_autofree char *clock =
        connection->clock_hz > 0 ? g_strdup_printf("%.9gMHz", connection->clock_hz / 1e6) : NULL;
    g_autofree char *wiring =
        g_filename_display_name(connection->wiring_path ? connection->wiring_path : "");
    gtk_editable_set_text(self->device, connection->device);
    gtk_spin_button_set_range(self->address, 0, addresses - 1);
    gtk_spin_button_set_value(self->address, connection->address);
    gtk_widget_set_visible(GTK_WIDGET(self->address), addresses > 1);
    gtk_widget_set_visible(self->address_label, addresses > 1);
    gtk_editable_set_text(self->clock, clock ? clock : "");
    gtk_editable_set_text(self->wiring, wiring);
    gtk_editable_set_text(self->pins, connection->pins ? connection->pins : "");
    gtk_editable_set_text(self->control, connection->control ? connection->control : "");
    gtk_editable_set_text(self->assume, connection->assume ? connection->assume : "");
    gtk_editable_set_text(afe_instrument_entry_get_editable(self->psu),
                          connection->psu ? connection->psu : "");
    g_autofree char *supply = g_strdup_printf("%g", connection->supply_v);
    g_autofree char *nominal = g_strdup_printf("%g", connection->chip->supply_v);
    gtk_editable_set_text(self->supply, connection->supply_v > 0 ? supply : "");
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->supply),
                                   isnan(connection->chip->supply_v) ? "" : nominal);
    gtk_check_button_set_active(self->reset, FALSE);
    search(self);
}

static void on_wiring_chosen(GtkWidget *widget, const char *path)
{
    AfeDeviceChooser *self = AFE_DEVICE_CHOOSER(widget);
    g_autofree char *text = g_filename_display_name(path);
    /* Showing the form fills it in afresh, which would lose what was typed. */
    g_signal_handlers_block_by_func(self->popover, on_popover_shown, self);
    gtk_menu_button_popup(GTK_MENU_BUTTON(self->button));
    g_signal_handlers_unblock_by_func(self->popover, on_popover_shown, self);
    gtk_editable_set_text(self->wiring, text);
}

static void on_choose_wiring(AfeDeviceChooser *self)
{
    const char *filters[] = {_("Wiring file"), "wiring", NULL};
    gtk_popover_popdown(self->popover);
    afe_file_dialog_open(GTK_WIDGET(self), _("Choose a Wiring File"), filters, on_wiring_chosen);
}

GtkWidget *afe_device_chooser_new(AfeWorkspace *workspace)
{
    AfeDeviceChooser *self = g_object_new(AFE_TYPE_DEVICE_CHOOSER, NULL);
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    g_auto(GStrv) ids = afe_chip_list();
    self->workspace = workspace;
    self->updating = TRUE;
    gtk_drop_down_set_model(self->chips, G_LIST_MODEL(labels));
    for (GStrv id = ids; *id; id++) {
        g_autofree char *name = g_filename_display_name(*id);
        g_autofree char *label = g_ascii_strup(name, -1);
        add_chip(self, *id, label);
    }
    list_devices(self, NULL);
    show_chip(self);
    show_state(self);
    afe_follow(workspace, "chip-changed", show_chip, self);
    afe_follow(workspace, "state-changed", show_state, self);
    afe_follow(workspace, "pinned-changed", show_state, self);
    return GTK_WIDGET(self);
}

void afe_device_chooser_show_device(AfeDeviceChooser *self, gboolean shown)
{
    gtk_widget_set_visible(self->button, shown);
}

static void afe_device_chooser_finalize(GObject *object)
{
    g_ptr_array_unref(AFE_DEVICE_CHOOSER(object)->chip_names);
    G_OBJECT_CLASS(afe_device_chooser_parent_class)->finalize(object);
}

static void afe_device_chooser_class_init(AfeDeviceChooserClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = afe_device_chooser_finalize;
    g_type_ensure(AFE_TYPE_INSTRUMENT_ENTRY);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("device-chooser.ui"));
    afe_class_bind_children(widget_class, AfeDeviceChooser, chips, button, title, popover, list,
                            search_note, device, address_label, address, clock, wiring, reset,
                            listening, pins, control, assume, psu, supply, details);
    afe_class_bind_callbacks(widget_class, on_chip_selected, on_popover_shown, on_row_activated,
                             on_connect, on_wiring, on_device_changed, on_choose_wiring);
}

static void afe_device_chooser_init(AfeDeviceChooser *self)
{
    self->chip_names = g_ptr_array_new_with_free_func(g_free);
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->chips), _("Chip"));
    afe_instrument_entry_set_role(self->psu, AFE_ROLE_SUPPLY, _("Power supply"));
}
