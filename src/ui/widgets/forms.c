#include "ui/widgets/forms.h"

#include "base/text.h"
#include "result/format.h"

void afe_class_add_action(GtkWidgetClass *class, const char *name, GCallback callback)
{
    gtk_widget_class_install_action(class, name, NULL, (GtkWidgetActionActivateFunc)callback);
}

char *afe_entry_dup_text(gpointer entry)
{
    return afe_text_dup_trimmed(gtk_editable_get_text(GTK_EDITABLE(entry)));
}

void afe_label_show(GtkLabel *label, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    afe_label_update(label, valid);
    gtk_widget_set_visible(GTK_WIDGET(label), *valid != '\0');
}

void afe_widget_set_verdict(GtkWidget *widget, AfeVerdict verdict, gboolean marginal)
{
    for (AfeVerdict each = AFE_VERDICT_NONE; each <= AFE_VERDICT_ERROR; each++) {
        g_autofree char *class = g_strconcat("verdict-", afe_verdict_name(each), NULL);
        afe_widget_set_class(widget, class, each == verdict);
    }
    afe_widget_set_class(widget, "marginal", marginal);
}

void afe_grid_remove_all(GtkGrid *grid)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(grid)));)
        gtk_grid_remove(grid, child);
}

void afe_facts_fill(GtkGrid *grid, const GPtrArray *facts, guint columns)
{
    afe_grid_remove_all(grid);
    guint rows = (facts->len + columns - 1) / columns;
    for (guint i = 0; i < facts->len; i++) {
        const AfeFact *fact = facts->pdata[i];
        g_autofree char *text = afe_format_line(fact->text);
        GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "label", fact->label, "xalign", 0.0F,
                                       "yalign", 0.0F, NULL);
        GtkWidget *value = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, "yalign",
                                        0.0F, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                        "selectable", TRUE, "hexpand", TRUE, NULL);
        gtk_widget_set_focusable(value, FALSE);
        gtk_widget_add_css_class(name, "dim-label");
        gtk_grid_attach(grid, name, (int)(i / rows * 2), (int)(i % rows), 1, 1);
        gtk_grid_attach(grid, value, (int)(i / rows * 2 + 1), (int)(i % rows), 1, 1);
    }
}

static void follow_mapping(GtkWidget *widget)
{
    gtk_accessible_update_state(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_STATE_HIDDEN,
                                !gtk_widget_get_mapped(widget), -1);
}

void afe_widget_mute_while_hidden(GtkWidget *widget)
{
    g_signal_connect_after(widget, "map", G_CALLBACK(follow_mapping), NULL);
    g_signal_connect_after(widget, "unmap", G_CALLBACK(follow_mapping), NULL);
    follow_mapping(widget);
}

static void make_accessible(GtkWidget *widget)
{
    GtkWidget *control =
        GTK_IS_LABEL(widget) ? gtk_label_get_mnemonic_widget(GTK_LABEL(widget)) : NULL;
    if (control && !gtk_widget_is_ancestor(widget, control)) {
        gtk_accessible_reset_relation(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
        afe_widget_set_label(control, gtk_label_get_text(GTK_LABEL(widget)));
    }
    if (GTK_IS_DROP_DOWN(widget))
        return;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child)) {
        if (GTK_IS_STACK(widget))
            afe_widget_mute_while_hidden(child);
        make_accessible(child);
    }
}

void afe_page_make_accessible(GtkWidget *page)
{
    afe_widget_label_from_tooltips(page);
    afe_widget_mute_while_hidden(page);
    make_accessible(page);
}
