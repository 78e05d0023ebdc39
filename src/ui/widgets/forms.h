/* Small helpers that the pages share. */
#pragma once

#include "result/describe.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>

#define AFE_PAGE_RESOURCE(name) AFE_UI_RESOURCE("pages/" name)

/* An action of the widget class, whose callback takes the widget alone. */
void afe_class_add_action(GtkWidgetClass *class, const char *name, GCallback callback);

/* An entry's text without the space around it, or NULL when that leaves nothing. */
char *afe_entry_dup_text(gpointer entry);

/* Shows the label with this text, or hides it for NULL and "". */
void afe_label_show(GtkLabel *label, const char *text);

/* Gives the widget the style class of this verdict, in place of any other's. */
void afe_widget_set_verdict(GtkWidget *widget, AfeVerdict verdict, gboolean marginal);

void afe_grid_remove_all(GtkGrid *grid);
/* Fills the grid with AfeFact, down `columns` columns. */
void afe_facts_fill(GtkGrid *grid, const GPtrArray *facts, guint columns);

/* GTK 4.8 reads out a stack's hidden pages too. This keeps one of them quiet while it is hidden. */
void afe_widget_mute_while_hidden(GtkWidget *widget);

/* Does that for a page and for the stacks in it, and names each of its controls after the label
 * whose mnemonic widget it is, or else after its tooltip. */
void afe_page_make_accessible(GtkWidget *page);
