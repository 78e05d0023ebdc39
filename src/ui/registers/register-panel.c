#include "ui/registers/register-panel.h"

#include "base/i18n.h"
#include "bench/tuning/profile.h"
#include "ui/app/workspace-device.h"
#include "ui/registers/calibrate-dialog.h"
#include "ui/registers/channel-card.h"
#include "ui/registers/field-row.h"
#include "ui/registers/raw-row.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/widgets.h"

struct _AfeRegisterPanel {
    GtkBox parent;
    GtkScrolledWindow *scroller;
    GtkWidget *content;
    GtkWidget *shadow_note;
    GtkLabel *shadow_text;
    GtkWidget *lock_note;
    GtkLabel *lock_text;
    GtkBox *fields;
    GtkBox *raw;
    GMenu *presets;

    AfeWorkspace *workspace;
    GActionMap *actions;
    gboolean show_help;
    gboolean linked;
};

G_DEFINE_FINAL_TYPE(AfeRegisterPanel, afe_register_panel, GTK_TYPE_BOX)

enum {
    PROP_SHOW_HELP = 1,
    PROP_LINKED,
};

static const AfeChip *chip_of(AfeRegisterPanel *self)
{
    return afe_workspace_get_chip(self->workspace);
}

/* Reset has an action, and the raw view shows the bits that must not change. */
static gboolean is_in_group(const AfeField *field, const char *group)
{
    return g_strcmp0(field->group, group) == 0 && !field->fixed && !field->resets;
}

static void add_group(AfeRegisterPanel *self, const char *group)
{
    const AfeChip *chip = chip_of(self);
    GtkWidget *card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_widget_add_css_class(card, "card");
    gtk_widget_add_css_class(card, "section");
    GtkWidget *heading = gtk_label_new(afe_translate(group));
    gtk_widget_add_css_class(heading, "heading");
    g_object_set(heading, "xalign", 0.0F, "wrap", TRUE, NULL);
    gtk_box_append(GTK_BOX(card), heading);
    for (guint i = 0; i < chip->n_fields; i++) {
        const char *label = afe_translate(chip->fields[i].label);
        if (is_in_group(&chip->fields[i], group))
            gtk_box_append(GTK_BOX(card),
                           afe_field_row_new(self->workspace, &chip->fields[i], label, label));
    }
    gtk_box_append(self->fields, card);
}

static void build_fields(AfeRegisterPanel *self)
{
    const AfeChip *chip = chip_of(self);
    for (guint i = 0; i < chip->n_channels; i++)
        gtk_box_append(self->fields, afe_channel_card_new(self->workspace, &chip->channels[i]));
    g_autoptr(GHashTable) groups = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->group && is_in_group(field, field->group) &&
            g_hash_table_add(groups, (gpointer)field->group))
            add_group(self, field->group);
    }
    afe_field_rows_show_help(GTK_WIDGET(self->fields), self->show_help);
}

static void build_raw(AfeRegisterPanel *self)
{
    const AfeChip *chip = chip_of(self);
    for (guint i = 0; i < chip->n_registers; i++)
        if (!chip->registers[i].reserved)
            gtk_box_append(self->raw, afe_raw_row_new(self->workspace, &chip->registers[i]));
}

/* Only the view on show exists, which halves the work for each change of a register. */
static void build(AfeRegisterPanel *self)
{
    gboolean raw = gtk_widget_get_visible(GTK_WIDGET(self->raw));
    afe_box_remove_all(self->fields);
    afe_box_remove_all(self->raw);
    gtk_widget_set_visible(GTK_WIDGET(self->fields), !raw);
    if (raw)
        build_raw(self);
    else
        build_fields(self);
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);

    g_menu_remove_all(self->presets);
    for (guint i = 0; i < chip_of(self)->n_presets; i++) {
        const AfePreset *preset = &chip_of(self)->presets[i];
        g_autoptr(GMenuItem) item = g_menu_item_new(afe_translate(preset->label), NULL);
        g_menu_item_set_action_and_target(item, "win.preset", "s", preset->name);
        g_menu_append_item(self->presets, item);
    }
}

/* The setting that keeps some field locked, or NULL. */
static const AfeSetting *find_lock(AfeRegisterPanel *self)
{
    const AfeChip *chip = chip_of(self);
    for (guint i = 0; i < chip->n_fields; i++)
        if (afe_field_is_locked(&chip->fields[i], afe_workspace_get_registers(self->workspace)))
            return &chip->fields[i].locked_when.items[0];
    return NULL;
}

static void update_notes(AfeRegisterPanel *self)
{
    const AfeDeviceInfo *info = afe_workspace_get_info(self->workspace);
    gboolean shadow = info && !afe_workspace_get_status(self->workspace)->reads_back;
    gtk_widget_set_visible(self->shadow_note, shadow);
    afe_label_update(
        self->shadow_text,
        info && info->assumes ? _("This device only listens, so these values are assumed. To "
                                  "change them, connect with a control module.")
        : chip_of(self)->write_only
            ? _("This chip cannot be read. The values are shadow copies of the last writes.")
            : _("The chip’s serial output is off. The values are shadow copies of the last "
                "writes."));

    const AfeSetting *lock = find_lock(self);
    gtk_widget_set_visible(self->lock_note, lock != NULL);
    if (!lock)
        return;
    g_autofree char *text = g_strdup_printf(_("“%s” has locked some values. The chip sets them."),
                                            afe_translate(lock->field->label));
    afe_label_update(self->lock_text, text);
}

static void update(AfeRegisterPanel *self)
{
    static const char *const edits[] = {"reset",        "unlock",       "preset",
                                        "load-profile", "save-profile", "export-header"};
    const AfeDeviceInfo *info = afe_workspace_get_info(self->workspace);
    gboolean editable = afe_workspace_get_state(self->workspace) == AFE_WORKSPACE_READY &&
                        gtk_widget_get_sensitive(GTK_WIDGET(self)) && !info->assumes;
    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++)
        afe_actions_enable(self->actions, edits[i], editable);
    afe_actions_enable(self->actions, "calibrate", editable && !info->no_capture);
    afe_actions_enable(self->actions, "undo", editable && afe_workspace_can_undo(self->workspace));
    afe_actions_enable(self->actions, "redo", editable && afe_workspace_can_redo(self->workspace));
    afe_widget_enable(self->content, editable);
    update_notes(self);
}

static void on_reset(AfeRegisterPanel *self)
{
    AfeRegisters defaults = afe_chip_defaults(chip_of(self));
    afe_workspace_edit(self->workspace, &defaults, NULL);
}

static void on_unlock(AfeRegisterPanel *self)
{
    const AfeSetting *lock = find_lock(self);
    if (lock)
        afe_workspace_edit_field(self->workspace, lock->field, lock->code ^ 1);
}

static void on_preset(AfeRegisterPanel *self, GVariant *name)
{
    const AfeChip *chip = chip_of(self);
    AfeRegisters wanted = *afe_workspace_get_registers(self->workspace);
    for (guint i = 0; i < chip->n_presets; i++)
        if (g_str_equal(chip->presets[i].name, g_variant_get_string(name, NULL)))
            afe_settings_apply(chip->presets[i].settings, &wanted);
    afe_workspace_edit(self->workspace, &wanted, NULL);
}

static void on_calibrate(AfeRegisterPanel *self)
{
    afe_calibrate_dialog_show(GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self))), self->workspace);
}

static void on_profile_to_load(GtkWidget *widget, const char *path)
{
    AfeRegisterPanel *self = AFE_REGISTER_PANEL(widget);
    const AfeDeviceInfo *info = afe_workspace_get_info(self->workspace);
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeProfile) profile = afe_profile_load(path, chip_of(self), &error);
    g_autofree char *name = g_filename_display_basename(path);
    if (!profile) {
        afe_workspace_show_error(self->workspace, error);
    } else if (info) {
        afe_workspace_edit(self->workspace, &profile->registers, NULL);
        if (profile->warning)
            afe_workspace_show_message(self->workspace, "%s", profile->warning);
        if (profile->simulated && !info->simulated)
            afe_workspace_show_message(self->workspace,
                                       _("Loaded “%s”, which was made on the virtual board"), name);
        else
            afe_workspace_show_message(self->workspace, _("Loaded “%s”"), name);
    }
}

static void on_load_profile(AfeRegisterPanel *self)
{
    const char *filters[] = {_("Register profile"), &AFE_PROFILE_SUFFIX[1], NULL};
    afe_file_dialog_open(GTK_WIDGET(self), _("Load Profile"), filters, on_profile_to_load);
}

static gboolean save_profile(gpointer profile, const char *path, GError **error)
{
    return afe_profile_save(profile, path, error);
}

static void on_profile_to_save(GtkWidget *widget, const char *path)
{
    AfeRegisterPanel *self = AFE_REGISTER_PANEL(widget);
    gboolean simulated =
        afe_device_name_is_simulated(afe_workspace_get_connection(self->workspace)->device);
    AfeProfile *profile = afe_profile_new(
        chip_of(self), afe_workspace_get_registers(self->workspace), NULL, simulated);
    afe_widget_save_file(widget, path, save_profile, profile, (GDestroyNotify)afe_profile_free);
}

static void ask_to_save(AfeRegisterPanel *self, const char *title, const char *kind,
                        const char *suffix)
{
    const char *filters[] = {kind, suffix + 1, NULL};
    g_autofree char *name = g_strconcat(chip_of(self)->id, suffix, NULL);
    afe_file_dialog_save(GTK_WIDGET(self), title, name, filters, on_profile_to_save);
}

static void on_save_profile(AfeRegisterPanel *self)
{
    ask_to_save(self, _("Save Profile"), _("Register profile"), AFE_PROFILE_SUFFIX);
}

static void on_export_header(AfeRegisterPanel *self)
{
    ask_to_save(self, _("Export C Header"), _("C header"), ".h");
}

static void add_actions(AfeRegisterPanel *self, GActionMap *actions)
{
    afe_actions_add(actions, "undo", NULL, G_CALLBACK(afe_workspace_undo), self->workspace);
    afe_actions_add(actions, "redo", NULL, G_CALLBACK(afe_workspace_redo), self->workspace);
    afe_actions_add(actions, "reset", NULL, G_CALLBACK(on_reset), self);
    afe_actions_add(actions, "unlock", NULL, G_CALLBACK(on_unlock), self);
    afe_actions_add(actions, "preset", "s", G_CALLBACK(on_preset), self);
    afe_actions_add(actions, "calibrate", NULL, G_CALLBACK(on_calibrate), self);
    afe_actions_add(actions, "load-profile", NULL, G_CALLBACK(on_load_profile), self);
    afe_actions_add(actions, "save-profile", NULL, G_CALLBACK(on_save_profile), self);
    afe_actions_add(actions, "export-header", NULL, G_CALLBACK(on_export_header), self);
    afe_actions_add_property(actions, "link", self, "linked");
    afe_actions_add_property(actions, "field-help", self, "show-help");
    afe_actions_add_property(actions, "raw", self->raw, "visible");
}

GtkWidget *afe_register_panel_new(AfeWorkspace *workspace, GActionMap *actions)
{
    AfeRegisterPanel *self = g_object_new(AFE_TYPE_REGISTER_PANEL, NULL);
    AfePreferences *preferences = afe_workspace_get_preferences(workspace);
    self->workspace = workspace;
    self->actions = actions;
    add_actions(self, actions);
    afe_preferences_bind(preferences, "registers", "help", self, "show-help");
    afe_preferences_bind(preferences, "registers", "raw", self->raw, "visible");
    build(self);
    update(self);
    afe_follow(self->raw, "notify::visible", build, self);
    afe_follow(self, "notify::sensitive", update, self);
    afe_follow(workspace, "chip-changed", build, self);
    afe_follow(workspace, "state-changed", update, self);
    afe_follow(workspace, "registers-changed", update, self);
    return GTK_WIDGET(self);
}

static void afe_register_panel_get_property(GObject *object, guint id, GValue *value,
                                            GParamSpec *spec G_GNUC_UNUSED)
{
    AfeRegisterPanel *self = AFE_REGISTER_PANEL(object);
    g_value_set_boolean(value, id == PROP_LINKED ? self->linked : self->show_help);
}

static void afe_register_panel_set_property(GObject *object, guint id, const GValue *value,
                                            GParamSpec *spec G_GNUC_UNUSED)
{
    AfeRegisterPanel *self = AFE_REGISTER_PANEL(object);
    if (id == PROP_LINKED) {
        self->linked = g_value_get_boolean(value);
        afe_workspace_set_linked(self->workspace, self->linked);
    } else {
        self->show_help = g_value_get_boolean(value);
        afe_field_rows_show_help(GTK_WIDGET(self->fields), self->show_help);
    }
}

static void afe_register_panel_class_init(AfeRegisterPanelClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->get_property = afe_register_panel_get_property;
    object_class->set_property = afe_register_panel_set_property;
    g_object_class_install_property(
        object_class, PROP_SHOW_HELP,
        g_param_spec_boolean("show-help", NULL, NULL, FALSE, G_PARAM_READWRITE));
    g_object_class_install_property(
        object_class, PROP_LINKED,
        g_param_spec_boolean("linked", NULL, NULL, FALSE, G_PARAM_READWRITE));

    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("register-panel.ui"));
    afe_class_bind_children(widget_class, AfeRegisterPanel, scroller, content, shadow_note,
                            shadow_text, lock_note, lock_text, fields, raw, presets);
}

static void afe_register_panel_init(AfeRegisterPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(GTK_WIDGET(self));
}
