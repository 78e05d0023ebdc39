#include "bench/run/procedure.h"

#include "base/i18n.h"

const AfeProcedure *const afe_procedures[] = {
    &afe_procedure_linearity,
    &afe_procedure_noise,
    &afe_procedure_noise_gain,
    &afe_procedure_spectrum,
    &afe_procedure_lag,
    &afe_procedure_gain,
    &afe_procedure_offset,
    &afe_procedure_vos,
    &afe_procedure_level,
    &afe_procedure_crosstalk,
    &afe_procedure_clamp,
    &afe_procedure_power,
    &afe_procedure_photon_transfer,
    NULL,
};

const AfeProcedure *afe_procedure_for_figure(const char *figure)
{
    for (const AfeProcedure *const *procedure = afe_procedures; *procedure; procedure++) {
        if (g_strv_contains((*procedure)->figures, figure))
            return *procedure;
    }
    return NULL;
}

const char *afe_procedure_obstacle(const AfeProcedure *procedure, const AfeChip *chip)
{
    gboolean has_dac = FALSE;
    for (guint i = 0; i < chip->n_channels; i++)
        has_dac |= chip->channels[i].offset_kind == AFE_OFFSET_DAC;
    if (procedure->flags & AFE_NEEDS_DAC && !has_dac)
        return _("The chip has no offset DAC.");
    if (afe_chip_has_sampled_path(chip))
        return NULL;
    if (procedure->flags & AFE_NEEDS_GENERATOR)
        return _("The chip’s input cancels a generator’s slow signal: it has no sample-and-hold "
                 "path.");
    if (procedure->flags & AFE_NEEDS_LEVELS && !has_dac)
        return _("The chip’s input cancels a generator’s slow signal, and it has no offset DAC.");
    return NULL;
}

gboolean afe_procedure_is_left_out(const AfeProcedure *procedure, const AfeChip *chip)
{
    for (const AfeChipLimit *limit = chip->limits; limit < chip->limits + chip->n_limits; limit++) {
        if (!limit->out_of_reach && afe_limit_has_bound(&limit->limit) &&
            g_strv_contains(procedure->figures, limit->name))
            return FALSE;
    }
    return afe_procedure_obstacle(procedure, chip) != NULL;
}

gboolean afe_procedure_moves(const AfeProcedure *procedure, const AfeChip *chip,
                             const AfeField *field)
{
    for (guint i = 0; i < chip->n_channels; i++) {
        if ((procedure->flags & AFE_MOVES_GAIN && field == chip->channels[i].gain) ||
            (procedure->flags & AFE_MOVES_OFFSET && field == chip->channels[i].offset))
            return TRUE;
    }
    return FALSE;
}
