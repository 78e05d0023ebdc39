/* Asks for a file's path. */
#pragma once

#include <gtk/gtk.h>

/* Not called when the user cancels, or when `widget` has left its window. */
typedef void (*AfeFileChosen)(GtkWidget *widget, const char *path);

/* `filters` is NULL, or pairs of a translated name and extensions ("png svg"), then NULL. */
void afe_file_dialog_open(GtkWidget *widget, const char *title, const char *const *filters,
                          AfeFileChosen chosen);
/* Choosing a filter gives the suggested name that filter's first extension. */
void afe_file_dialog_save(GtkWidget *widget, const char *title, const char *name,
                          const char *const *filters, AfeFileChosen chosen);
