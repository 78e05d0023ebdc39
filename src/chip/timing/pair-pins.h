/* The pins of a chip and its sensor, in one list: the chip's, the sensor's, and then the chip's
 * sampling pins if the sensor needs them. */
#pragma once

#include "chip/sensor.h"
#include "chip/timing/program.h"

#define AFE_SENSOR_PIN_PREFIX "sensor."

/* It points into itself, so it cannot be copied. */
typedef struct {
    AfeChip
        chip; /* the chip with that list. It borrows from the real one, and takes no reference. */
    const AfeSensor *sensor;
    guint first; /* the sensor's first pin */
    int reset_pin;
    int video_pin;
    guint32 added; /* all the pins from `first` on */
    char names[AFE_MAX_SENSOR_PINS][48];
} AfePairPins;

/* Fails with AFE_ERROR_INPUT if they are too many for a pin program. */
gboolean afe_pair_pins_init(AfePairPins *pair, const AfeChip *chip, const AfeSensor *sensor,
                            GError **error);

/* An added pin's name in its own datasheet. */
const char *afe_pair_pins_own_name(const AfePairPins *pair, guint pin);

/* The added pins while the sensor stands still. */
AfeState afe_pair_pins_rest(const AfePairPins *pair, const AfeRegisters *registers);
