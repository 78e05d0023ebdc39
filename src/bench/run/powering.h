/* The part's supply during a run. */
#pragma once

#include "bench/run/rig-control.h"
#include "hw/virtual/virtual.h"

/* Opens the device with the run's supply. No signal reaches the part while that switches. */
AfeDevice *afe_powering_open(const AfeChip *chip, const AfeDeviceOptions *where,
                             const AfeRunOptions *options, GCancellable *cancellable,
                             GError **error);

/* The virtual board has a supply of its own, as it has a generator. This connects it for one run,
 * unless there is another, or the run notes a voltage that the chip may not be given. After TRUE,
 * the caller takes it away with afe_device_set_virtual_supply(). */
gboolean afe_powering_lend(AfeDevice *device, AfeRunOptions *options);

/* Sets the voltage that the run notes, if any, and records the supply and what it measures. The
 * generator must be off. Does nothing without a supply. */
gboolean afe_powering_begin(AfeDevice *device, AfeRun *run, GError **error);

/* Closes a device that has a supply. Fails if that may still be on; other faults are warnings. */
gboolean afe_powering_end(AfeDevice *device, AfeRun *run, GError **error);

/* Sets the voltage for the next test, and looks for a short circuit. 0: the run's own voltage. */
gboolean afe_powering_set(AfeRig *rig, double supply_v, GError **error);

/* Takes the error that ended a run, and gives it back, or the short circuit behind it. */
GError *afe_powering_explain(AfeDevice *device, GError *ended);

/* If `cause` is a short circuit, it fails the part, and TRUE is returned. */
gboolean afe_powering_fail_short(AfeRun *run, const GError *cause);

/* Takes the verdict from a judged figure that the supply reads too coarsely, or that the bridge's
 * clocks falsify. */
void afe_powering_review(AfeMeasurement *measurement, const AfeDeviceInfo *bridge);
