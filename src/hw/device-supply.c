/* A device's power supply. The part has power before a pin is driven, and until all are released.
 */
#include "hw/device-private.h"
#include "hw/virtual/virtual.h"

#include <math.h>

gboolean afe_device_power_up(AfeDevice *device, const AfeDeviceOptions *options,
                             GCancellable *cancellable, GError **error)
{
    if (!options->psu)
        return TRUE;
    AfeLoadFunc load = device->backend == &afe_virtual_backend ? afe_virtual_current_a : NULL;
    device->supply =
        afe_supply_open(options->psu, device->chip, options->supply_v > 0 ? options->supply_v : NAN,
                        load, device, cancellable, error);
    return device->supply != NULL;
}

void afe_device_set_virtual_supply(AfeDevice *device, gboolean on)
{
    if (on)
        afe_device_power_up(device, &(AfeDeviceOptions){.psu = "virtual"}, NULL, NULL);
    else if (device->supply)
        afe_supply_close(g_steal_pointer(&device->supply), NULL);
}

AfeSupply *afe_device_supply(const AfeDevice *device)
{
    return device->supply;
}
