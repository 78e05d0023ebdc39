/* The sensor on a device. */
#include "base/i18n.h"
#include "chip/pairing.h"
#include "hw/device-private.h"

gboolean afe_device_fail_no_sensor(GError **error)
{
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("The exposure and the sampling instants belong to a sensor. Name it with "
                      "--sensor; “afebench-cli sensors” lists them."));
}

gboolean afe_device_load_sensor(AfeDevice *device, AfeDeviceOptions *options, GError **error)
{
    const AfeSensorSettings *settings = &options->sensor_settings;
    if (!options->sensor && !options->sensor_name)
        return (settings->exposure_s == 0 && settings->video_at == 0) ||
               afe_device_fail_no_sensor(error);
    options->sensor = device->sensor = options->sensor
                                           ? afe_sensor_ref(options->sensor)
                                           : afe_sensor_load(options->sensor_name, error);
    return device->sensor &&
           afe_pairing_check(device->sensor, device->chip, &options->clock_hz, error);
}

gboolean afe_device_start_sensor(AfeDevice *device, const AfeSensorSettings *settings,
                                 GError **error)
{
    if (!device->sensor)
        return TRUE;
    AfeRegisters wanted = device->registers;
    /* A board that clocks its own sensor has its own idea of the registers too. */
    return afe_device_set_sensor(device, settings, error) &&
           (!device->info.clocks_sensor ||
            (afe_pairing_choose_path(device->sensor, device->chip, &wanted, error) &&
             afe_device_apply(device, &wanted, error)));
}

const AfeSensor *afe_device_sensor(const AfeDevice *device)
{
    return device->sensor;
}

static AfeReadout plan(const AfeDevice *device, const AfeSensorSettings *settings)
{
    return afe_readout_plan(device->sensor, device->chip, &device->registers,
                            afe_device_info_readout_clock(&device->info), settings);
}

AfeReadout afe_device_readout(const AfeDevice *device)
{
    return device->sensor ? plan(device, &device->sensor_settings) : (AfeReadout){0};
}

gboolean afe_device_check_sensor_timing(const AfeDevice *device, GError **error)
{
    if (!device->sensor)
        return afe_device_fail_no_sensor(error);
    const AfeSensorSettings late = {.video_at = 1};
    AfeReadout readout = plan(device, &late);
    return afe_readout_check_settings(&readout, device->chip, &late, error);
}

AfeSensorSettings afe_device_sensor_settings(const AfeDevice *device)
{
    return device->sensor_settings;
}

gboolean afe_device_set_sensor(AfeDevice *device, const AfeSensorSettings *settings, GError **error)
{
    if (!device->sensor)
        return afe_device_fail_no_sensor(error);
    AfeReadout readout = plan(device, settings);
    if (!afe_readout_check_settings(&readout, device->chip, settings, error))
        return FALSE;
    device->sensor_settings = *settings;
    return TRUE;
}

gboolean afe_device_set_exposure(AfeDevice *device, double exposure_s, GError **error)
{
    AfeSensorSettings settings = device->sensor_settings;
    settings.exposure_s = exposure_s;
    return afe_device_set_sensor(device, &settings, error);
}

gboolean afe_device_fit_sensor(const AfeDevice *device, AfeCaptureRequest *request,
                               AfeReadout *readout, GError **error)
{
    *readout = afe_device_readout(device);
    if (request->pixels == 0)
        request->pixels = readout->map.samples;
    if (request->pixels > readout->map.samples)
        return afe_fail(error, AFE_ERROR_INPUT, _("A line of the %s has %zu samples, not %zu."),
                        readout->sensor->name, readout->map.samples, request->pixels);
    /* The registers can change the pixel rate, and so what exposures there are. */
    return afe_readout_check_speed(readout, device->chip, error) &&
           afe_readout_check_settings(readout, device->chip, &device->sensor_settings, error);
}
