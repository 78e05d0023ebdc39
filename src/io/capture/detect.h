/* Finds out a file's format from its first bytes and its name. */
#pragma once

#include "io/capture/source.h"

/* Sets the format in the source's info, and opens the source's table for a format that is one. */
gboolean afe_detect_format(AfeFileSource *source, const char *path, GError **error);
