/* The main window. */
#pragma once

#include "ui/live/live.h"

#include <adwaita.h>

#define AFE_TYPE_WINDOW (afe_window_get_type())
G_DECLARE_FINAL_TYPE(AfeWindow, afe_window, AFE, WINDOW, AdwApplicationWindow)

/* With `station`, it is full screen and holds the station page alone. */
AfeWindow *afe_window_new(GtkApplication *application, AfeWorkspace *workspace, gboolean station);
void afe_window_open_file(AfeWindow *self, const char *path);
