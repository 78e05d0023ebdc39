/* What a virtual part's figures really are, worked out from its true parameters. */
#pragma once

#include "hw/virtual/virtual.h"
#include "result/run.h"

/* The shipped plan that must catch a fault, and whether a run of it did. */
const char *plan_that_catches(AfeFault fault);
gboolean is_caught(const AfeRun *run, AfeFault fault);

/* For a run that visited every code. NAN for a figure that has no true value here. */
double true_value(AfeDevice *device, const AfeMeasurement *measurement);
