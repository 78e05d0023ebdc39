/* The part's supply during a run. */
#pragma once

#include "bench/run/rig-control.h"

/* Records the supply and its measured voltage. Does nothing without one. */
gboolean afe_powering_begin(AfeDevice *device, AfeRun *run, GError **error);

/* Sets the voltage for the next test, and looks for a short circuit. 0: the run's own voltage. */
gboolean afe_powering_set(AfeRig *rig, double supply_v, GError **error);

/* Takes the error that ended a run, and gives it back, or the short circuit behind it. */
GError *afe_powering_explain(AfeDevice *device, GError *ended);

/* If `cause` is a short circuit, it fails the part, and TRUE is returned. */
gboolean afe_powering_fail_short(AfeRun *run, const GError *cause);

/* Takes the verdict from a judged figure that the supply reads too coarsely, or that the bridge's
 * clocks falsify. */
void afe_powering_review(AfeMeasurement *measurement, const AfeDeviceInfo *bridge);
