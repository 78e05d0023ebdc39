/* The options for reading and analysing a capture file, by their names on the command line.
 * The signal "changed" follows the user's changes, with the option's name. */
#pragma once

#include "bench/files/options.h"

#include <gtk/gtk.h>

#define AFE_TYPE_FILE_OPTIONS (afe_file_options_get_type())
G_DECLARE_FINAL_TYPE(AfeFileOptions, afe_file_options, AFE, FILE_OPTIONS, GtkGrid)

/* Moves an option's label and control to the end of `box`, where they are always in view. */
void afe_file_options_move(AfeFileOptions *self, const char *name, GtkBox *box);

/* NULL when a control holds nonsense; the error then asks for that option. */
AfeAnalyzeOptions *afe_file_options_read(AfeFileOptions *self, GError **error);

/* These two do not count as the user's changes. */
void afe_file_options_set(AfeFileOptions *self, const char *name, const char *value);
/* Returns the options of one file to their defaults. The lot and the operator stay. */
void afe_file_options_reset(AfeFileOptions *self);

/* Marks this option alone as the one to change, and returns its label. An unknown name or NULL
 * marks none, and gives NULL. */
const char *afe_file_options_mark(AfeFileOptions *self, const char *name);
/* Puts the focus on the marked option, which scrolls it into view. */
void afe_file_options_focus_mark(AfeFileOptions *self);

/* Offers these chips' ids. */
void afe_file_options_set_chips(AfeFileOptions *self, GStrv ids);
