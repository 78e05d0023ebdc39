#include "ui/widgets/status-view.h"

#include "base/i18n.h"
#include "ui/widgets/forms.h"

struct _AfeStatusView {
    GtkBox parent;
    GtkImage *icon;
    GtkLabel *title;
    GtkProgressBar *progress;
    GtkLabel *text;
    GtkButton *button;
};

G_DEFINE_FINAL_TYPE(AfeStatusView, afe_status_view, GTK_TYPE_BOX)

void afe_status_view_show(AfeStatusView *self, const char *icon, const char *title,
                          const char *text)
{
    gtk_image_set_from_icon_name(self->icon, icon);
    gtk_widget_set_visible(GTK_WIDGET(self->icon), icon != NULL);
    afe_label_show(self->title, title);
    afe_label_show(self->text, text);
    gtk_widget_hide(GTK_WIDGET(self->progress));
    gtk_widget_hide(GTK_WIDGET(self->button));
}

void afe_status_view_show_error(AfeStatusView *self, const char *title, const char *text)
{
    afe_status_view_show(self, "dialog-warning-symbolic", title, text);
}

void afe_status_view_show_busy(AfeStatusView *self, const char *title, const char *cancel_action)
{
    afe_status_view_show(self, NULL, title, NULL);
    afe_status_view_set_progress(self, 0, NULL);
    afe_status_view_offer(self, _("Cancel"), cancel_action);
}

void afe_status_view_set_progress(AfeStatusView *self, double fraction, const char *activity)
{
    gtk_progress_bar_set_fraction(self->progress, fraction);
    gtk_widget_show(GTK_WIDGET(self->progress));
    afe_label_show(self->text, activity);
}

void afe_status_view_offer(AfeStatusView *self, const char *label, const char *action)
{
    gtk_button_set_label(self->button, label);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(self->button), action);
    gtk_widget_show(GTK_WIDGET(self->button));
}

static void afe_status_view_class_init(AfeStatusViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("status-view.ui"));
    afe_class_bind_children(widget_class, AfeStatusView, icon, title, progress, text, button);
}

static void afe_status_view_init(AfeStatusView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
