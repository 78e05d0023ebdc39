#include "hw/sigrok/library.h"

#include "base/error.h"
#include "base/i18n.h"

#include <dlfcn.h>

#define SONAME "libsigrok.so.4"
G_STATIC_ASSERT(SR_LIB_VERSION_CURRENT - SR_LIB_VERSION_AGE == 4);

static AfeSigrok calls;
static GPrivate last_error = G_PRIVATE_INIT(g_free);

G_GNUC_PRINTF(3, 0)
static int keep_error(G_GNUC_UNUSED void *data, int level, const char *format, va_list args)
{
    if (level == SR_LOG_ERR && !g_private_get(&last_error))
        g_private_replace(&last_error, g_strdup_vprintf(format, args));
    return SR_OK;
}

static gboolean find_calls(void *library)
{
    gboolean found = TRUE;
#define FIND(name) found &= (calls.name = dlsym(library, "sr_" #name)) != NULL;
    AFE_SIGROK_CALLS(FIND)
    return found;
}

const AfeSigrok *afe_sigrok_load(GError **error)
{
    static GMutex lock;
    static gboolean loaded;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    if (loaded)
        return &calls;
    void *library = dlopen(SONAME, RTLD_LAZY);
    loaded = library && find_calls(library);
    if (!loaded) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_DEVICE,
                    _("libsigrok cannot be loaded: %s. Install it."), dlerror());
        return NULL;
    }
    calls.log_callback_set(keep_error, NULL);
    return &calls;
}

char *afe_sigrok_take_cause(int status)
{
    const char *logged = g_private_get(&last_error);
    char *cause = g_utf8_make_valid(logged ? logged : calls.strerror(status), -1);
    g_private_replace(&last_error, NULL);
    return cause;
}
