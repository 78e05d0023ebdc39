#include "io/capture/binary/fits.h"

AfeFitsCalls afe_fits;

gboolean afe_fits_check(GError **error)
{
    static const char *const names[] = {AFE_FITS_CALLS(AFE_LIBRARY_NAME) NULL};
    static AfeLibrary library = {
        .soname = "libcfitsio.so." G_STRINGIFY(CFITSIO_SONAME), .names = names, .calls = &afe_fits};
    return afe_library_load(&library, AFE_ERROR_INPUT, error);
}

double afe_fits_number(fitsfile *file, const char *key, double fallback)
{
    double value;
    int status = 0;
    return afe_fits.ffgky(file, TDOUBLE, key, &value, NULL, &status) ? fallback : value;
}

char *afe_fits_text(fitsfile *file, const char *key)
{
    char value[FLEN_VALUE];
    int status = 0;
    return g_strdup(afe_fits.ffgky(file, TSTRING, key, value, NULL, &status) ? "" : value);
}

gboolean afe_fits_succeeded(AfeFileSource *source, int status, GError **error)
{
    if (status == 0)
        return TRUE;
    char cause[FLEN_STATUS];
    afe_fits.ffgerr(status, cause);
    afe_fits.ffcmsg();
    return afe_file_source_fail(source, NULL, error,
                                _("The FITS file is damaged (%s). Copy or save it again."), cause);
}
