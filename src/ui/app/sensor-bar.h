/* The choice of a sensor, its exposure and its sampling instants. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_SENSOR_BAR (afe_sensor_bar_get_type())
G_DECLARE_FINAL_TYPE(AfeSensorBar, afe_sensor_bar, AFE, SENSOR_BAR, GtkBox)

GtkWidget *afe_sensor_bar_new(AfeWorkspace *workspace);
