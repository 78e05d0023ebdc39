/* Stands in for FITS in a build without cfitsio. */
#include "base/error.h"
#include "io/capture/source.h"

gboolean afe_fits_check(GError **error)
{
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("This afebench was built without FITS. Build it with -Dfits=enabled."));
}

static gboolean open_fits(G_GNUC_UNUSED AfeFileSource *source, GError **error)
{
    return afe_fits_check(error);
}

const AfeFormat afe_format_fits = {.open = open_fits};

gboolean afe_fits_write(G_GNUC_UNUSED const AfeCapture *capture, G_GNUC_UNUSED FILE *stream,
                        GError **error)
{
    return afe_fits_check(error);
}
