/* Looks for wiring faults: no reply, a shifted read-back, a stuck or bridged data line.
 * It writes test patterns to the chip, and puts its registers back afterwards. */
#pragma once

#include "hw/device.h"

typedef struct {
    const char *name;   /* stable, for JSON */
    const char *label;  /* translated */
    AfeVerdict verdict; /* pass, fail, inconclusive, or none where the check does not apply */
    char *detail;       /* what was found and what to try; never NULL */
    guint32 suspects;   /* the chip's pins whose wires could cause it */
} AfeCheck;

/* Each returns an array of AfeCheck that frees its items. A fault of the wiring is a failed check;
 * only a fault of the adapter, a bad request or cancelling is an error. */
GPtrArray *afe_selftest_device(AfeDevice *device, GCancellable *cancellable, GError **error);
/* For a chip that afe_device_open() refuses, too. The adapter must be free. */
GPtrArray *afe_selftest_connect(const AfeChip *chip, const AfeDeviceOptions *options,
                                GCancellable *cancellable, GError **error);

/* The worst of the checks' verdicts, and all their suspects. */
AfeVerdict afe_selftest_verdict(const GPtrArray *checks);
guint32 afe_selftest_suspects(const GPtrArray *checks);
