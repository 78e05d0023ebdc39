/* Chooses the signal generator, with its address and distortion, and the multimeter. */
#pragma once

#include "ui/pages/part-job.h"

#include <gtk/gtk.h>

#define AFE_TYPE_GENERATOR_PICKER (afe_generator_picker_get_type())
G_DECLARE_FINAL_TYPE(AfeGeneratorPicker, afe_generator_picker, AFE, GENERATOR_PICKER, GtkBox)

/* Remembers the choice in this group of the preferences, and keeps the workspace told of it. */
void afe_generator_picker_bind(AfeGeneratorPicker *self, AfeWorkspace *workspace,
                               const char *group);

/* Sets the job's generator, its distortion and the meter. */
gboolean afe_generator_picker_read(AfeGeneratorPicker *self, AfePartJob *job, GError **error);
