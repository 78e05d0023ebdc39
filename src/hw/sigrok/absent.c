/* Stands in for the other files of this folder in a build without libsigrok. */
#include "base/i18n.h"
#include "hw/sigrok/sigrok.h"

AfeTap *afe_sigrok_open(G_GNUC_UNUSED const AfeChip *chip, G_GNUC_UNUSED const char *argument,
                        G_GNUC_UNUSED const AfeDeviceOptions *options, GError **error)
{
    g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                        _("This afebench was built without libsigrok. Install libsigrok-dev, and "
                          "build it again with -Dsigrok=enabled."));
    return NULL;
}
