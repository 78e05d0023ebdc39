/* The options for reading and analysing a capture file, by their names on the command line.
 * The signal "changed" follows the user's changes. */
#pragma once

#include "bench/files/options.h"

#include <gtk/gtk.h>

#define AFE_TYPE_FILE_OPTIONS (afe_file_options_get_type())
G_DECLARE_FINAL_TYPE(AfeFileOptions, afe_file_options, AFE, FILE_OPTIONS, GtkGrid)

/* NULL when a control holds nonsense; `*culprit` is then that option's name. */
AfeAnalyzeOptions *afe_file_options_read(AfeFileOptions *self, const char **culprit,
                                         GError **error);

void afe_file_options_set(AfeFileOptions *self, const char *name, const char *value);
/* Returns the options of one file to their defaults. The test, the lot and the operator stay. */
void afe_file_options_reset(AfeFileOptions *self);

/* Marks this option alone as the one to change, and returns its label. An unknown name or NULL
 * marks none, and gives NULL. */
const char *afe_file_options_mark(AfeFileOptions *self, const char *name);
/* Puts the focus on the marked option, which scrolls it into view. */
void afe_file_options_focus_mark(AfeFileOptions *self);

/* Offers these chips' ids. */
void afe_file_options_set_chips(AfeFileOptions *self, GStrv ids);
