/* The open question about a file, and its answers as buttons. An answer activates "file.set" with
 * a list of options and values, and a value that must be typed "file.focus". */
#pragma once

#include <gtk/gtk.h>

#define AFE_TYPE_QUESTION_VIEW (afe_question_view_get_type())
G_DECLARE_FINAL_TYPE(AfeQuestionView, afe_question_view, AFE, QUESTION_VIEW, GtkBox)

/* Starts afresh, about `option`, which may be NULL. Without a text, the view is hidden. */
void afe_question_view_ask(AfeQuestionView *self, const char *option, const char *text);
/* `drawn` marks the answer that the plot shows. `label` may be NULL. */
void afe_question_view_offer(AfeQuestionView *self, const char *option, const char *value,
                             const char *label, gboolean drawn);
/* Ends the answers with a way to the option itself. */
void afe_question_view_offer_typing(AfeQuestionView *self, const char *option_label);
/* Puts the focus on the likeliest answer. FALSE if there is none. */
gboolean afe_question_view_focus(AfeQuestionView *self);

/* A button for "file.set". `pairs` holds options and values in turn. */
GtkWidget *afe_answer_button_new(const char *label, const char *const *pairs);
