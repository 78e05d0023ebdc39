#include "bench/run/procedure.h"

const AfeProcedure *const afe_procedures[] = {
    &afe_procedure_linearity, &afe_procedure_noise, &afe_procedure_noise_gain,
    &afe_procedure_spectrum,  &afe_procedure_lag,   &afe_procedure_gain,
    &afe_procedure_offset,    &afe_procedure_vos,   &afe_procedure_level,
    &afe_procedure_crosstalk, &afe_procedure_clamp, NULL,
};

const AfeProcedure *afe_procedure_for_figure(const char *figure)
{
    for (const AfeProcedure *const *procedure = afe_procedures; *procedure; procedure++) {
        if (g_strv_contains((*procedure)->figures, figure))
            return *procedure;
    }
    return NULL;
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
