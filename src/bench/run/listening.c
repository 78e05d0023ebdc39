#include "bench/run/listening.h"

#include "base/i18n.h"
#include "chip/assignment.h"

#include <string.h>

gboolean afe_rig_listens(const AfeRig *rig)
{
    return rig->device && afe_device_info(rig->device)->listens;
}

static gboolean changes_registers(const AfeChip *chip, const char *const *settings,
                                  const AfeRegisters *registers)
{
    AfeRegisters wanted = *registers;
    for (; settings && *settings; settings++)
        afe_assignment_apply(chip, *settings, &wanted, NULL, NULL);
    return memcmp(&wanted, registers, sizeof wanted) != 0;
}

static const char *why_left_out(const AfeProbe *probe, const AfePlanTest *test)
{
    const AfeRig *rig = probe->rig;
    if (!(test->procedure->flags & AFE_CAN_LISTEN))
        return _("It must write registers and time the lines, and this board runs by itself.");
    if (changes_registers(rig->chip, rig->settings, &probe->registers) ||
        changes_registers(rig->chip, test->settings, &probe->registers))
        return _("Its settings are not those of the board, which runs by itself.");
    if (test->procedure->flags & AFE_NEEDS_GENERATOR && !probe->driven)
        return _("As the board has set the chip up, a generator’s signal does not reach it.");
    return afe_device_info(rig->device)->no_tests;
}

gboolean afe_listening_init_probe(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                                  GError **error)
{
    AfeRig *rig = trial->rig;
    *probe =
        (AfeProbe){.rig = rig, .channel = channel, .registers = *afe_device_registers(rig->device)};
    rig->clock_hz = afe_device_info(rig->device)->clock_hz;
    probe->driven = afe_probe_path(probe)->kind == AFE_PATH_SAMPLED;
    AfePattern pattern = afe_chip_pattern(rig->chip, &probe->registers);
    if (!afe_pattern_has(&pattern, channel->index))
        return FALSE;
    const char *reason = why_left_out(probe, trial->test);
    return !reason || afe_fail(error, AFE_ERROR_INCONCLUSIVE, _("The test “%s” was left out. %s"),
                               trial->test->procedure->name, reason);
}

static gboolean is_for_listening(const AfePlan *plan)
{
    for (guint i = 0; i < plan->n_tests; i++) {
        if (!(plan->tests[i].procedure->flags & AFE_CAN_LISTEN))
            return FALSE;
    }
    return TRUE;
}

void afe_listening_review(AfeMeasurement *measurement, const AfePlan *plan)
{
    if (measurement->limit.origin == AFE_ORIGIN_USER && is_for_listening(plan))
        return;
    measurement->limit = AFE_LIMIT_NONE;
    measurement->verdict = AFE_VERDICT_NONE;
    measurement->marginal = FALSE;
}
