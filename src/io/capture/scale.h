/* Values that are codes times a size, such as volts: the option --lsb. */
#pragma once

#include "io/capture/source.h"

/* Sets the source's `scale` from its first values. */
gboolean afe_scale_start(AfeFileSource *source, const double *values, gsize count, GError **error);

/* The value's code, or AFE_NO_VALUE if it lies between two. */
gint64 afe_scale_convert(struct AfeCodeSize *scale, double value);

/* Refuses values that --lsb, given or not, does not turn into codes, with the size that would.
 * `cause` is a whole sentence. */
gboolean afe_scale_refuse(AfeFileSource *source, const char *cause, const double *values,
                          gsize count, GError **error);
