#pragma once

#include "hw/device-private.h"
#include "hw/selftest/selftest.h"

typedef enum {
    AFE_CHECK_LINK,
    AFE_CHECK_REPLY,
    AFE_CHECK_READ_BACK,
    AFE_CHECK_WRITES,
    AFE_CHECK_DATA_LINES,
    AFE_CHECK_CLOCKS,
} AfeCheckKind;

void afe_checks_add(GPtrArray *checks, AfeCheckKind kind, AfeVerdict verdict, const char *format,
                    ...) G_GNUC_PRINTF(4, 5);
/* Gives the last check its suspects. */
void afe_checks_suspect(GPtrArray *checks, guint32 pins);
/* The pins without which the chip takes no frame. */
guint32 afe_checks_port_pins(const AfeChip *chip);

/* Moves the codes over their range with the chip's own gains and offsets, and watches the bus. */
gboolean afe_selftest_bus(AfeDevice *device, GPtrArray *checks, GCancellable *cancellable,
                          GError **error);
