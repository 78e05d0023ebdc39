/* Loads an optional library when it is first needed. Linked in, each would load dozens more into
 * every command. */
#pragma once

#include "base/error.h"

/* Keep it static. */
typedef struct {
    const char *soname;
    const char *const *names;      /* NULL-terminated */
    gpointer calls;                /* a structure of one function pointer for each name */
    void (*prepare)(void *handle); /* runs once, and may be NULL */
    gboolean loaded;
} AfeLibrary;

#define AFE_LIBRARY_MEMBER(name) __typeof__(name) *(name);
#define AFE_LIBRARY_NAME(name) #name,

gboolean afe_library_load(AfeLibrary *library, AfeError failure, GError **error);

/* A name under which a library opens the descriptor's file. The user's own name could be taken for
 * a URL or a filter, and an unpacked file has none. */
char *afe_library_path(int fd);
