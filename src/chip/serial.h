/* The bits of a register frame, and what a write does to a chip. */
#pragma once

#include "chip/chip.h"

typedef struct {
    gboolean read;
    guint chip_address; /* on a shared bus */
    guint address;
    guint value;
} AfeSerialFrame;

/* A word holds the frame's `frame_bits`, with the first that is sent on top. */
guint32 afe_serial_encode(const AfeSerial *serial, const AfeSerialFrame *frame);

/* The reverse. Bits above the frame's do not count. */
AfeSerialFrame afe_serial_decode(const AfeSerial *serial, guint32 word);

/* A register from the bits that carry it, with the first that is sent on top. */
guint afe_serial_value(const AfeSerial *serial, guint bits);

AfeRegisters afe_chip_power_up(const AfeChip *chip);

/* Changes `registers` as the chip does on this write: locked fields keep their codes, and an action
 * is carried out. An address that holds nothing changes nothing. */
void afe_chip_take_write(const AfeChip *chip, AfeRegisters *registers, guint address, guint value);
