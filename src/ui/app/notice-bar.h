/* Shows the workspace's errors, with the buttons that may help. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_NOTICE_BAR (afe_notice_bar_get_type())
G_DECLARE_FINAL_TYPE(AfeNoticeBar, afe_notice_bar, AFE, NOTICE_BAR, GtkBox)

GtkWidget *afe_notice_bar_new(AfeWorkspace *workspace);
