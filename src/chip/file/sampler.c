/* The section [sampler]. */
#include "chip/file/reader.h"

#include "base/i18n.h"

static const char *read_pin_name(AfeChip *chip, const char *key)
{
    const char *name = afe_keys_string(chip->keys, "sampler", key, NULL);
    if (name && (!afe_read_is_name(name) || afe_chip_pin(chip, name) >= 0))
        afe_keys_fail(chip->keys, "sampler", key, _("“%s” is not usable as a name."), name);
    return name;
}

void afe_read_sampler(AfeChip *chip)
{
    const char *section = "sampler";
    AfeSampler *sampler = &chip->sampler;
    guint steps = chip->timing.steps_per_cycle;
    if (chip->timing.n_phases == 0)
        return;
    sampler->video_step = afe_read_uint(chip, section, "video_step", 0, steps, 0);
    sampler->reset_lead_steps =
        afe_read_uint(chip, section, "reset_lead_steps", 1, steps - 1, steps / 2);
    sampler->reset_pin = read_pin_name(chip, "reset_pin");
    sampler->video_pin = read_pin_name(chip, "video_pin");
    if (sampler->reset_pin || sampler->video_pin)
        afe_keys_require(chip->keys, section, "reset_pin", "video_pin", NULL);
    sampler->active_high = afe_read_settings(chip, section, "active_high");
}
