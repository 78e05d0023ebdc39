#include "ui/app/notice-bar.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

struct _AfeNoticeBar {
    GtkBox parent;
    GtkLabel *text;
    GtkWidget *selftest;
    GtkButton *connect;

    AfeWorkspace *workspace;
    gboolean was_connected; /* to this chip */
};

G_DEFINE_FINAL_TYPE(AfeNoticeBar, afe_notice_bar, GTK_TYPE_BOX)

static void on_error(AfeNoticeBar *self, const char *text)
{
    gtk_label_set_text(self->text, text ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(self), text != NULL);
}

static void on_dismiss(AfeNoticeBar *self)
{
    on_error(self, NULL);
}

static void on_state_changed(AfeNoticeBar *self)
{
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    self->was_connected |= state == AFE_WORKSPACE_READY;
    gtk_widget_set_visible(self->selftest, state == AFE_WORKSPACE_DISCONNECTED &&
                                               !afe_connection_is_virtual(
                                                   afe_workspace_get_connection(self->workspace)));
    gtk_widget_set_visible(GTK_WIDGET(self->connect), state == AFE_WORKSPACE_DISCONNECTED);
    gtk_button_set_label(self->connect, self->was_connected ? _("Reconnect") : _("Connect"));
}

static void on_chip_changed(AfeNoticeBar *self)
{
    self->was_connected = FALSE;
}

GtkWidget *afe_notice_bar_new(AfeWorkspace *workspace)
{
    AfeNoticeBar *self = g_object_new(AFE_TYPE_NOTICE_BAR, "visible", FALSE, NULL);
    self->workspace = workspace;
    afe_follow(workspace, "error", on_error, self);
    afe_follow(workspace, "state-changed", on_state_changed, self);
    afe_follow(workspace, "chip-changed", on_chip_changed, self);
    return GTK_WIDGET(self);
}

static void afe_notice_bar_class_init(AfeNoticeBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("notice-bar.ui"));
    afe_class_bind_children(widget_class, AfeNoticeBar, text, selftest, connect);
    gtk_widget_class_bind_template_callback(widget_class, on_dismiss);
}

static void afe_notice_bar_init(AfeNoticeBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(GTK_WIDGET(self));
}
