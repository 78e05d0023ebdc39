#include "ui/pages/station/push-view.h"

#include "base/i18n.h"
#include "store/postgres/push.h"
#include "store/postgres/pusher.h"
#include "ui/widgets/forms.h"

#define GROUP "station"
#define KEY "push"
#define POLL_MS 250

struct _AfePushView {
    GtkBox parent;
    GtkLabel *label;
    GtkEditable *entry;

    AfeWorkspace *workspace;
    char *url;   /* with its password */
    char *shown; /* without */
    AfePusher *pusher;
    guint timer;
};

G_DEFINE_FINAL_TYPE(AfePushView, afe_push_view, GTK_TYPE_BOX)

static gboolean update(gpointer data)
{
    AfePushView *self = data;
    g_autofree char *cause = NULL;
    AfePushState state = afe_pusher_get_state(self->pusher, 0, &cause);
    g_autofree char *failure =
        cause ? g_strdup_printf(_("⚠ Runs wait in the local log. %s"), cause) : NULL;
    const char *text = failure                  ? failure
                       : state == AFE_PUSH_DONE ? _("All runs are on the server")
                                                : _("Sending runs to the server…");
    if (g_str_equal(text, gtk_label_get_text(self->label)))
        return G_SOURCE_CONTINUE;
    const char *classes[] = {failure ? "caution" : "dim-label", NULL};
    gtk_label_set_text(self->label, text);
    gtk_widget_set_css_classes(GTK_WIDGET(self->label), classes);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->label), failure ? failure : self->shown);
    return G_SOURCE_CONTINUE;
}

static void stop(AfePushView *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->pusher, afe_pusher_free);
}

static gboolean take_url(AfePushView *self, const char *url, GError **error)
{
    char *shown = url ? afe_push_check_url(url, error) : NULL;
    if (url && !shown)
        return FALSE;
    g_free(self->url);
    g_free(self->shown);
    self->url = g_strdup(url);
    self->shown = shown;
    gtk_editable_set_text(self->entry, shown ? shown : "");
    return TRUE;
}

void afe_push_view_bind(AfePushView *self, AfeWorkspace *workspace, GtkEditable *entry)
{
    self->workspace = workspace;
    self->entry = entry;
    if (afe_workspace_get_push_url(workspace)) {
        take_url(self, afe_workspace_get_push_url(workspace), NULL);
        return;
    }
    g_autofree char *remembered =
        afe_preferences_get_string(afe_workspace_get_preferences(workspace), GROUP, KEY, "");
    gtk_editable_set_text(entry, remembered);
}

gboolean afe_push_view_start(AfePushView *self, GError **error)
{
    g_autofree char *typed = afe_entry_dup_text(self->entry);
    if (g_strcmp0(typed, self->shown) != 0 && !take_url(self, typed, error))
        return FALSE;
    afe_preferences_set_string(afe_workspace_get_preferences(self->workspace), GROUP, KEY,
                               self->shown);
    stop(self);
    if (self->url)
        self->pusher =
            afe_pusher_new(afe_workspace_get_log_path(self->workspace), self->url, error);
    gtk_widget_set_visible(GTK_WIDGET(self), self->pusher != NULL);
    if (!self->pusher)
        return !self->url;
    self->timer = g_timeout_add(POLL_MS, update, self);
    update(self);
    return TRUE;
}

void afe_push_view_wake(AfePushView *self)
{
    if (!self->pusher)
        return;
    afe_pusher_wake(self->pusher);
    update(self);
}

static void afe_push_view_dispose(GObject *object)
{
    AfePushView *self = AFE_PUSH_VIEW(object);
    stop(self);
    g_clear_pointer(&self->url, g_free);
    g_clear_pointer(&self->shown, g_free);
    G_OBJECT_CLASS(afe_push_view_parent_class)->dispose(object);
}

static void afe_push_view_class_init(AfePushViewClass *class)
{
    G_OBJECT_CLASS(class)->dispose = afe_push_view_dispose;
}

static void afe_push_view_init(AfePushView *self)
{
    self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "hexpand", TRUE, "ellipsize",
                               PANGO_ELLIPSIZE_END, "margin-start", 12, "margin-end", 12,
                               "margin-bottom", 6, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}
