#include "hw/sigrok/library.h"

#include "base/library.h"

#define NAME(name) "sr_" #name,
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

static void prepare(G_GNUC_UNUSED void *handle)
{
    calls.log_callback_set(keep_error, NULL);
}

const AfeSigrok *afe_sigrok_load(GError **error)
{
    static const char *const names[] = {AFE_SIGROK_CALLS(NAME) NULL};
    static AfeLibrary library = {SONAME, names, &calls, prepare, FALSE};
    return afe_library_load(&library, AFE_ERROR_DEVICE, error) ? &calls : NULL;
}

char *afe_sigrok_take_cause(int status)
{
    const char *logged = g_private_get(&last_error);
    char *cause = g_utf8_make_valid(logged ? logged : calls.strerror(status), -1);
    g_private_replace(&last_error, NULL);
    return cause;
}
