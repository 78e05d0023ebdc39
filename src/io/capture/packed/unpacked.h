/* A scratch file that takes the place of a compressed or wrapped one, so that every format can be
 * read from within every other, in little memory. */
#pragma once

#include "io/capture/source.h"

typedef struct AfeUnpacked AfeUnpacked;

AfeUnpacked *afe_unpacked_new(AfeFileSource *source, GError **error);
void afe_unpacked_free(AfeUnpacked *unpacked);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeUnpacked, afe_unpacked_free)

/* `packed` is how much of the source has gone into all that was added. */
gboolean afe_unpacked_add(AfeUnpacked *unpacked, const void *data, gsize size, guint64 packed,
                          GError **error);

/* From now on the source reads what was added. */
gboolean afe_unpacked_commit(AfeUnpacked *unpacked, GError **error);
/* The same for UTF-8 with commas and decimal points, which is then read as any table. */
gboolean afe_unpacked_commit_table(AfeUnpacked *unpacked, GError **error);

/* Appends a cell of such a table. */
void afe_unpacked_quote(GString *row, const char *text);

/* Refuses `packed` bytes that unpack to more than a capture plausibly does, or --unpack-limit. */
gboolean afe_unpack_check(AfeFileSource *source, guint64 size, guint64 packed, GError **error);
