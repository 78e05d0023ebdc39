/* The one place that decides which back end a device name means. */
#include "base/i18n.h"
#include "hw/device-private.h"
#include "hw/fpga/fpga.h"
#include "hw/ftdi/module.h"
#include "hw/listen/listen.h"
#include "hw/virtual/virtual.h"

#include <string.h>

static const AfeBackend *const backends[] = {
    &afe_virtual_backend,
    &afe_ftdi_backend,
    &afe_fpga_backend,
    &afe_sigrok_backend,
};

const AfeBackend *afe_backend_find(const char *name, const char **argument, GError **error)
{
    gsize length = strcspn(name, ":");
    for (gsize i = 0; i < G_N_ELEMENTS(backends); i++) {
        const char *scheme = backends[i]->scheme;
        if (strlen(scheme) == length && g_ascii_strncasecmp(name, scheme, length) == 0) {
            *argument = name[length] ? name + length + 1 : "";
            return backends[i] == &afe_fpga_backend && afe_fpga_argument_listens(*argument)
                       ? &afe_fpga_listen_backend
                       : backends[i];
        }
    }
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                _("There is no device “%s”. Use virtual, ftdi[:SERIAL], fpga[:SERIAL], "
                  "fpga[:SERIAL]:listen or sigrok:DRIVER; “afebench-cli devices” lists them."),
                name);
    return NULL;
}

gboolean afe_device_name_is_simulated(const char *name)
{
    const char *argument = NULL;
    const AfeBackend *backend = afe_backend_find(name, &argument, NULL);
    return backend == &afe_virtual_backend ||
           (backend == &afe_sigrok_backend && afe_sigrok_argument_is_demo(argument));
}

gboolean afe_device_is_virtual(const AfeDevice *device)
{
    return device->backend == &afe_virtual_backend;
}

gboolean afe_device_name_is_virtual(const char *name)
{
    const char *argument = NULL;
    return afe_backend_find(name, &argument, NULL) == &afe_virtual_backend;
}

gboolean afe_device_name_listens(const char *name)
{
    const char *argument = NULL;
    const AfeBackend *backend = afe_backend_find(name, &argument, NULL);
    return backend && backend->survey;
}
