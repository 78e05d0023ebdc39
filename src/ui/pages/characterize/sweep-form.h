/* Describes a sweep of one measurement against one register field. */
#pragma once

#include "ui/pages/part-job.h"

#include <gtk/gtk.h>

#define AFE_TYPE_SWEEP_FORM (afe_sweep_form_get_type())
G_DECLARE_FINAL_TYPE(AfeSweepForm, afe_sweep_form, AFE, SWEEP_FORM, GtkBox)

/* Offers this chip's fields and channels. */
void afe_sweep_form_set_chip(AfeSweepForm *self, const AfeChip *chip);

gboolean afe_sweep_form_read(AfeSweepForm *self, AfePartJob *job, GError **error);
