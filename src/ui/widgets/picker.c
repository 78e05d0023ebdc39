#include "ui/widgets/picker.h"

#include "result/format.h"

#define BUTTON_CHARS 24

static GPtrArray *keys_of(GtkDropDown *picker)
{
    return g_object_get_data(G_OBJECT(picker), "afe-keys");
}

void afe_picker_items_add(AfePickerItems *items, const char *key, const char *label)
{
    if (!items->keys) {
        items->keys = g_ptr_array_new_with_free_func(g_free);
        items->labels = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    }
    g_ptr_array_add(items->keys, g_strdup(key));
    g_ptr_array_add(items->labels, afe_format_line(label));
}

void afe_picker_items_clear(AfePickerItems *items)
{
    g_clear_pointer(&items->keys, g_ptr_array_unref);
    g_clear_pointer(&items->labels, g_ptr_array_unref);
}

static void set_up_label(GtkListItemFactory *factory G_GNUC_UNUSED, GtkListItem *item)
{
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "ellipsize",
                                               PANGO_ELLIPSIZE_MIDDLE, "max-width-chars",
                                               BUTTON_CHARS, NULL));
}

static void bind_label(GtkListItemFactory *factory G_GNUC_UNUSED, GtkListItem *item)
{
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

/* A long name must not widen the window. The list keeps GTK's own items, which show it whole. */
static void shorten_button(GtkDropDown *picker)
{
    g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_label), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(bind_label), NULL);
    g_autoptr(GtkExpression) text =
        gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string");
    gtk_drop_down_set_expression(picker, text);
    gtk_drop_down_set_list_factory(picker, gtk_drop_down_get_factory(picker));
    gtk_drop_down_set_factory(picker, factory);
}

static gboolean shows_already(GtkDropDown *picker, const AfePickerItems *items)
{
    const GPtrArray *keys = keys_of(picker);
    if (!keys || keys->len != items->keys->len)
        return FALSE;
    GtkStringList *labels = GTK_STRING_LIST(gtk_drop_down_get_model(picker));
    for (guint i = 0; i < keys->len; i++) {
        if (g_strcmp0(keys->pdata[i], items->keys->pdata[i]) != 0 ||
            !g_str_equal(gtk_string_list_get_string(labels, i), items->labels->pdata[i]))
            return FALSE;
    }
    return TRUE;
}

void afe_picker_fill(GtkDropDown *picker, AfePickerItems *items)
{
    g_return_if_fail(items->keys != NULL);
    g_autoptr(GPtrArray) keys = g_steal_pointer(&items->keys);
    g_autoptr(GPtrArray) labels = g_steal_pointer(&items->labels);
    if (shows_already(picker, &(AfePickerItems){keys, labels}))
        return;
    if (!keys_of(picker))
        shorten_button(picker);

    GObject *object = G_OBJECT(picker);
    g_autofree char *chosen = g_strdup(afe_picker_get(picker));
    g_autoptr(GtkStringList) model = gtk_string_list_new((const char *const *)labels->pdata);
    g_object_set_data(object, "afe-filling", picker);
    g_object_set_data_full(object, "afe-keys", g_ptr_array_ref(keys),
                           (GDestroyNotify)g_ptr_array_unref);
    gtk_drop_down_set_model(picker, G_LIST_MODEL(model));
    afe_picker_set(picker, chosen);
    g_object_set_data(object, "afe-filling", NULL);
}

void afe_picker_fill_plain(GtkDropDown *picker, const char *const *labels)
{
    AfePickerItems items = {0};
    for (; *labels; labels++)
        afe_picker_items_add(&items, *labels, *labels);
    afe_picker_fill(picker, &items);
}

gboolean afe_picker_is_filling(GtkDropDown *picker)
{
    return g_object_get_data(G_OBJECT(picker), "afe-filling") != NULL;
}

const char *afe_picker_get(GtkDropDown *picker)
{
    const GPtrArray *keys = keys_of(picker);
    guint index = gtk_drop_down_get_selected(picker);
    return keys && index < keys->len ? keys->pdata[index] : NULL;
}

gboolean afe_picker_set(GtkDropDown *picker, const char *key)
{
    const GPtrArray *keys = keys_of(picker);
    for (guint i = 0; keys && i < keys->len; i++) {
        if (g_strcmp0(keys->pdata[i], key) == 0) {
            gtk_drop_down_set_selected(picker, i);
            return TRUE;
        }
    }
    return FALSE;
}
