#include "hw/listen/tap.h"

#include "base/i18n.h"

gboolean afe_tap_map_pins(AfeTap *tap, const char *const *names, const char *pins,
                          const int *defaults, GError **error)
{
    guint count = g_strv_length((char **)names);
    g_autofree AfeProbeName *probes = g_new(AfeProbeName, count);
    for (guint i = 0; i < count; i++)
        probes[i] = (AfeProbeName){names[i], TRUE};
    AfeProbeList list = {&tap->chip->pins, probes, count, NULL};
    int *probe = tap->map.probe;
    if (!afe_probe_map_parse(&tap->map, &list, pins, afe_probe_bus_pins(tap->chip), error))
        return FALSE;
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (probe[pin] == AFE_UNKNOWN_PROBE && defaults && defaults[pin] >= 0)
            probe[pin] = defaults[pin];
        tap->probe_names[pin] = probe[pin] >= 0 ? names[probe[pin]] : "none";
    }
    g_autofree char *text = afe_probe_map_check_bus(&tap->map, tap->chip, &list, error)
                                ? afe_probe_map_format(&tap->map, &list, error)
                                : NULL;
    return text != NULL;
}

gboolean afe_tap_fail(AfeTap *tap, int pin, GError **error, const char *problem, ...)
{
    tap->suspect = afe_pin_mask(pin);
    va_list args;
    va_start(args, problem);
    g_autofree char *text = g_strdup_vprintf(problem, args);
    va_end(args);
    /* Translators: a device, a chip's pin, the probe on it, and a sentence. */
    return afe_fail(error, AFE_ERROR_DEVICE, _("%s, %s on %s: %s"), tap->name,
                    tap->chip->pins.names[pin], tap->probe_names[pin], text);
}

gboolean afe_tap_fail_no_clock(AfeTap *tap, int pin, GError **error)
{
    return afe_tap_fail(tap, pin, error,
                        _("There is no clock, or it has stopped. Check that the board runs, the "
                          "wire, the ground and --pins."));
}

gboolean afe_tap_fail_no_line(AfeTap *tap, GError **error)
{
    return afe_tap_fail(tap, tap->chip->timing.line, error,
                        _("No line pulse came in %g s. Check that the board scans, the wire and "
                          "--pins."),
                        AFE_TAP_PATIENCE_S);
}

gboolean afe_tap_fail_too_fast(AfeTap *tap, GError **error)
{
    return afe_tap_fail(tap, tap->chip->timing.clock, error,
                        _("The clock is too fast to follow at %.4g MS/s, which takes four samples "
                          "per period. Slow the clock, or sample faster."),
                        1e-6 / tap->sample_period_s);
}
