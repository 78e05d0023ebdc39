#include "store/postgres/library.h"

#include "base/error.h"
#include "base/i18n.h"

#include <dlfcn.h>

static AfeLibpq calls;

/* Gives the cause of a failure. */
static gpointer load(G_GNUC_UNUSED gpointer data)
{
    void *library = dlopen("libpq.so.5", RTLD_LAZY);
    gboolean found = library != NULL;
#define FIND(name) found = found && (calls.name = dlsym(library, "PQ" #name)) != NULL;
    AFE_PQ_CALLS(FIND)
    return found ? NULL : g_strdup(dlerror());
}

const AfeLibpq *afe_libpq_load(GError **error)
{
    static GOnce once = G_ONCE_INIT;
    const char *cause = g_once(&once, load, NULL);
    if (!cause)
        return &calls;
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("libpq cannot be loaded: %s. Install it."),
                cause);
    return NULL;
}
