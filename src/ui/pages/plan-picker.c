#include "ui/pages/plan-picker.h"

#include "base/i18n.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

#include <string.h>

struct _AfePlanPicker {
    GtkBox parent;
    GtkDropDown *plans;
    GtkLabel *summary;

    AfePreferences *preferences;
    const char *group;
    char *chosen; /* an id or a path */
    GHashTable *summaries;
    GCancellable *listing;
};

typedef struct {
    char *chosen;
    AfePickerItems items;
    GHashTable *summaries;
} Listing;

typedef struct {
    AfePlan *plan; /* first, as the header promises */
    char *name;
} Loading;

G_DEFINE_FINAL_TYPE(AfePlanPicker, afe_plan_picker, GTK_TYPE_BOX)

/* A faulty plan is listed too, so that its author finds out what is wrong with it. */
static void list_plan(Listing *listing, const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfePlan) plan = afe_plan_load(name, &error);
    g_autofree char *file = g_filename_display_basename(name);
    gboolean titled = plan && plan->title && *plan->title && !strchr(name, '/');
    afe_picker_items_add(&listing->items, name, titled ? afe_translate(plan->title) : file);
    g_hash_table_insert(listing->summaries, g_strdup(name),
                        g_strdup(plan ? afe_translate(plan->summary) : error->message));
}

static gboolean list_plans(gpointer data, GCancellable *cancellable G_GNUC_UNUSED,
                           GError **error G_GNUC_UNUSED)
{
    Listing *listing = data;
    g_auto(GStrv) ids = afe_plan_list();
    for (GStrv id = ids; *id; id++)
        list_plan(listing, *id);
    if (!g_hash_table_contains(listing->summaries, listing->chosen))
        list_plan(listing, listing->chosen);
    return TRUE;
}

static void free_listing(gpointer data)
{
    Listing *listing = data;
    afe_picker_items_clear(&listing->items);
    g_hash_table_unref(listing->summaries);
    g_free(listing->chosen);
    g_free(listing);
}

static void show_summary(AfePlanPicker *self)
{
    const char *summary = g_hash_table_lookup(self->summaries, self->chosen);
    afe_label_show(self->summary, summary);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->summary), gtk_label_get_text(self->summary));
}

static void on_listed(gpointer owner, gpointer data, const GError *error G_GNUC_UNUSED)
{
    AfePlanPicker *self = owner;
    Listing *listing = data;
    g_clear_pointer(&self->summaries, g_hash_table_unref);
    self->summaries = g_hash_table_ref(listing->summaries);
    afe_picker_fill(self->plans, &listing->items);
    afe_picker_set(self->plans, self->chosen);
    show_summary(self);
}

static void refresh(AfePlanPicker *self)
{
    static const AfeWorkFuncs funcs = {list_plans, free_listing};
    Listing *listing = g_new0(Listing, 1);
    listing->chosen = g_strdup(self->chosen);
    listing->summaries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    afe_work_start(&self->listing, &funcs, listing, on_listed, self);
}

static void choose(AfePlanPicker *self, const char *name)
{
    g_free(self->chosen);
    self->chosen = g_strdup(name);
    afe_preferences_set_string(self->preferences, self->group, "plan",
                               g_utf8_validate(name, -1, NULL) ? name : NULL);
}

static void on_selected(AfePlanPicker *self)
{
    if (afe_picker_is_filling(self->plans) || !afe_picker_get(self->plans))
        return;
    choose(self, afe_picker_get(self->plans));
    show_summary(self);
}

static void on_path(GtkWidget *widget, const char *path)
{
    choose(AFE_PLAN_PICKER(widget), path);
    refresh(AFE_PLAN_PICKER(widget));
}

static void on_open(AfePlanPicker *self)
{
    const char *const filters[] = {_("Test plans"), "plan", NULL};
    afe_file_dialog_open(GTK_WIDGET(self), _("Open Plan"), filters, on_path);
}

void afe_plan_picker_bind(AfePlanPicker *self, AfePreferences *preferences, const char *group)
{
    self->preferences = preferences;
    self->group = group;
    self->chosen = afe_preferences_get_string(preferences, group, "plan", AFE_PLAN_DEFAULT);
    g_signal_connect(self, "map", G_CALLBACK(refresh), NULL);
}

static gboolean load(gpointer data, GCancellable *cancellable G_GNUC_UNUSED, GError **error)
{
    Loading *loading = data;
    loading->plan = afe_plan_load(loading->name, error);
    return loading->plan != NULL;
}

static void free_loading(gpointer data)
{
    Loading *loading = data;
    g_clear_pointer(&loading->plan, afe_plan_unref);
    g_free(loading->name);
    g_free(loading);
}

void afe_plan_picker_load(AfePlanPicker *self, GCancellable **slot, AfeWorkDone done,
                          gpointer owner)
{
    static const AfeWorkFuncs funcs = {load, free_loading};
    Loading *loading = g_new0(Loading, 1);
    loading->name = g_strdup(self->chosen);
    afe_work_start(slot, &funcs, loading, done, owner);
}

static void afe_plan_picker_dispose(GObject *object)
{
    AfePlanPicker *self = AFE_PLAN_PICKER(object);
    afe_work_cancel(&self->listing);
    G_OBJECT_CLASS(afe_plan_picker_parent_class)->dispose(object);
    g_clear_pointer(&self->summaries, g_hash_table_unref);
    g_clear_pointer(&self->chosen, g_free);
}

static void afe_plan_picker_class_init(AfePlanPickerClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_plan_picker_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("plan-picker.ui"));
    afe_class_bind_children(widget_class, AfePlanPicker, plans, summary);
    gtk_widget_class_bind_template_callback(widget_class, on_selected);
    afe_class_add_action(widget_class, "plan.open", G_CALLBACK(on_open));
}

static void afe_plan_picker_init(AfePlanPicker *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->plans), _("Test plan"));
}
