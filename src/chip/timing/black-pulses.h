/* The chip's clamp and black-level pulses, moved onto a sensor's black pixels. */
#pragma once

#include "chip/chip.h"
#include "chip/sensor.h"

#define AFE_MAX_BLACK_PULSES 4

/* The `pins` leave their idle level from one pixel up to another. Pixel 0 is a line's first. */
typedef struct {
    guint32 pins;
    gssize first;
    gssize end;
} AfeBlackPulse;

typedef struct {
    guint32 pins; /* all that the chip's file pulses, also those that get no pulse here */
    AfeBlackPulse pulses[AFE_MAX_BLACK_PULSES];
    guint count;
} AfeBlackPulses;

AfeBlackPulses afe_black_pulses_place(const AfeChip *chip, const AfeSensor *sensor);
