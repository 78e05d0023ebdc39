/* Chooses runs of the log. The signal "changed" follows the user's changes. */
#pragma once

#include "ui/results/log-query.h"

#include <gtk/gtk.h>

#define AFE_TYPE_FILTER_BAR (afe_filter_bar_get_type())
G_DECLARE_FINAL_TYPE(AfeFilterBar, afe_filter_bar, AFE, FILTER_BAR, GtkBox)

/* A query with the filter, or NULL while a date cannot be read. */
AfeLogQuery *afe_filter_bar_new_query(AfeFilterBar *self, const char *db_path, AfeQueryParts parts,
                                      GError **error);

/* Offers the chips and lots that the log holds. */
void afe_filter_bar_set_choices(AfeFilterBar *self, GStrv chips, GStrv lots);

/* A lot's summary counts every verdict, so that control is then greyed out. */
void afe_filter_bar_use_verdict(AfeFilterBar *self, gboolean used);

/* Where the user has chosen no chip or lot, names the only one on show in place of “All”. That
 * filters nothing. NULL stands for several, and "" for no lot. */
void afe_filter_bar_show_subject(AfeFilterBar *self, const char *chip, const char *lot);
void afe_filter_bar_clear(AfeFilterBar *self);
