/* The header of a NumPy array file. */
#pragma once

#include <glib.h>

/* The bytes that go before an array in C order. `type` is as NumPy spells it: "<u2", "<f8". */
GBytes *afe_npy_header(const char *type, const gsize *shape, guint n_dimensions);

#define AFE_NPY_MAX_RANK 32

typedef struct {
    char type[32];       /* the start of it, as the header spells it */
    gboolean is_numeric; /* one of the integers, or a float of 4 or 8 bytes */
    gboolean fortran_order;
    guint rank; /* axes of length 1 do not count */
    guint64 lengths[AFE_NPY_MAX_RANK];
    guint64 data_offset;
} AfeNpyHeader;

/* FALSE unless `bytes` start with a whole, valid header. */
gboolean afe_npy_header_parse(const char *bytes, gsize size, AfeNpyHeader *header);
