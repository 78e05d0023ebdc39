/* Chooses the signal generator, with an instrument's address. */
#pragma once

#include "ui/app/preferences.h"

#include <gtk/gtk.h>

#define AFE_TYPE_GENERATOR_PICKER (afe_generator_picker_get_type())
G_DECLARE_FINAL_TYPE(AfeGeneratorPicker, afe_generator_picker, AFE, GENERATOR_PICKER, GtkBox)

/* Remembers the choice in this group. */
void afe_generator_picker_bind(AfeGeneratorPicker *self, AfePreferences *preferences,
                               const char *group);

/* Sets `*name` to a new string for afe_generator_open(), which may be NULL. */
gboolean afe_generator_picker_read(AfeGeneratorPicker *self, char **name, GError **error);
