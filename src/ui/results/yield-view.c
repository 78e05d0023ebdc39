#include "ui/results/yield-view.h"

#include "base/i18n.h"
#include "result/format.h"
#include "ui/widgets/forms.h"

static const char *const captions[] = {
    N_("First-pass yield"), N_("Final yield"), N_("Parts"),    N_("Passed"),
    N_("Failed"),           N_("Undecided"),   N_("Retested"),
};

struct _AfeYieldView {
    GtkBox parent;
    GtkLabel *figures[G_N_ELEMENTS(captions)];
};

G_DEFINE_FINAL_TYPE(AfeYieldView, afe_yield_view, GTK_TYPE_BOX)

static void take_figure(AfeYieldView *self, guint index, char *text)
{
    g_autofree char *spoken =
        g_strdup_printf(C_("caption and figure", "%s: %s"), _(captions[index]), text);
    afe_label_update(self->figures[index], text);
    afe_widget_set_label(GTK_WIDGET(self->figures[index]), spoken);
    g_free(text);
}

void afe_yield_view_show(AfeYieldView *self, const AfeYield *yield)
{
    if (!yield) {
        for (guint i = 0; i < G_N_ELEMENTS(captions); i++)
            take_figure(self, i, afe_format_number(NAN));
        return;
    }
    guint passed = yield->final[AFE_VERDICT_PASS], failed = yield->final[AFE_VERDICT_FAIL];
    const guint counts[] = {yield->parts, passed, failed, yield->parts - passed - failed,
                            yield->retested};
    take_figure(self, 0, afe_format_share(yield->first_passed, yield->parts));
    take_figure(self, 1, afe_format_share(passed, yield->parts));
    for (guint i = 0; i < G_N_ELEMENTS(counts); i++)
        take_figure(self, 2 + i, afe_format_number(counts[i]));
}

static void afe_yield_view_class_init(AfeYieldViewClass *class)
{
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "yield");
}

static void afe_yield_view_init(AfeYieldView *self)
{
    for (guint i = 0; i < G_N_ELEMENTS(captions); i++) {
        GtkWidget *tile = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
        GtkWidget *caption = g_object_new(GTK_TYPE_LABEL, "label", _(captions[i]), "ellipsize",
                                          PANGO_ELLIPSIZE_END, NULL);
        self->figures[i] = GTK_LABEL(gtk_label_new(NULL));
        gtk_widget_add_css_class(GTK_WIDGET(self->figures[i]), "figure");
        gtk_widget_add_css_class(caption, "dim-label");
        gtk_widget_set_hexpand(tile, TRUE);
        gtk_box_append(GTK_BOX(tile), GTK_WIDGET(self->figures[i]));
        gtk_box_append(GTK_BOX(tile), caption);
        gtk_box_append(GTK_BOX(self), tile);
    }
    afe_yield_view_show(self, NULL);
}
