/* The structure of a MATLAB file before version 7.3, as far as matio takes it on trust. */
#pragma once

#include "io/capture/source.h"

/* Checks that each variable has the length that it declares. If some are compressed, puts a file
 * without compression in the source's place: matio would inflate a variable from its start for
 * every part that is read, and checks neither its size nor its checksum. */
gboolean afe_mat_unpack(AfeFileSource *source, GError **error);
