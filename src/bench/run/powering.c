#include "bench/run/powering.h"

#include "base/i18n.h"

AfeDevice *afe_powering_open(const AfeChip *chip, const AfeDeviceOptions *where,
                             const AfeRunOptions *options, GCancellable *cancellable,
                             GError **error)
{
    AfeDeviceOptions powered = *where;
    powered.psu = options->psu;
    if (!isnan(options->labels.supply_v))
        powered.supply_v = options->labels.supply_v;
    if (powered.psu && !afe_generator_silence(options->generator, cancellable, error))
        return NULL;
    return afe_device_open(chip, &powered, cancellable, error);
}

gboolean afe_powering_lend(AfeDevice *device, AfeRunOptions *options)
{
    if (!afe_device_is_virtual(device) || afe_device_supply(device) ||
        !afe_supply_check_voltage(afe_device_chip(device), options->labels.supply_v, NULL))
        return FALSE;
    afe_device_set_virtual_supply(device, TRUE);
    options->powers_down = FALSE;
    return TRUE;
}

gboolean afe_powering_begin(AfeDevice *device, AfeRun *run, GError **error)
{
    AfeSupply *supply = afe_device_supply(device);
    if (!supply)
        return TRUE;
    AfeSupplyReading reading = {.voltage_v = NAN};
    gboolean sound =
        (isnan(run->supply_v) || afe_supply_set_voltage(supply, run->supply_v, error)) &&
        afe_supply_measure(supply, &reading, error);
    run->supply_v = reading.voltage_v;
    return sound;
}

gboolean afe_powering_end(AfeDevice *device, AfeRun *run, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (!afe_device_supply(device) || afe_device_close(device, &cause))
        return TRUE;
    if (!g_error_matches(cause, AFE_ERROR, AFE_ERROR_GENERATOR)) {
        afe_run_warn(run, "%s", cause->message);
        return TRUE;
    }
    g_propagate_error(error, g_steal_pointer(&cause));
    return FALSE;
}

gboolean afe_powering_set(AfeRig *rig, double supply_v, GError **error)
{
    AfeSupply *supply = afe_device_supply(rig->device);
    if (!supply)
        return TRUE;
    double wanted_v = supply_v > 0 ? supply_v : rig->supply_v;
    if (wanted_v == afe_supply_voltage(supply))
        return afe_supply_measure(supply, &(AfeSupplyReading){0}, error);
    /* A signal at the end of the input range could lie beyond the new supply. */
    rig->unsettled = TRUE;
    return (!rig->has_stimulus ||
            afe_rig_apply(rig, &(AfeStimulus){.kind = AFE_STIMULUS_GROUNDED}, error)) &&
           afe_supply_set_voltage(supply, wanted_v, error);
}

GError *afe_powering_explain(AfeDevice *device, GError *ended)
{
    g_autoptr(GError) behind = NULL;
    if (afe_device_supply(device) && g_error_matches(ended, AFE_ERROR, AFE_ERROR_DEVICE))
        afe_supply_measure(afe_device_supply(device), &(AfeSupplyReading){0}, &behind);
    if (!g_error_matches(behind, AFE_ERROR, AFE_ERROR_SHORT_CIRCUIT))
        return ended;
    g_error_free(ended);
    return g_steal_pointer(&behind);
}

gboolean afe_powering_fail_short(AfeRun *run, const GError *cause)
{
    if (!g_error_matches(cause, AFE_ERROR, AFE_ERROR_SHORT_CIRCUIT))
        return FALSE;
    if (!afe_run_find_measurement(run, "short_circuit", NULL))
        afe_measurement_rule(afe_run_add_measurement(run, "short_circuit", NULL, 1, 0),
                             AFE_VERDICT_FAIL, "%s", cause->message);
    return TRUE;
}

static char *find_doubt(const AfeMeasurement *measurement, const AfeDeviceInfo *bridge)
{
    gboolean asleep = g_str_has_prefix(measurement->name, "power_down");
    gboolean fails = measurement->verdict == AFE_VERDICT_FAIL;
    gboolean passes = measurement->verdict == AFE_VERDICT_PASS;
    gboolean clocked = !isnan(bridge->clock_hz);
    if (!asleep && !clocked && !fails)
        return g_strdup(_("This device stops the clock, so the chip draws less than in use."));

    const AfeLimit *limit = &measurement->limit;
    double room = limit->high - (limit->typical < limit->high ? limit->typical : 0);
    if (!fails && (!passes || measurement->marginal) && measurement->uncertainty > room)
        return g_strdup_printf(_("The supply reads this to ±%.2g %s, too coarsely for the limit."),
                               measurement->uncertainty, measurement->unit);
    if (asleep && clocked && !bridge->simulated && measurement->value > limit->high &&
        limit->origin != AFE_ORIGIN_USER)
        return g_strdup(_("The limit is for stopped clocks, and this device keeps them running."));
    return NULL;
}

void afe_powering_review(AfeMeasurement *measurement, const AfeDeviceInfo *bridge)
{
    g_autofree char *doubt = find_doubt(measurement, bridge);
    if (!doubt)
        return;
    measurement->marginal = FALSE;
    afe_measurement_rule(measurement, AFE_VERDICT_NONE, "%s", doubt);
}
