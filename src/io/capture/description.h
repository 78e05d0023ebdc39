/* The lines of "key: value" that our own files carry in a comment: chip, registers and shape. */
#pragma once

#include "io/capture/source.h"

/* Each line starts with `prefix`. The text is ASCII. */
char *afe_description_format(const AfeCapture *capture, const char *prefix);

/* Takes over what the description within `text` says. Text without one changes nothing. */
gboolean afe_description_apply(AfeFileSource *source, const char *text, GError **error);
