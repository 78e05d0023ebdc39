/* The page of one live view: its tools, its plot and its figures. */
#pragma once

#include "ui/live/live.h"

#include <gtk/gtk.h>

#define AFE_TYPE_LIVE_PAGE (afe_live_page_get_type())
G_DECLARE_FINAL_TYPE(AfeLivePage, afe_live_page, AFE, LIVE_PAGE, GtkBox)

GtkWidget *afe_live_page_new(AfeLive *live, AfeLiveView view);
