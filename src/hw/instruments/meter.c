#include "hw/instruments/meter.h"

#include "base/i18n.h"
#include "hw/instruments/instrument.h"
#include "hw/virtual/virtual.h"

#include <math.h>

/* The virtual meter states what one of 6½ digits does. */
#define VIRTUAL_LEVEL_ERROR 35e-6
#define VIRTUAL_OFFSET_ERROR_V 50e-6

struct AfeMultimeter {
    char *name;
    AfeDevice *device;
    AfeInstrument *instrument; /* NULL for the virtual one */
    AfeQuery read;
    double level_error;
    double offset_error_v;
};

static gboolean check_mode(AfeInstrument *instrument, AfeQuery mode, GError **error)
{
    g_autofree char *reply = mode.text ? afe_instrument_ask(instrument, mode, error) : NULL;
    return !mode.text || reply;
}

static gboolean open_instrument(AfeMultimeter *meter, const char *name, GCancellable *cancellable,
                                GError **error)
{
    AfeInstrument *instrument = afe_instrument_open(name, AFE_ROLE_METER, cancellable, error);
    if (!instrument)
        return FALSE;
    const AfeFamily *family = instrument->family;
    meter->instrument = instrument;
    meter->name = afe_instrument_describe(instrument);
    meter->level_error = afe_family_figure(family, "level_error", 0, 1, NAN);
    meter->offset_error_v = afe_family_figure(family, "offset_error_v", 0, 1, NAN);
    meter->read = afe_family_query(family, "read", TRUE);
    AfeQuery mode = afe_family_query(family, "mode", FALSE);
    const char *const *remote = afe_family_commands(family, "remote", FALSE, NULL);
    const char *const *prepare = afe_family_commands(family, "prepare", FALSE, NULL);
    gboolean serial = afe_scpi_link_resource(instrument->link)->kind == AFE_RESOURCE_SERIAL;
    return afe_keys_finish(family->keys, error) &&
           (!serial || afe_instrument_send(instrument, remote, NULL, error)) &&
           check_mode(instrument, mode, error) && afe_instrument_forget_errors(instrument, error) &&
           afe_instrument_command(instrument, prepare, NULL, error) &&
           afe_instrument_settle(instrument, error);
}

static gboolean open_virtual(AfeMultimeter *meter, GError **error)
{
    meter->name = g_strdup("virtual");
    meter->level_error = VIRTUAL_LEVEL_ERROR;
    meter->offset_error_v = VIRTUAL_OFFSET_ERROR_V;
    return afe_device_state(meter->device, &afe_virtual_backend) ||
           afe_fail(error, AFE_ERROR_INPUT, _("The virtual multimeter needs the virtual board."));
}

AfeMultimeter *afe_multimeter_open(const char *name, AfeDevice *device, GCancellable *cancellable,
                                   GError **error)
{
    g_autoptr(AfeMultimeter) meter = g_new0(AfeMultimeter, 1);
    meter->device = device;
    gboolean opened = g_ascii_strcasecmp(name, "virtual") == 0
                          ? open_virtual(meter, error)
                          : open_instrument(meter, name, cancellable, error);
    return opened ? g_steal_pointer(&meter) : NULL;
}

void afe_multimeter_free(AfeMultimeter *meter)
{
    g_clear_pointer(&meter->instrument, afe_instrument_free);
    g_free(meter->name);
    g_free(meter);
}

const char *afe_multimeter_name(const AfeMultimeter *meter)
{
    return meter->name;
}

gboolean afe_multimeter_read(AfeMultimeter *meter, double *level_v, double *error_v,
                             GCancellable *cancellable, GError **error)
{
    if (meter->instrument) {
        meter->instrument->cancellable = cancellable;
        if (!afe_instrument_ask_number(meter->instrument, meter->read, level_v, error))
            return FALSE;
    } else {
        *level_v = afe_virtual_input_v(meter->device);
    }
    *error_v = meter->level_error * fabs(*level_v) + meter->offset_error_v;
    return TRUE;
}
