#include "base/library.h"

#include "base/i18n.h"

#include <dlfcn.h>
#include <string.h>

gboolean afe_library_load(AfeLibrary *library, AfeError failure, GError **error)
{
    static GMutex lock;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    if (library->loaded)
        return TRUE;
    void *handle = dlopen(library->soname, RTLD_LAZY);
    for (gsize i = 0; library->names[i]; i++) {
        void *call = handle ? dlsym(handle, library->names[i]) : NULL;
        if (!call)
            return afe_fail(error, failure,
                            _("This needs %s, which cannot be loaded: %s. Install it."),
                            library->soname, dlerror());
        memcpy((char *)library->calls + i * sizeof call, &call, sizeof call);
    }
    if (library->prepare)
        library->prepare(handle);
    library->loaded = TRUE;
    return TRUE;
}

char *afe_library_path(int fd)
{
    return g_strdup_printf("/proc/self/fd/%d", fd);
}
