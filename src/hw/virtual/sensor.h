/* The virtual image sensor of a board that names none: a line of any length. */
#pragma once

#include "hw/virtual/input-line.h"

typedef struct AfeVirtualSensor AfeVirtualSensor;

/* The chip must outlive the sensor. */
AfeVirtualSensor *afe_virtual_sensor_new(const AfeChip *chip, guint64 seed);
void afe_virtual_sensor_free(AfeVirtualSensor *sensor);

/* The next line's signal in volts, valid until the next call. */
const float *afe_virtual_sensor_read(AfeVirtualSensor *sensor, const AfeInputSignalLine *line);

/* The test chart's reflectance, from 0 to 1 along the line. */
double afe_virtual_chart_at(double x);
