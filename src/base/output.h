/* An output file that appears whole or not at all. Errors are AFE_ERROR_STORAGE. */
#pragma once

#include <glib.h>
#include <stdio.h>

typedef struct AfeOutput AfeOutput;

/* Starts a temporary file beside `path`. */
AfeOutput *afe_output_open(const char *path, GError **error);

/* Write errors need no check here: afe_output_commit() reports them. */
FILE *afe_output_stream(AfeOutput *output);

/* The temporary file, for a library that writes by name. NULL for a pipe or a device. */
const char *afe_output_temporary(const AfeOutput *output);

/* Syncs the file and gives it its name. */
gboolean afe_output_commit(AfeOutput *output, GError **error);

/* Without a commit, this removes the temporary file and leaves `path` as it was. */
void afe_output_free(AfeOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeOutput, afe_output_free)

gboolean afe_output_write(const char *path, const void *data, gsize size, GError **error);

/* Whether `path` can be opened, for asking before long work. It changes no file. */
gboolean afe_output_check(const char *path, GError **error);
