/* Tests on a board that runs by itself. They take it as it is, and write no register. */
#pragma once

#include "bench/run/procedure.h"

gboolean afe_rig_listens(const AfeRig *rig);

/* A probe under the board's own registers. FALSE without an error passes over the channel, and an
 * inconclusive error says why the test is left out. */
gboolean afe_listening_init_probe(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                                  GError **error);

/* Takes back a verdict whose limit was set for the bench's set-ups, and not for this board. */
void afe_listening_review(AfeMeasurement *measurement, const AfePlan *plan);
