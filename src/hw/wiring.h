/* Which pin of a bridge each pin of the chip is wired to. */
#pragma once

#include "chip/timing/pair-pins.h"

typedef struct {
    int port[AFE_MAX_PINS]; /* by chip pin: an index into the bridge's `ports`, or -1 */
    guint32 wired;          /* the chip pins that have one */
    int reply_port;         /* a second port on a two-way pin, which reads it; or -1 */
    guint32 inverted;       /* the pins behind an inverter */
    AfeState rest;          /* of the pins that a program of the chip alone leaves out */
} AfeWiring;

/* The chip file's "[wiring DEVICE]", changed by the same section of the user's file: `path`, or if
 * that is NULL, "wiring/CHIP.wiring" in their data folder. `ports` names the bridge's pins (at most
 * 32, NULL-terminated). `fallback`, if not NULL, has the ports of pins that neither file names.
 * Two chip pins on one port are refused, and so is a wiring that does not reach the registers.
 * Errors are AFE_ERROR_INPUT. */
gboolean afe_wiring_load(AfeWiring *wiring, const AfeChip *chip, const char *device,
                         const char *const *ports, const AfeWiring *fallback, const char *path,
                         GError **error);

/* Adds the pair's own pins to the chip's wiring. The section "[wiring DEVICE SENSOR]" of the user's
 * file may place them, and names those that are inverted. The others take the free ports in the
 * order of `spare`, which ends with -1. */
gboolean afe_wiring_add_sensor(AfeWiring *wiring, const AfePairPins *pair, const char *device,
                               const char *const *ports, const int *spare, const char *path,
                               GError **error);

/* Names the pins that a capture still needs, for AfeDeviceInfo; NULL if it has them all. */
char *afe_wiring_no_capture(const AfeWiring *wiring, const AfeChip *chip);

/* Turn a mask of chip pins into one of ports, and back. Pins with no wire drop out. */
guint32 afe_wiring_to_ports(const AfeWiring *wiring, guint32 pins);
guint32 afe_wiring_to_pins(const AfeWiring *wiring, guint32 ports);

/* What the ports must do for the pins to be in this state. */
AfeState afe_wiring_drive(const AfeWiring *wiring, const AfeState *state);

/* The pins that register access needs, and those that a capture needs besides. */
guint32 afe_wiring_serial_pins(const AfeChip *chip);
guint32 afe_wiring_capture_pins(const AfeChip *chip);

/* "D0, D1, MCLK", for messages. */
char *afe_wiring_pin_names(const AfeChip *chip, guint32 pins);
