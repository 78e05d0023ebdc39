#include "bench/run/input-level.h"

#include "base/i18n.h"

/* A reading may miss the setting by this many times the generator's stated error, and this more. */
#define DOUBT_FACTOR 3
#define DOUBT_V 0.02

gboolean afe_input_level_read(const AfeProbe *probe, AfeEstimate *level, GError **error)
{
    const AfeRig *rig = probe->rig;
    double set_v = rig->stimulus.level_v;
    double stated_v = hypot(rig->source->level_error * set_v, rig->source->offset_error_v);
    *level = (AfeEstimate){set_v, stated_v};
    if (!rig->meter || !probe->driven)
        return TRUE;
    if (!afe_multimeter_read(rig->meter, &level->value, &level->uncertainty, rig->cancellable,
                             error))
        return FALSE;
    return fabs(level->value - set_v) <= DOUBT_FACTOR * stated_v + DOUBT_V ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The multimeter %s reads %.4f V while the generator is set to %.4f V. Check "
                      "that it is on the chip’s input, and the generator’s load setting."),
                    afe_multimeter_name(rig->meter), level->value, set_v);
}
