/* A device's life, and its captures. Register access is in register-access.c. */
#include "base/i18n.h"
#include "base/memory.h"
#include "chip/assignment.h"
#include "chip/black-loop.h"
#include "chip/modes.h"
#include "hw/device-private.h"
#include "hw/instruments/instrument.h"
#include "hw/shadow.h"

#include <glib/gstdio.h>
#include <string.h>

/* 2 GiB of samples. */
#define MAX_SAMPLES ((gsize)1 << 30)
#define PROBE_PIXELS 16
/* A wait looks this often whether it has been cancelled. */
#define WAIT_SLICE_S 0.02

static gboolean check_address(const AfeChip *chip, guint address, GError **error)
{
    guint count = 1U << chip->serial.chip.width;
    if (address < count)
        return TRUE;
    if (count == 1)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s has no bus address. Omit it."),
                        chip->name);
    return afe_fail(error, AFE_ERROR_INPUT, _("The %s’s bus address is from 0 to %u, not %u."),
                    chip->name, count - 1, address);
}

/* A board that runs by itself has its own clock, whatever would suit its sensor. */
static gboolean prepare_listening(AfeDevice *device, const AfeDeviceOptions *given,
                                  AfeDeviceOptions *options, GError **error)
{
    if (!device->backend->survey && (given->pins || given->control || given->assume))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--pins, --control and --assume are for a device that listens: "
                          "fpga:listen or sigrok:DRIVER."));
    if (device->backend->survey)
        options->clock_hz = given->clock_hz;
    g_auto(GStrv) items = g_strsplit_set(given->assume ? given->assume : "", ",; ", -1);
    for (GStrv item = items; *item; item++) {
        if (**item && !afe_assignment_apply(device->chip, *item, &device->registers, NULL, error))
            return FALSE;
    }
    return TRUE;
}

/* After the failure in `error`, which must also tell of a supply that may still be on. */
static AfeDevice *abandon(AfeDevice *device, GError **error)
{
    GError *still_on = NULL;
    if (device && device->supply)
        afe_device_close(device, &still_on);
    afe_instrument_add_failure(error, still_on);
    return NULL;
}

AfeDevice *afe_device_attach(const AfeChip *chip, const AfeDeviceOptions *options,
                             GCancellable *cancellable, GError **error)
{
    const char *argument = NULL;
    const AfeBackend *backend = afe_backend_find(options->name, &argument, error);
    if (!backend || !check_address(chip, options->address, error) ||
        g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;

    g_autoptr(AfeDevice) device = g_new0(AfeDevice, 1);
    device->chip = afe_chip_ref(chip);
    device->backend = backend;
    device->address = options->address;
    device->registers = afe_chip_defaults(chip);
    /* A reset wire that several chips share is left alone. Writing the defaults does instead. */
    AfeDeviceOptions own = *options;
    own.reset = options->reset && chip->serial.chip.width == 0;
    if (!afe_device_load_sensor(device, &own, error) ||
        !prepare_listening(device, options, &own, error))
        return NULL;
    if (!afe_device_power_up(device, options, cancellable, error))
        return NULL;
    device->state = backend->open(chip, argument, &own, &device->info, cancellable, error);
    if (!device->state)
        return abandon(device, error);
    if (!afe_device_is_virtual(device) && !device->info.assumes)
        device->shadow_path = afe_shadow_path(chip, device->info.name, options->address);
    return g_steal_pointer(&device);
}

static gboolean load_shadow(const AfeDevice *device, AfeRegisters *registers, GError **error)
{
    *registers = afe_chip_defaults(device->chip);
    return !device->shadow_path ||
           afe_shadow_load(device->shadow_path, device->chip, registers, error);
}

/* A chip whose replies we switched off is as silent as no chip. Only the shadow tells them apart.
 */
static gboolean connect_silent(AfeDevice *device, GError **error)
{
    AfeRegisters shadow;
    if (!load_shadow(device, &shadow, error))
        return FALSE;
    if (afe_settings_hold(device->chip->serial.reply_when, &shadow))
        return afe_device_fail_silent(device, error);
    device->registers = shadow;
    return TRUE;
}

/* A floating line reads differently each time, and a chip cannot reply that it does not reply. */
static gboolean is_credible(const AfeChip *chip, const AfeRegisters *first,
                            const AfeRegisters *second)
{
    for (guint i = 0; i < chip->n_registers; i++) {
        const AfeRegister *reg = &chip->registers[i];
        guint changed = first->value[reg->address] ^ second->value[reg->address];
        if ((changed & reg->mask) && !afe_chip_is_locked(chip, reg, first))
            return FALSE;
    }
    return afe_settings_hold(chip->serial.reply_when, first);
}

static gboolean connect_readable(AfeDevice *device, GError **error)
{
    const AfeChip *chip = device->chip;
    AfeRegisters first = device->registers;
    AfeRegisters second = device->registers;
    if (!afe_device_read_raw(device, &first, error) || !afe_device_read_raw(device, &second, error))
        return FALSE;
    if (afe_registers_are_silent(chip, &first))
        return connect_silent(device, error);
    if (!is_credible(chip, &first, &second))
        return afe_device_fail_garbled(device, error);
    device->registers = second;
    if (device->shadow_path)
        g_unlink(device->shadow_path);
    return TRUE;
}

gboolean afe_device_connect(AfeDevice *device, gboolean reset, GError **error)
{
    if (device->info.assumes)
        return TRUE;
    if (!reset && !device->chip->write_only)
        return connect_readable(device, error);

    /* The chip may have lost power since the shadow was stored. Writing it all makes it true. */
    AfeRegisters wanted = afe_chip_defaults(device->chip);
    return (reset || load_shadow(device, &wanted, error)) &&
           afe_device_rewrite(device, &wanted, error);
}

gboolean afe_device_survey(AfeDevice *device, GCancellable *cancellable, GError **error)
{
    return !device->backend->survey || device->backend->survey(device->state, &device->registers,
                                                               &device->info, cancellable, error);
}

AfeDevice *afe_device_open(const AfeChip *chip, const AfeDeviceOptions *options,
                           GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeDevice) device = afe_device_attach(chip, options, cancellable, error);
    if (!device || !afe_device_connect(device, options->reset, error) ||
        !afe_device_survey(device, cancellable, error) ||
        !afe_device_start_sensor(device, &options->sensor_settings, error))
        return abandon(device, error);
    return g_steal_pointer(&device);
}

gboolean afe_device_close(AfeDevice *device, GError **error)
{
    gboolean closed =
        !device->state || device->backend->close(g_steal_pointer(&device->state), error);
    GError *still_on = NULL;
    if (device->supply && !afe_supply_close(g_steal_pointer(&device->supply), &still_on))
        closed = FALSE;
    afe_instrument_add_failure(error, still_on);
    return closed;
}

void afe_device_free(AfeDevice *device)
{
    if (!device)
        return;
    afe_device_close(device, NULL);
    g_free(device->info.name);
    g_free(device->info.no_capture);
    g_free(device->info.caveat);
    g_free(device->info.no_tests);
    g_free(device->shadow_path);
    g_clear_pointer(&device->sensor, afe_sensor_unref);
    afe_chip_unref(device->chip);
    g_free(device);
}

gpointer afe_device_state(AfeDevice *device, const AfeBackend *backend)
{
    return device->backend == backend ? device->state : NULL;
}

const AfeChip *afe_device_chip(const AfeDevice *device)
{
    return device->chip;
}

const AfeDeviceInfo *afe_device_info(const AfeDevice *device)
{
    return &device->info;
}

double afe_device_now_s(AfeDevice *device)
{
    if (device->backend->pass_time)
        return device->backend->pass_time(device->state, 0);
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

gboolean afe_device_wait(AfeDevice *device, double seconds, GCancellable *cancellable,
                         GError **error)
{
    double end_s = afe_device_now_s(device) + seconds;
    while (!g_cancellable_set_error_if_cancelled(cancellable, error)) {
        double left_s = end_s - afe_device_now_s(device);
        if (!(left_s > 0))
            return TRUE;
        if (device->backend->pass_time)
            device->backend->pass_time(device->state, left_s);
        else
            g_usleep((gulong)ceil(fmin(left_s, WAIT_SLICE_S) * G_USEC_PER_SEC));
    }
    return FALSE;
}

/* The host knows only when it asked and when it had the answer. It takes the lines to be evenly
 * spread between the two; all the time not spent on sampling may have passed at either end. */
static gboolean capture_timed(AfeDevice *device, AfeCapture *capture, gboolean clamp,
                              GCancellable *cancellable, GError **error)
{
    double asked_s = afe_device_now_s(device);
    if (!device->backend->capture(device->state, capture, clamp, cancellable, error))
        return FALSE;
    if (!isnan(capture->start_s))
        return TRUE;
    double period_s = (afe_device_now_s(device) - asked_s) / (double)capture->lines;
    double idle_s = fmax(period_s - (double)capture->pixels / capture->sample_rate_hz, 0);
    capture->start_s = asked_s + idle_s / 2;
    capture->line_period_s = period_s;
    /* A device with no steady rate plays one line after another, at the host's pace. */
    capture->time_error_s =
        isnan(capture->sample_rate_hz) ? period_s : idle_s * ((double)capture->lines - 0.5);
    return TRUE;
}

static gboolean check_request(const AfeDevice *device, const AfeCaptureRequest *request,
                              GError **error)
{
    const AfeDeviceInfo *info = &device->info;
    if (info->no_capture)
        return afe_fail(error, AFE_ERROR_DEVICE, "%s", info->no_capture);
    if (request->lines == 0 || request->pixels == 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A capture needs at least one line of one pixel."));
    if (request->pixels > info->max_pixels)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A line on %s has at most %zu pixels, not %zu. Take more lines instead."),
                        info->name, info->max_pixels, request->pixels);
    if (request->lines > MAX_SAMPLES / request->pixels)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A capture holds at most %zu samples. Take fewer or shorter lines."),
                        MAX_SAMPLES);
    if (!afe_memory_check(request->lines * request->pixels * sizeof(guint16),
                          _("Take fewer or shorter lines."), error))
        return FALSE;
    /* What a real bus shows then would pass for samples. */
    if (!afe_device_is_virtual(device) && !afe_chip_is_converting(device->chip, &device->registers))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s is powered down, or its outputs carry no conversions. Change its "
                          "registers before capturing."),
                        device->chip->name);
    return afe_modes_check(device->chip, &device->registers, info->clock_hz, error);
}

static gboolean restart_sequence(AfeDevice *device, const AfePattern *pattern, GError **error)
{
    const AfeRegister *restart = device->chip->timing.restart;
    AfeRegisters wanted = device->registers;
    if (pattern->n_lines == 1 || device->info.listens)
        return TRUE;
    if (restart)
        return afe_device_write_raw(device, restart->address, wanted.value[restart->address],
                                    error);

    gboolean was_reset = FALSE;
    if (device->backend->find_first_line &&
        !device->backend->find_first_line(device->state, &was_reset, error))
        return FALSE;
    return !was_reset || afe_device_rewrite(device, &wanted, error);
}

AfeCapture *afe_device_capture_raw(AfeDevice *device, const AfeRegisters *held, gsize pixels,
                                   GError **error)
{
    g_autoptr(AfeCapture) capture = afe_capture_new(device->chip, held, 1, pixels);
    const AfeRegister *restart = device->chip->timing.restart;
    if ((restart && capture->pattern.n_lines > 1 &&
         !afe_device_write_raw(device, restart->address, held->value[restart->address], error)) ||
        !device->backend->capture(device->state, capture, FALSE, NULL, error))
        return NULL;
    return g_steal_pointer(&capture);
}

static gboolean is_all_ones(const AfeCapture *capture)
{
    for (gsize i = 0; i < capture->lines * capture->pixels; i++)
        if (capture->samples[i] != (1U << capture->chip->bits) - 1)
            return FALSE;
    return TRUE;
}

/* A bus that nobody drives reads as all ones, and so does an overdriven chip. But no input
 * overdrives every signal path, since they differ in polarity or cancel a steady level. */
static gboolean check_present(AfeDevice *device, const AfeCapture *capture, GError **error)
{
    const AfeChip *chip = device->chip;
    if (device->info.simulated || device->info.listens || !chip->write_only ||
        !is_all_ones(capture))
        return TRUE;

    AfeRegisters held = device->registers;
    gboolean present = FALSE;
    for (guint i = 0; i < chip->n_paths && !present; i++) {
        AfeRegisters trial = afe_chip_defaults(chip);
        afe_settings_apply(chip->paths[i].when, &trial);
        if (!afe_device_move_raw(device, &held, &trial, error))
            return FALSE;
        g_autoptr(AfeCapture) probe = afe_device_capture_raw(device, &held, PROBE_PIXELS, error);
        if (!probe)
            return FALSE;
        present = !is_all_ones(probe);
    }
    return afe_device_move_raw(device, &held, &device->registers, error) &&
           (present || afe_device_fail_silent(device, error));
}

static AfeCapture *take(AfeDevice *device, const AfeCaptureRequest *request, gboolean of_sensor,
                        GCancellable *cancellable, GError **error)
{
    AfeCaptureRequest fitted = *request;
    AfeReadout readout;
    if ((of_sensor && !afe_device_fit_sensor(device, &fitted, &readout, error)) ||
        !check_request(device, &fitted, error) ||
        g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;

    device->has_settled = FALSE;
    g_autoptr(AfeCapture) capture =
        afe_capture_new(device->chip, &device->registers, fitted.lines, fitted.pixels);
    if (of_sensor)
        afe_capture_set_readout(capture, &readout);
    capture->simulated = device->info.simulated;
    capture->registers_assumed = device->info.assumes;
    if (!restart_sequence(device, &capture->pattern, error) ||
        !capture_timed(device, capture, request->clamp, cancellable, error) ||
        !check_present(device, capture, error) || !afe_device_follow_locked(device, error))
        return NULL;
    capture->registers = device->registers;
    return g_steal_pointer(&capture);
}

AfeCapture *afe_device_capture_unsettled(AfeDevice *device, const AfeCaptureRequest *request,
                                         GCancellable *cancellable, GError **error)
{
    return take(device, request, FALSE, cancellable, error);
}

AfeCapture *afe_device_capture(AfeDevice *device, const AfeCaptureRequest *request,
                               GCancellable *cancellable, GError **error)
{
    const AfeChip *chip = device->chip;
    gboolean of_sensor = request->clamp && device->sensor;
    gboolean clamps = afe_chip_clamp_runs(chip, &device->registers);
    gboolean follows =
        (clamps || (request->clamp && afe_black_loop_runs(chip, &device->registers))) &&
        (!of_sensor || device->sensor->black > 0);
    gboolean settled = device->has_settled &&
                       memcmp(&device->settled, &device->registers, sizeof device->settled) == 0;
    if (follows && !settled && !device->info.assumes) {
        gsize black = of_sensor ? afe_device_readout(device).map.black.end : chip->black_pixels;
        AfeCaptureRequest settling = {clamps
                                          ? chip->black_clamp.lines
                                          : afe_black_loop_settling_lines(chip, &device->registers),
                                      black, .clamp = TRUE};
        g_autoptr(AfeCapture) discarded = take(device, &settling, of_sensor, cancellable, error);
        if (!discarded)
            return NULL;
    }
    AfeCapture *capture = take(device, request, of_sensor, cancellable, error);
    device->has_settled = capture && follows;
    device->settled = device->registers;
    return capture;
}
