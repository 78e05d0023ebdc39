#include "ui/pages/file/question-view.h"

#include "base/i18n.h"
#include "bench/files/wording.h"
#include "ui/widgets/forms.h"

static const struct {
    const char *option;
    const char *question;
} questions[] = {
    {"array", N_("Which array or sheet holds the samples?")},
    {"bits", N_("How many bits does the converter have?")},
    {"byte-order", N_("Which byte comes first?")},
    {"chip", N_("Which chip is it?")},
    {"coding", N_("How are the values coded?")},
    {"column", N_("Which column holds the samples?")},
    {"decimal", N_("Which is the decimal mark?")},
    {"format", N_("How are the numbers written?")},
    {"justify", N_("Where do the codes lie in their words?")},
    {"layout", N_("What is one row of the file?")},
    {"lsb", N_("How large is one code?")},
    {"pins", N_("Which probe is on which pin?")},
    {"pixels", N_("How long is a line?")},
    {"rows", N_("Which rows hold the samples?")},
    {"skip-invalid", N_("Go on without what is invalid?")},
};

struct _AfeQuestionView {
    GtkBox parent;
    GtkLabel *heading;
    GtkLabel *text;
    GtkFlowBox *answers;
    GtkWidget *likeliest;
};

G_DEFINE_FINAL_TYPE(AfeQuestionView, afe_question_view, GTK_TYPE_BOX)

void afe_question_view_ask(AfeQuestionView *self, const char *option, const char *text)
{
    const char *question = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(questions); i++) {
        if (g_strcmp0(questions[i].option, option) == 0)
            question = _(questions[i].question);
    }
    self->likeliest = NULL;
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self->answers)));)
        gtk_flow_box_remove(self->answers, child);
    g_autofree char *words = text ? afe_wording_text(text) : NULL;
    afe_label_show(self->heading, question);
    afe_label_show(self->text, words);
    afe_widget_set_class(GTK_WIDGET(self), "question", question != NULL);
    afe_widget_set_class(GTK_WIDGET(self), "problem", question == NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->answers), FALSE);
    gtk_widget_set_visible(GTK_WIDGET(self), text != NULL);
}

GtkWidget *afe_answer_button_new(const char *label, const char *const *pairs)
{
    GtkWidget *button = gtk_button_new_with_label(label);
    g_object_set(gtk_button_get_child(GTK_BUTTON(button)), "ellipsize", PANGO_ELLIPSIZE_END,
                 "max-width-chars", 60, NULL);
    gtk_actionable_set_action_target_value(GTK_ACTIONABLE(button), g_variant_new_strv(pairs, -1));
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "file.set");
    return button;
}

static void add_button(AfeQuestionView *self, GtkWidget *button, gboolean likeliest)
{
    gtk_flow_box_append(self->answers, button);
    gtk_widget_set_focusable(gtk_widget_get_parent(button), FALSE);
    gtk_widget_set_visible(GTK_WIDGET(self->answers), TRUE);
    if (likeliest || !self->likeliest)
        self->likeliest = button;
}

void afe_question_view_offer(AfeQuestionView *self, const char *option, const char *value,
                             const char *label, gboolean drawn)
{
    g_autofree char *answer = afe_wording_answer(option, value, label);
    g_autofree char *text = drawn ? g_strdup_printf(_("%s (as drawn)"), answer) : NULL;
    const char *pairs[] = {option, value, NULL};
    add_button(self, afe_answer_button_new(drawn ? text : answer, pairs), drawn);
}

void afe_question_view_offer_typing(AfeQuestionView *self, const char *option_label)
{
    g_autofree char *text = g_strdup_printf(_("Change “%s”…"), option_label);
    add_button(self,
               g_object_new(GTK_TYPE_BUTTON, "label", text, "action-name", "file.focus", NULL),
               FALSE);
}

gboolean afe_question_view_focus(AfeQuestionView *self)
{
    return self->likeliest && gtk_widget_grab_focus(self->likeliest);
}

static void afe_question_view_class_init(AfeQuestionViewClass *class G_GNUC_UNUSED)
{
}

static void afe_question_view_init(AfeQuestionView *self)
{
    g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 6, "visible", FALSE,
                 NULL);
    self->heading = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "wrap", TRUE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self->heading), "title-4");
    self->text = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "wrap", TRUE, "wrap-mode",
                              PANGO_WRAP_WORD_CHAR, "selectable", TRUE, "accessible-role",
                              GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    gtk_widget_set_focusable(GTK_WIDGET(self->text), FALSE);
    self->answers = g_object_new(GTK_TYPE_FLOW_BOX, "selection-mode", GTK_SELECTION_NONE,
                                 "max-children-per-line", 8, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->heading));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->text));
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->answers));
}
