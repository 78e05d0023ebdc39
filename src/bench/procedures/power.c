/* Supply current and power, as the supply reads them back. */
#include "base/i18n.h"
#include "bench/run/procedure.h"

/* A supply's read-back averages over about this long. */
#define AVERAGING_S 0.5

static gboolean read_settled(AfeRig *rig, AfeSupplyReading *reading, GError **error)
{
    return afe_device_wait(rig->device, AVERAGING_S, rig->cancellable, error) &&
           afe_supply_measure(afe_device_supply(rig->device), reading, error);
}

static AfeEstimate in_milliamps(const AfeSupplyReading *reading)
{
    return (AfeEstimate){1e3 * reading->current_a, 1e3 * reading->current_error_a};
}

static gboolean measure_power_down(AfeTrial *trial, const AfeProbe *probe, GError **error)
{
    AfeRig *rig = trial->rig;
    AfeRegisters asleep = probe->registers;
    afe_settings_apply(rig->chip->power_down, &asleep);
    if (rig->chip->power_down.length == 0)
        return TRUE;
    AfeSupplyReading reading;
    if (!afe_rig_write(rig, &asleep, error) || !read_settled(rig, &reading, error))
        return FALSE;
    afe_trial_add(trial, "power_down_current", NULL, in_milliamps(&reading), NULL);
    /* The references need time to come back. */
    return afe_rig_write(rig, &probe->registers, error) &&
           afe_device_wait(rig->device, AVERAGING_S, rig->cancellable, error);
}

static gboolean measure_power(AfeTrial *trial, AfeProbe *probes, guint count G_GNUC_UNUSED,
                              GError **error)
{
    AfeSupplyReading reading;
    AfeLevelReading level;
    /* The capture starts the clocks of a bridge that keeps them running. */
    if (!afe_probe_ground(probes, error) ||
        !afe_probe_read(probes, AFE_READING_SAMPLES, &level, error) ||
        !read_settled(trial->rig, &reading, error))
        return FALSE;
    AfeEstimate current = in_milliamps(&reading);
    afe_trial_add(trial, "supply_current", NULL, current, NULL);
    afe_trial_add(trial, "power", NULL,
                  afe_estimate_widen(afe_estimate_scale(current, reading.voltage_v),
                                     reading.voltage_error_v / reading.voltage_v),
                  NULL);
    return measure_power_down(trial, probes, error);
}

const AfeProcedure afe_procedure_power = {
    .name = "power",
    .label = N_("Supply current"),
    .figures = (const char *const[]){"supply_current", "power", "power_down_current", NULL},
    .flags = AFE_NEEDS_SUPPLY,
    .weight = 0.2,
    .measure_together = measure_power,
};
