#include "hw/sensor-trace.h"

#include "base/error.h"
#include "base/i18n.h"
#include "chip/timing/sensor-line.h"
#include "hw/pin-trace.h"

/* About 200 MB of file. */
#define MAX_CYCLES 1500000

static void use_own_names(AfeChip *named, const AfePairPins *pair, GPtrArray *memory)
{
    for (guint pin = pair->first; pin < named->pins.count; pin++) {
        const char *name = afe_pair_pins_own_name(pair, pin);
        int twin = afe_chip_pin(&pair->chip, name);
        named->pins.names[pin] = name;
        if (twin < 0 || twin == (int)pin)
            continue;
        char *other = g_strconcat("AFE_", pair->chip.pins.names[twin], NULL);
        named->pins.names[twin] = other;
        g_ptr_array_add(memory, other);
    }
}

gboolean afe_sensor_trace_write(const char *path, const AfeChip *chip,
                                const AfeRegisters *registers, const AfeReadout *readout,
                                GError **error)
{
    if (chip->timing.n_phases == 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The chip file of the %s describes no line timing to trace."),
                        chip->name);
    if (readout->layout.line > MAX_CYCLES)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("This line is too long to trace. Choose a shorter exposure."));
    AfePairPins pair;
    if (!afe_pair_pins_init(&pair, chip, readout->sensor, error))
        return FALSE;

    g_autoptr(GPtrArray) memory = g_ptr_array_new_with_free_func(g_free);
    AfeChip named = pair.chip;
    use_own_names(&named, &pair, memory);
    AfePinTrace *trace = afe_pin_trace_open(path, &named, chip->pins.control | pair.added, error);
    if (!trace)
        return FALSE;

    AfePace pace = {.step_ns = afe_readout_step_ns(readout), .clocks = TRUE};
    g_autoptr(AfeSensorLine) line = afe_sensor_line_new(&pair, registers, readout, &pace);
    g_autoptr(AfeProgram) program = afe_sensor_line_capture(line);
    afe_pin_trace_add(trace, program, NULL);
    return afe_pin_trace_close(trace, error);
}
