#include "ui/app/board-bar.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

struct _AfeBoardBar {
    GtkBox parent;
    GtkWidget *signal;
    GtkDropDown *kind;
    GtkWidget *bypass;
    GtkWidget *sensor_box;
    GtkRange *light;
    GtkToggleButton *chart;
    GtkWidget *level_box;
    GtkSpinButton *level;
    GtkWidget *amplitude_box;
    GtkSpinButton *amplitude;
    GtkWidget *frequency_box;
    GtkSpinButton *frequency;
    GtkDropDown *fault;

    AfeWorkspace *workspace;
    gboolean updating;
    gboolean fault_waits; /* for the connection */
};

G_DEFINE_FINAL_TYPE(AfeBoardBar, afe_board_bar, GTK_TYPE_BOX)

/* The path that follows a generator, if the chip has one and is on another. */
static const AfePath *better_path(AfeBoardBar *self)
{
    const AfeChip *chip = afe_workspace_get_chip(self->workspace);
    if (afe_chip_path(chip, afe_workspace_get_registers(self->workspace))->kind != AFE_PATH_CDS)
        return NULL;
    for (guint i = 0; i < chip->n_paths; i++)
        if (chip->paths[i].kind == AFE_PATH_SAMPLED)
            return &chip->paths[i];
    return NULL;
}

static void show_controls(AfeBoardBar *self)
{
    AfeStimulusKind kind = afe_workspace_get_status(self->workspace)->board.stimulus.kind;
    gboolean wave = kind == AFE_STIMULUS_RAMP || kind == AFE_STIMULUS_SINE;
    gboolean generator = wave || kind == AFE_STIMULUS_DC;
    gboolean cancelled = generator && better_path(self);
    gtk_widget_set_visible(self->sensor_box, kind == AFE_STIMULUS_SENSOR);
    gtk_widget_set_visible(self->bypass, cancelled);
    gtk_widget_set_visible(self->level_box, generator && !cancelled);
    gtk_widget_set_visible(self->amplitude_box, wave && !cancelled);
    gtk_widget_set_visible(self->frequency_box, wave && !cancelled);
}

static void update(AfeBoardBar *self)
{
    const AfeBoardControls *board = &afe_workspace_get_status(self->workspace)->board;
    self->updating = TRUE;
    gtk_drop_down_set_selected(self->kind, board->stimulus.kind);
    gtk_range_set_value(self->light, board->stimulus.light);
    gtk_toggle_button_set_active(self->chart, board->stimulus.chart);
    gtk_spin_button_set_value(self->level, board->stimulus.level_v);
    gtk_spin_button_set_value(self->amplitude, board->stimulus.amplitude_vpp);
    gtk_spin_button_set_value(self->frequency, board->stimulus.frequency_hz / 1000);
    gtk_drop_down_set_selected(self->fault, board->fault);
    self->updating = FALSE;

    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    afe_widget_enable(self->signal, state == AFE_WORKSPACE_READY);
    afe_widget_enable(GTK_WIDGET(self->fault), state != AFE_WORKSPACE_BUSY);
    show_controls(self);
}

static void on_control_changed(AfeBoardBar *self)
{
    if (self->updating)
        return;
    AfeBoardControls board = afe_workspace_get_status(self->workspace)->board;
    board.stimulus.light = gtk_range_get_value(self->light);
    board.stimulus.chart = gtk_toggle_button_get_active(self->chart);
    board.stimulus.level_v = gtk_spin_button_get_value(self->level);
    board.stimulus.amplitude_vpp = gtk_spin_button_get_value(self->amplitude);
    board.stimulus.frequency_hz = gtk_spin_button_get_value(self->frequency) * 1000;
    afe_workspace_set_board(self->workspace, &board);
}

/* The fault "no chip" ends the connection, so putting a chip back has to make a new one. */
static void on_fault_changed(AfeBoardBar *self)
{
    if (self->updating)
        return;
    AfeBoardControls board = afe_workspace_get_status(self->workspace)->board;
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    board.fault = gtk_drop_down_get_selected(self->fault);
    self->fault_waits = state == AFE_WORKSPACE_DISCONNECTED || state == AFE_WORKSPACE_CONNECTING;
    if (state == AFE_WORKSPACE_DISCONNECTED)
        afe_workspace_connect(self->workspace);
    afe_workspace_set_board(self->workspace, &board);
}

static void on_state_changed(AfeBoardBar *self)
{
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    if (self->fault_waits && state == AFE_WORKSPACE_CONNECTING)
        return;
    if (self->fault_waits && state == AFE_WORKSPACE_READY)
        on_fault_changed(self);
    self->fault_waits = FALSE;
    update(self);
}

static void on_kind_changed(AfeBoardBar *self)
{
    if (self->updating)
        return;
    AfeBoardControls board = afe_workspace_get_status(self->workspace)->board;
    board.stimulus = afe_virtual_suggest_stimulus(afe_workspace_get_chip(self->workspace),
                                                  afe_workspace_get_registers(self->workspace),
                                                  gtk_drop_down_get_selected(self->kind));
    afe_workspace_set_board(self->workspace, &board);
}

static void on_bypass(AfeBoardBar *self)
{
    const AfePath *path = better_path(self);
    if (!path)
        return;
    AfeRegisters wanted = *afe_workspace_get_registers(self->workspace);
    afe_settings_apply(path->when, &wanted);
    afe_workspace_edit(self->workspace, &wanted, NULL);
    on_kind_changed(self);
}

GtkWidget *afe_board_bar_new(AfeWorkspace *workspace)
{
    AfeBoardBar *self = g_object_new(AFE_TYPE_BOARD_BAR, NULL);
    self->workspace = workspace;
    update(self);
    afe_follow(workspace, "state-changed", on_state_changed, self);
    afe_follow(workspace, "board-changed", update, self);
    afe_follow(workspace, "registers-changed", show_controls, self);
    return GTK_WIDGET(self);
}

void afe_board_bar_show_stimulus(AfeBoardBar *self, gboolean show)
{
    gtk_widget_set_visible(self->signal, show);
}

static void afe_board_bar_unroot(GtkWidget *widget)
{
    AFE_BOARD_BAR(widget)->updating = TRUE;
    GTK_WIDGET_CLASS(afe_board_bar_parent_class)->unroot(widget);
}

static void afe_board_bar_class_init(AfeBoardBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unroot = afe_board_bar_unroot;
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("board-bar.ui"));
    afe_class_bind_children(widget_class, AfeBoardBar, signal, kind, bypass, sensor_box, light,
                            chart, level_box, level, amplitude_box, amplitude, frequency_box,
                            frequency, fault);
    afe_class_bind_callbacks(widget_class, on_kind_changed, on_control_changed, on_bypass,
                             on_fault_changed);
}

static void afe_board_bar_init(AfeBoardBar *self)
{
    self->updating = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) faults = gtk_string_list_new(NULL);
    for (AfeFault fault = AFE_FAULT_NONE; fault < AFE_N_FAULTS; fault++)
        gtk_string_list_append(faults, afe_fault_label(fault));
    gtk_drop_down_set_model(self->fault, G_LIST_MODEL(faults));
    afe_widget_set_label(GTK_WIDGET(self->kind), _("Simulated input"));
    afe_widget_set_label(GTK_WIDGET(self->fault), _("Simulated fault"));
}
