/* The arrays, extensions or sheets of a file that holds several, and the choice by --array. */
#pragma once

#include "io/capture/source.h"

typedef struct AfeArrayList AfeArrayList;

AfeArrayList *afe_array_list_new(void);
void afe_array_list_free(AfeArrayList *list);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeArrayList, afe_array_list_free)

/* `number` is the one that --array takes for it. The lengths of its axes are for the message. */
void afe_array_list_add(AfeArrayList *list, const char *name, guint number, const guint64 *lengths,
                        guint rank);

gboolean afe_array_list_is_empty(const AfeArrayList *list);
/* The number of the only entry, or 0. */
guint afe_array_list_only(const AfeArrayList *list);

/* Takes the entry that --array names, or the only one, and uses the option up. */
gboolean afe_array_list_choose(const AfeArrayList *list, AfeFileSource *source, guint *number,
                               GError **error);

/* For a file with more than AFE_FILE_MAX_ARRAYS. */
gboolean afe_array_list_fail_long(AfeFileSource *source, GError **error);
