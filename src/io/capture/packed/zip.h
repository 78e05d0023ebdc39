/* The members of a zip archive, through libarchive. */
#pragma once

#include "io/capture/source.h"

typedef struct AfeZip AfeZip;

/* Lists the first AFE_FILE_MAX_ARRAYS + 1 members. */
AfeZip *afe_zip_open(AfeFileSource *source, GError **error);
void afe_zip_free(AfeZip *zip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeZip, afe_zip_free)

/* Valid UTF-8, or NULL past the last member. */
const char *afe_zip_name(const AfeZip *zip, guint index);
/* In any letter case. -1 if there is none. */
int afe_zip_find(const AfeZip *zip, const char *name);

/* What the archive is, by its members: NPZ, XLSX, ILA, SIGROK, or else ZIP. */
AfeFileFormat afe_zip_format(const AfeZip *zip);

/* Starts to read a member. An index of -1 makes the archive a damaged one. */
gboolean afe_zip_enter(AfeZip *zip, int index, GError **error);
/* Refuses the member if it is going to unpack to too much. */
gboolean afe_zip_check_size(AfeZip *zip, GError **error);
/* Returns the bytes read, 0 at the member's end, or -1. */
gssize afe_zip_read(AfeZip *zip, void *buffer, gsize size, GError **error);

void afe_zip_set_damaged(const AfeZip *zip, GError **error);
