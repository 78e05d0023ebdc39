/* The pages that test parts, look back at runs and read files. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

/* Has the action "page.start". */
GtkWidget *afe_characterize_page_new(AfeWorkspace *workspace);
GtkWidget *afe_history_page_new(AfeWorkspace *workspace);
GtkWidget *afe_station_page_new(AfeWorkspace *workspace);
GtkWidget *afe_file_page_new(AfeWorkspace *workspace);
void afe_file_page_open(GtkWidget *page, const char *path);
