/* What stands in place of a result: why there is none, or how far the work has come.
 * Texts are plain, which AdwStatusPage's description is not. */
#pragma once

#include <gtk/gtk.h>

#define AFE_TYPE_STATUS_VIEW (afe_status_view_get_type())
G_DECLARE_FINAL_TYPE(AfeStatusView, afe_status_view, AFE, STATUS_VIEW, GtkBox)

/* `icon` and `text` may be NULL. */
void afe_status_view_show(AfeStatusView *self, const char *icon, const char *title,
                          const char *text);
void afe_status_view_show_error(AfeStatusView *self, const char *title, const char *text);
/* With a progress bar, and a Cancel button for this action. */
void afe_status_view_show_busy(AfeStatusView *self, const char *title, const char *cancel_action);

/* These add to what was last shown. */
void afe_status_view_set_progress(AfeStatusView *self, double fraction, const char *activity);
void afe_status_view_offer(AfeStatusView *self, const char *label, const char *action);
