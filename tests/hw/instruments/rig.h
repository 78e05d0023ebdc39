/* The loopback instrument wired to a virtual board, with a watch on the voltage at its pins. */
#pragma once

#include "hw/instruments/generator.h"
#include "instrument.h"

typedef struct {
    AfeChip *chip;
    AfeDevice *device;
    Instrument *instrument;
    gint overdrives; /* commands after which the output was on and outside the input range */
    gint switch_ons;
    gboolean was_on;
} Rig;

/* Also gives the user's data folder copies of the shipped families that neither settle nor wait
 * longer than `timeout_ms`, so the test needs scratch_home_run_tests(). */
Rig *rig_new(const char *chip_id, const char *device_name, const char *identity, guint timeout_ms);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

AfeGenerator *rig_open(Rig *rig, GError **error);

/* Replaces what `pattern` matches in the user's copy of a family's file. */
void rig_edit_family(const char *name, const char *pattern, const char *replacement);
