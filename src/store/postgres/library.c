#include "store/postgres/library.h"

#include "base/library.h"

#define NAME(name) "PQ" #name,

const AfeLibpq *afe_libpq_load(GError **error)
{
    static AfeLibpq calls;
    static const char *const names[] = {AFE_PQ_CALLS(NAME) NULL};
    static AfeLibrary library = {.soname = "libpq.so.5", .names = names, .calls = &calls};
    return afe_library_load(&library, AFE_ERROR_INPUT, error) ? &calls : NULL;
}
