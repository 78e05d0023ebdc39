/* The virtual board's own signal source. */
#include "base/i18n.h"
#include "hw/instruments/generator-driver.h"
#include "hw/virtual/virtual.h"

typedef struct {
    AfeDevice *device;
    AfeStimulus found;
} Virtual;

static gpointer virtual_open(const AfeGeneratorSetup *setup, AfeGeneratorInfo *info,
                             GCancellable *cancellable G_GNUC_UNUSED, GError **error)
{
    if (!afe_device_state(setup->device, &afe_virtual_backend)) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("The virtual generator cannot drive the real device “%s”. Use manual or "
                      "an instrument’s VISA resource string."),
                    afe_device_info(setup->device)->name);
        return NULL;
    }
    info->name = g_strdup("virtual");
    info->can_route = TRUE;
    info->has_sensor = TRUE;
    info->has_square = TRUE;
    AfeVirtualRating rating = afe_virtual_get_rating(setup->device);
    info->distortion_dbc = rating.distortion_dbc;
    info->level_error = rating.level_error;
    info->offset_error_v = rating.offset_error_v;

    Virtual *self = g_new(Virtual, 1);
    *self = (Virtual){setup->device, afe_virtual_get_stimulus(setup->device)};
    return self;
}

static gboolean virtual_apply(gpointer state, const AfeStimulus *stimulus,
                              GCancellable *cancellable G_GNUC_UNUSED, GError **error G_GNUC_UNUSED)
{
    Virtual *self = state;
    afe_virtual_set_stimulus(self->device, stimulus);
    return TRUE;
}

static gboolean virtual_close(gpointer state, GError **error G_GNUC_UNUSED)
{
    g_autofree Virtual *self = state;
    afe_virtual_set_stimulus(self->device, &self->found);
    return TRUE;
}

const AfeGeneratorDriver afe_generator_virtual = {
    .open = virtual_open,
    .apply = virtual_apply,
    .close = virtual_close,
};
