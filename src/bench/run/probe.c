/* A probe's registers, and what they nominally give. */
#include "bench/run/probe.h"

#include "base/i18n.h"
#include "chip/assignment.h"

static gboolean apply_setup(AfeProbe *probe, const char *name)
{
    const AfePreset *setup = name ? afe_chip_setup(probe->rig->chip, name) : NULL;
    if (setup)
        afe_settings_apply(setup->settings, &probe->registers);
    return setup != NULL;
}

static gboolean start(AfeProbe *probe, AfeRig *rig, const AfeChannel *channel, GError **error)
{
    *probe = (AfeProbe){.rig = rig, .channel = channel, .registers = afe_chip_defaults(rig->chip)};
    /* A lock is no obstacle here, since the set-up that follows may lift it. */
    for (const char *const *setting = rig->settings; setting && *setting; setting++) {
        if (!afe_assignment_apply(rig->chip, *setting, &probe->registers, NULL, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_selected(const AfeProbe *probe)
{
    AfePattern pattern = afe_chip_pattern(probe->rig->chip, &probe->registers);
    return afe_pattern_has(&pattern, probe->channel->index);
}

static gboolean finish(AfeProbe *probe, const AfeTrial *trial, GError **error)
{
    const AfeChip *chip = probe->rig->chip;
    if (!afe_assignments_apply(chip, trial->test->settings, &probe->registers, error))
        return FALSE;
    if (!afe_chip_is_converting(chip, &probe->registers) || !is_selected(probe))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("Under this test’s settings, channel %s never reaches the output. Check "
                          "the plan’s settings and the chip file’s set-ups."),
                        probe->channel->name);
    probe->driven = afe_chip_path(chip, &probe->registers)->kind == AFE_PATH_SAMPLED;
    return TRUE;
}

gboolean afe_probe_init_from(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                             const char *setup, GError **error)
{
    if (!start(probe, trial->rig, channel, error))
        return FALSE;
    if (!apply_setup(probe, setup))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("Channel %s needs the set-up “%s”, which the chip file lacks."),
                        channel->name, setup);
    const AfeScale *scale = afe_field_scale(channel->gain, &probe->registers);
    double unit_gain = scale && g_str_equal(scale->unit, "dB") ? 0 : 1;
    afe_field_set(channel->gain, &probe->registers,
                  afe_field_from_quantity(channel->gain, &probe->registers, unit_gain));
    afe_probe_set_offset(probe, afe_probe_zero_offset(probe));
    return finish(probe, trial, error);
}

gboolean afe_probe_init(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                        const char *setup, GError **error)
{
    if (!start(probe, trial->rig, channel, error))
        return FALSE;
    apply_setup(probe, "converter");
    apply_setup(probe, setup);
    afe_settings_apply(channel->select, &probe->registers);
    if (!is_selected(probe))
        return afe_probe_init_from(probe, trial, channel, "sensor", error);
    return finish(probe, trial, error);
}

static double gain(const AfeProbe *probe, double *boost)
{
    const AfeField *field = probe->channel->gain;
    return afe_field_to_gain(field, &probe->registers, afe_field_get(field, &probe->registers),
                             boost);
}

double afe_probe_codes_per_v(const AfeProbe *probe)
{
    return gain(probe, NULL) * afe_probe_full_scale(probe) / afe_probe_path(probe)->full_scale_v;
}

double afe_probe_offset_lsb(const AfeProbe *probe, int steps)
{
    const AfeField *field = probe->channel->offset;
    const AfeScale *scale = afe_field_scale(field, &probe->registers);
    if (probe->channel->offset_kind == AFE_OFFSET_CLAMP)
        return scale->base + scale->step * steps;
    double offset_v = (scale->base + scale->step * steps) / 1000;
    double boost = 1;
    gain(probe, &boost);
    return afe_probe_path(probe)->offset_sign * offset_v * afe_probe_codes_per_v(probe) / boost;
}

double afe_probe_offset_step_lsb(const AfeProbe *probe)
{
    return afe_probe_offset_lsb(probe, 1) - afe_probe_offset_lsb(probe, 0);
}

int afe_probe_offset(const AfeProbe *probe)
{
    const AfeField *field = probe->channel->offset;
    return afe_field_to_steps(field, &probe->registers, afe_field_get(field, &probe->registers));
}

int afe_probe_zero_offset(const AfeProbe *probe)
{
    const AfeField *field = probe->channel->offset;
    return afe_field_to_steps(field, &probe->registers,
                              afe_field_from_quantity(field, &probe->registers, 0));
}

void afe_probe_offset_range(const AfeProbe *probe, int *min, int *max)
{
    afe_field_step_range(probe->channel->offset, &probe->registers, min, max);
}

void afe_probe_set_offset(AfeProbe *probe, int steps)
{
    const AfeField *field = probe->channel->offset;
    afe_field_set(field, &probe->registers, afe_field_from_steps(field, &probe->registers, steps));
}

void afe_probe_lower(AfeProbe *probe, int steps)
{
    int down = afe_probe_offset_step_lsb(probe) > 0 ? -1 : 1;
    afe_probe_set_offset(probe, afe_probe_offset(probe) + down * steps);
}

gboolean afe_probe_ground(AfeProbe *probe, GError **error)
{
    AfeRig *rig = probe->rig;
    const AfePath *path = afe_chip_path(rig->chip, &probe->registers);
    /* Double sampling cancels any steady level, which saves the operator a change. */
    if (path->kind == AFE_PATH_CDS && rig->has_stimulus &&
        rig->stimulus.kind == AFE_STIMULUS_GROUNDED)
        return TRUE;
    AfeStimulus grounded = {.kind = AFE_STIMULUS_GROUNDED, .level_v = path->zero_v};
    return afe_rig_write(rig, &probe->registers, error) && afe_rig_apply(rig, &grounded, error);
}
