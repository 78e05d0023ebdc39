#include "ui/registers/calibrate-dialog.h"

#include "base/i18n.h"
#include "bench/tuning/calibrate.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

#include <math.h>

struct _AfeCalibrateDialog {
    AdwMessageDialog parent;
    GtkSpinButton *black;
    GtkSpinButton *white;
    GtkDropDown *source;
    GtkSpinButton *white_v;
    GtkEditable *generator;

    AfeWorkspace *workspace;
    GtkWindow *window;
    AfeCalibrationOptions options;
};

typedef struct {
    AfeWorkspace *workspace;
    GtkWindow *window;
    AfeCalibrationOptions options;
    char *generator; /* NULL for the device's usual one */
    AfeCalibration *result;
} Job;

G_DEFINE_FINAL_TYPE(AfeCalibrateDialog, afe_calibrate_dialog, ADW_TYPE_MESSAGE_DIALOG)

static gboolean run(AfeJob *job, AfeDevice *device, gpointer data, GError **error)
{
    Job *work = data;
    AfeCalibrationRequest request = {work->options, NULL, work->generator, afe_job_prompt, job};
    work->result = afe_calibrate_board(device, &request, afe_job_cancellable(job), error);
    return work->result != NULL;
}

static char *describe(const AfeCalibration *result)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < result->n_channels; i++) {
        const AfeChannelCalibration *channel = &result->channels[i];
        const char *label = afe_translate(channel->channel->label);
        if (channel->problem)
            g_string_append_printf(text, C_("caption and figure", "%s: %s"), label,
                                   channel->problem);
        else
            g_string_append_printf(text, _("%s: black at %.1f, white at %.1f"), label,
                                   channel->black_code, channel->white_code);
        g_string_append_c(text, '\n');
    }
    for (guint i = 0; i < result->warnings->len; i++)
        g_string_append_printf(text, "\n%s\n", (char *)result->warnings->pdata[i]);
    return g_strchomp(g_string_free(text, FALSE));
}

static void done(const GError *error, gpointer data)
{
    g_autofree Job *work = data;
    g_autoptr(AfeCalibration) result = work->result;
    g_free(work->generator);
    if (error) {
        afe_workspace_show_error(work->workspace, error);
    } else if (result->reached && result->warnings->len == 0) {
        afe_workspace_show_message(work->workspace,
                                   _("Calibrated: every channel reached its targets"));
    } else {
        g_autofree char *text = describe(result);
        afe_dialog_tell(work->window, result->reached ? _("Calibrated") : _("Targets Not Reached"),
                        text, NULL);
    }
}

static gboolean uses_dc(AfeCalibrateDialog *self)
{
    return gtk_drop_down_get_selected(self->source) == 1;
}

static void on_source_changed(AfeCalibrateDialog *self)
{
    afe_widget_enable(GTK_WIDGET(self->white_v), uses_dc(self));
    afe_widget_enable(GTK_WIDGET(self->generator), uses_dc(self));
}

/* The virtual board goes back to its light afterwards, so the result must suit that. */
static double light_for_white(AfeCalibrateDialog *self)
{
    const AfeStimulus *stimulus = &afe_workspace_get_status(self->workspace)->board.stimulus;
    gboolean lit = afe_connection_is_virtual(afe_workspace_get_connection(self->workspace)) &&
                   stimulus->kind == AFE_STIMULUS_SENSOR && stimulus->light > 0;
    return lit ? stimulus->light : self->options.light;
}

static void on_calibrate(AfeCalibrateDialog *self)
{
    static const AfeJobFuncs funcs = {.run = run, .done = done};
    const char *generator = gtk_editable_get_text(self->generator);
    gtk_spin_button_update(self->black);
    gtk_spin_button_update(self->white);
    gtk_spin_button_update(self->white_v);

    Job *work = g_new0(Job, 1);
    work->workspace = self->workspace;
    work->window = self->window;
    work->options = self->options;
    work->options.black_code = gtk_spin_button_get_value(self->black);
    work->options.white_code = gtk_spin_button_get_value(self->white);
    work->options.white_v = uses_dc(self) ? gtk_spin_button_get_value(self->white_v) : 0;
    work->options.light = light_for_white(self);
    work->generator = uses_dc(self) && *generator ? g_strdup(generator) : NULL;
    afe_workspace_run_job(self->workspace, &funcs, work);
}

void afe_calibrate_dialog_show(GtkWindow *parent, AfeWorkspace *workspace)
{
    AfeCalibrateDialog *self =
        g_object_new(AFE_TYPE_CALIBRATE_DIALOG, "transient-for", parent, NULL);
    const AfeChip *chip = afe_workspace_get_chip(workspace);
    self->workspace = workspace;
    self->window = parent;
    self->options = afe_calibration_defaults(chip, afe_workspace_get_registers(workspace));
    gtk_spin_button_set_range(self->black, 0, (1 << chip->bits) - 1);
    gtk_spin_button_set_range(self->white, 0, (1 << chip->bits) - 1);
    gtk_spin_button_set_value(self->black, round(self->options.black_code));
    gtk_spin_button_set_value(self->white, round(self->options.white_code));
    afe_preferences_bind(afe_workspace_get_preferences(workspace), "calibrate", "generator",
                         self->generator, "text");
    g_signal_connect(self, "response::calibrate", G_CALLBACK(on_calibrate), NULL);
    gtk_window_present(GTK_WINDOW(self));
}

static void afe_calibrate_dialog_class_init(AfeCalibrateDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_UI_RESOURCE("calibrate-dialog.ui"));
    afe_class_bind_children(widget_class, AfeCalibrateDialog, black, white, source, white_v,
                            generator);
    gtk_widget_class_bind_template_callback(widget_class, on_source_changed);
}

static void afe_calibrate_dialog_init(AfeCalibrateDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->source), _("White source"));
}
