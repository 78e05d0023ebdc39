/* Chooses the chip and its device, and shows the state of the connection. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_DEVICE_CHOOSER (afe_device_chooser_get_type())
G_DECLARE_FINAL_TYPE(AfeDeviceChooser, afe_device_chooser, AFE, DEVICE_CHOOSER, GtkBox)

GtkWidget *afe_device_chooser_new(AfeWorkspace *workspace);
/* For a page that takes the chip alone. */
void afe_device_chooser_show_device(AfeDeviceChooser *self, gboolean shown);
