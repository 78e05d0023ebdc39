#pragma once

#include "hw/device-private.h"
#include "hw/selftest/selftest.h"

typedef enum {
    AFE_CHECK_LINK,
    AFE_CHECK_REPLY,
    AFE_CHECK_READ_BACK,
    AFE_CHECK_WRITES,
    AFE_CHECK_DATA_LINES,
} AfeCheckKind;

void afe_checks_add(GPtrArray *checks, AfeCheckKind kind, AfeVerdict verdict, const char *format,
                    ...) G_GNUC_PRINTF(4, 5);

/* Moves the codes over their range with the chip's own gains and offsets, and watches the bus. */
gboolean afe_selftest_bus(AfeDevice *device, GPtrArray *checks, GCancellable *cancellable,
                          GError **error);
