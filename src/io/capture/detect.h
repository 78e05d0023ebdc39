/* Finds out a file's format from its first bytes and its name. */
#pragma once

#include "io/capture/source.h"

/* Sets the format in the source's info, and opens the source's table for a format that is one. */
gboolean afe_detect_format(AfeFileSource *source, GError **error);

gboolean afe_detect_gzip(AfeFileSource *source, gboolean *gzipped, GError **error);
