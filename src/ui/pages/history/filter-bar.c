#include "ui/pages/history/filter-bar.h"

#include "base/i18n.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

#define NOT_PASSED "inconclusive,fail,aborted,error"

struct _AfeFilterBar {
    GtkBox parent;
    GtkDropDown *chip;
    GtkDropDown *lot;
    GtkDropDown *verdict;
    GtkDropDown *source; /* in the order of AfeRunSource */
    GtkEditable *search;
    GtkEditable *since;
    GtkEditable *until;

    gboolean showing; /* a change of selection is afe_filter_bar_show_subject()'s */
};

G_DEFINE_FINAL_TYPE(AfeFilterBar, afe_filter_bar, GTK_TYPE_BOX)

/* A picker with this class only names what is on show, and filters nothing. */
#define IMPLIED "implied"

static const char *chosen(GtkDropDown *picker)
{
    return gtk_widget_has_css_class(GTK_WIDGET(picker), IMPLIED) ? NULL : afe_picker_get(picker);
}

static gboolean read_time(GtkEditable *entry, gboolean until, gint64 *unix_us, GError **error)
{
    g_autofree char *text = afe_entry_dup_text(entry);
    gboolean good = !text || afe_filter_parse_time(text, until, unix_us, error);
    afe_widget_set_class(GTK_WIDGET(entry), "error", !good);
    return good;
}

AfeLogQuery *afe_filter_bar_new_query(AfeFilterBar *self, const char *db_path, AfeQueryParts parts,
                                      GError **error)
{
    g_autofree char *search = afe_entry_dup_text(self->search);
    const char *verdicts =
        gtk_widget_get_sensitive(GTK_WIDGET(self->verdict)) ? afe_picker_get(self->verdict) : NULL;
    AfeFilter filter = {
        .chip = chosen(self->chip),
        .lot = chosen(self->lot),
        .search = search,
        .source = (AfeRunSource)gtk_drop_down_get_selected(self->source),
    };
    if (!read_time(self->since, FALSE, &filter.since_us, error) ||
        !read_time(self->until, TRUE, &filter.until_us, error) ||
        (verdicts && !afe_filter_parse_verdicts(verdicts, &filter.verdicts, error)))
        return NULL;
    return afe_log_query_new(db_path, &filter, parts);
}

void afe_filter_bar_set_choices(AfeFilterBar *self, GStrv chips, GStrv lots)
{
    AfePickerItems items = {0};
    afe_picker_items_add(&items, NULL, _("All chips"));
    for (GStrv chip = chips; chip && *chip; chip++) {
        g_autofree char *name = g_ascii_strup(*chip, -1);
        afe_picker_items_add(&items, *chip, name);
    }
    afe_picker_fill(self->chip, &items);

    afe_picker_items_add(&items, NULL, _("All lots"));
    for (GStrv lot = lots; lot && *lot; lot++)
        afe_picker_items_add(&items, *lot, *lot);
    afe_picker_items_add(&items, "", _("No lot"));
    afe_picker_fill(self->lot, &items);
}

static void imply(GtkDropDown *picker, const char *key)
{
    if (chosen(picker))
        return;
    gboolean listed = key && afe_picker_set(picker, key);
    if (!listed)
        afe_picker_set(picker, NULL);
    afe_widget_set_class(GTK_WIDGET(picker), IMPLIED, listed);
}

void afe_filter_bar_show_subject(AfeFilterBar *self, const char *chip, const char *lot)
{
    self->showing = TRUE;
    imply(self->chip, chip);
    imply(self->lot, lot);
    self->showing = FALSE;
}

static void list_verdicts(AfeFilterBar *self)
{
    AfePickerItems items = {0};
    afe_picker_items_add(&items, NULL, _("All verdicts"));
    for (AfeVerdict verdict = AFE_VERDICT_PASS; verdict <= AFE_VERDICT_ERROR; verdict++)
        afe_picker_items_add(&items, afe_verdict_name(verdict), afe_verdict_label(verdict));
    afe_picker_items_add(&items, NOT_PASSED, _("Not passed"));
    afe_picker_items_add(&items, afe_verdict_name(AFE_VERDICT_NONE),
                         afe_verdict_label(AFE_VERDICT_NONE));
    afe_picker_fill(self->verdict, &items);
}

void afe_filter_bar_use_verdict(AfeFilterBar *self, gboolean used)
{
    gtk_widget_set_sensitive(GTK_WIDGET(self->verdict), used);
}

void afe_filter_bar_clear(AfeFilterBar *self)
{
    GtkDropDown *pickers[] = {self->chip, self->lot, self->verdict, self->source};
    GtkEditable *entries[] = {self->search, self->since, self->until};
    for (gsize i = 0; i < G_N_ELEMENTS(pickers); i++)
        gtk_drop_down_set_selected(pickers[i], 0);
    for (gsize i = 0; i < G_N_ELEMENTS(entries); i++)
        gtk_editable_set_text(entries[i], "");
}

static gboolean is_users_change(AfeFilterBar *self)
{
    return !self->showing && !afe_picker_is_filling(self->chip) &&
           !afe_picker_is_filling(self->lot);
}

static void on_changed(AfeFilterBar *self)
{
    if (is_users_change(self))
        g_signal_emit_by_name(self, "changed");
}

static void on_subject_chosen(AfeFilterBar *self, GParamSpec *property G_GNUC_UNUSED,
                              GtkWidget *picker)
{
    if (is_users_change(self))
        gtk_widget_remove_css_class(picker, IMPLIED);
    on_changed(self);
}

static gboolean afe_filter_bar_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(AFE_FILTER_BAR(widget)->search));
}

static void afe_filter_bar_class_init(AfeFilterBarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->grab_focus = afe_filter_bar_grab_focus;
    g_signal_new("changed", AFE_TYPE_FILTER_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("filter-bar.ui"));
    afe_class_bind_children(widget_class, AfeFilterBar, chip, lot, verdict, source, search, since,
                            until);
    afe_class_bind_callbacks(widget_class, on_changed, on_subject_chosen);
}

static void afe_filter_bar_init(AfeFilterBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkDropDown *pickers[] = {self->chip, self->lot, self->verdict, self->source};
    for (gsize i = 0; i < G_N_ELEMENTS(pickers); i++)
        afe_widget_set_label(GTK_WIDGET(pickers[i]),
                             gtk_widget_get_tooltip_text(GTK_WIDGET(pickers[i])));
    afe_filter_bar_set_choices(self, NULL, NULL);
    list_verdicts(self);
    afe_picker_fill_plain(
        self->source,
        (const char *const[]){_("Real and simulated"), _("Real only"), _("Simulated only"), NULL});
}
