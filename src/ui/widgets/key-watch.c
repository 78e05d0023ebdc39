#include "ui/widgets/key-watch.h"

#include "ui/widgets/widgets.h"

struct _AfeKeyWatch {
    GObject parent;
    GtkWidget *window;
    AfeKeyFunc func;
    gpointer owner;
    GPtrArray *controllers; /* the window's, and one for each popover that has been open */
    gulong hook;
};

G_DEFINE_FINAL_TYPE(AfeKeyWatch, afe_key_watch, G_TYPE_OBJECT)

static void close_popovers(GtkWidget *widget)
{
    for (GtkWidget *child = gtk_widget_get_first_child(widget), *next; child; child = next) {
        next = gtk_widget_get_next_sibling(child);
        if (gtk_widget_get_mapped(child))
            close_popovers(child);
    }
    if (GTK_IS_POPOVER(widget))
        gtk_popover_popdown(GTK_POPOVER(widget));
}

static gboolean on_key(AfeKeyWatch *self, guint key, guint code G_GNUC_UNUSED,
                       GdkModifierType modifiers)
{
    if (!self->func(self->owner, key, modifiers))
        return GDK_EVENT_PROPAGATE;
    /* A popover that closes hands the focus to its button. */
    GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(self->window));
    close_popovers(self->window);
    if (focus && gtk_widget_get_mapped(focus))
        gtk_root_set_focus(GTK_ROOT(self->window), focus);
    return GDK_EVENT_STOP;
}

static void watch(AfeKeyWatch *self, GtkWidget *widget)
{
    for (guint i = 0; i < self->controllers->len; i++)
        if (gtk_event_controller_get_widget(self->controllers->pdata[i]) == widget)
            return;
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    afe_follow(keys, "key-pressed", on_key, self);
    g_ptr_array_add(self->controllers, g_object_ref(keys));
    gtk_widget_add_controller(widget, keys);
}

static void unwatch(gpointer data)
{
    g_autoptr(GtkEventController) keys = data;
    GtkWidget *widget = gtk_event_controller_get_widget(keys);
    if (widget)
        gtk_widget_remove_controller(widget, keys);
}

/* Some popovers, such as an entry's menu, do not exist until they open. */
static gboolean on_any_map(GSignalInvocationHint *hint G_GNUC_UNUSED, guint n_values G_GNUC_UNUSED,
                           const GValue *values, gpointer data)
{
    AfeKeyWatch *self = data;
    GtkWidget *widget = g_value_get_object(values);
    if (GTK_IS_POPOVER(widget) && gtk_widget_is_ancestor(widget, self->window))
        watch(self, widget);
    return TRUE;
}

AfeKeyWatch *afe_key_watch_new(GtkRoot *window, AfeKeyFunc func, gpointer owner)
{
    AfeKeyWatch *self = g_object_new(AFE_TYPE_KEY_WATCH, NULL);
    self->window = GTK_WIDGET(window);
    self->func = func;
    self->owner = owner;
    close_popovers(self->window);
    watch(self, self->window);
    self->hook = g_signal_add_emission_hook(g_signal_lookup("map", GTK_TYPE_WIDGET), 0, on_any_map,
                                            self, NULL);
    return self;
}

static void afe_key_watch_finalize(GObject *object)
{
    AfeKeyWatch *self = AFE_KEY_WATCH(object);
    g_signal_remove_emission_hook(g_signal_lookup("map", GTK_TYPE_WIDGET), self->hook);
    g_ptr_array_unref(self->controllers);
    G_OBJECT_CLASS(afe_key_watch_parent_class)->finalize(object);
}

static void afe_key_watch_class_init(AfeKeyWatchClass *class)
{
    G_OBJECT_CLASS(class)->finalize = afe_key_watch_finalize;
}

static void afe_key_watch_init(AfeKeyWatch *self)
{
    self->controllers = g_ptr_array_new_with_free_func(unwatch);
}
