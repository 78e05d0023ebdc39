/* Opens a file in its format, under the chip and the options that the user gave. */
#pragma once

#include "io/capture/source.h"

/* `assignments` and `chip` are as in AfeReadRequest. Close the source also after a failure. */
gboolean afe_format_open(AfeFileSource *source, const char *path, const AfeChip *chip,
                         const char *const *assignments, GError **error);
void afe_format_close(AfeFileSource *source);
