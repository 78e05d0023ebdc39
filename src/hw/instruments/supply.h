/* A power supply that feeds the part. Its faults are AFE_ERROR_GENERATOR.
 * The device owns it, so that it is on for as long as the bridge drives the chip's pins. */
#pragma once

#include "base/error.h"
#include "chip/chip.h"

typedef struct AfeSupply AfeSupply;

/* The current that a simulated part would draw at this voltage. */
typedef double (*AfeLoadFunc)(gpointer part, double supply_v);

/* Each with the error that the supply's data sheet allows. */
typedef struct {
    double voltage_v;
    double voltage_error_v;
    double current_a;
    double current_error_a;
} AfeSupplyReading;

/* Fails with AFE_ERROR_INPUT outside the chip file's range. NAN means its nominal voltage. */
gboolean afe_supply_check_voltage(const AfeChip *chip, double supply_v, GError **error);

/* Switches on. `name` is "virtual" or a resource string. `load` is NULL for a real part. */
AfeSupply *afe_supply_open(const char *name, const AfeChip *chip, double supply_v, AfeLoadFunc load,
                           gpointer part, GCancellable *cancellable, GError **error);
/* Switches off, and frees it even when that fails. */
gboolean afe_supply_close(AfeSupply *supply, GError **error);

/* For the run log, with an instrument's identity. */
const char *afe_supply_name(const AfeSupply *supply);
/* What it is set to. */
double afe_supply_voltage(const AfeSupply *supply);

/* Each fails with AFE_ERROR_SHORT_CIRCUIT when the part draws all that the limit allows. */
gboolean afe_supply_set_voltage(AfeSupply *supply, double supply_v, GError **error);
gboolean afe_supply_measure(AfeSupply *supply, AfeSupplyReading *reading, GError **error);
