/* The header of a NumPy array file. */
#pragma once

#include <glib.h>

/* The bytes that go before an array in C order. `type` is as NumPy spells it: "<u2", "<f8". */
GBytes *afe_npy_header(const char *type, const gsize *shape, guint n_dimensions);
