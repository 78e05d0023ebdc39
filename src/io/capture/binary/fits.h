/* What the FITS files share: cfitsio's functions, under the short names that it exports. */
#pragma once

#include "base/library.h"
#include "io/capture/source.h"

#include <fitsio.h>

/* clang-format off */
#define AFE_FITS_CALLS(X) \
    X(ffdkopn) X(ffimem) X(ffclos) X(ffgerr) X(ffcmsg) X(ffmahd) X(ffghadll) X(ffgky) X(ffpky) \
    X(ffgiprll) X(ffcrimll) X(ffpscl) X(ffgpv) X(ffppr) X(fits_is_compressed_image) \
    X(ffgncl) X(ffgnrwll) X(ffgtclll) X(ffgcv) X(ffpcom)
/* clang-format on */

typedef struct {
    AFE_FITS_CALLS(AFE_LIBRARY_MEMBER)
} AfeFitsCalls;

/* Valid once afe_fits_check() has succeeded. */
extern AfeFitsCalls afe_fits;

/* A keyword of the current header, or the fallback. */
double afe_fits_number(fitsfile *file, const char *key, double fallback);
char *afe_fits_text(fitsfile *file, const char *key);

/* Fails with cfitsio's own words for `status`, unless it is 0. */
gboolean afe_fits_succeeded(AfeFileSource *source, int status, GError **error);

/* Takes over the capture's description, if the current header has one. In fits-header.c. */
gboolean afe_fits_read_description(AfeFileSource *source, fitsfile *file, GError **error);

/* The rest is in fits-table.c, for the current extension. */

/* The numeric column with many values a row that is to be read as lines, from 1, or else 0. */
gboolean afe_fits_find_vector(AfeFileSource *source, fitsfile *file, int *column, GError **error);
/* Puts the columns with one value a row in the source's place. */
gboolean afe_fits_unpack_table(AfeFileSource *source, fitsfile *file, guint64 rows, GError **error);
