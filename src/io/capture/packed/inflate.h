/* One gzip member or zlib stream. */
#pragma once

#include "io/capture/packed/unpacked.h"

/* Unpacks the stream at `*offset`, checks its checksum, and leaves `*offset` behind its end. */
gboolean afe_inflate(AfeFileSource *source, guint64 *offset, AfeUnpacked *unpacked, GError **error);
