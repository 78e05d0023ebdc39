/* The self-test's order of checks, and those of the serial port. */
#include "base/i18n.h"
#include "hw/selftest/selftest-private.h"
#include "hw/wiring.h"

/* No two are a shift of each other, and each bit takes both levels. */
static const guint16 patterns[] = {0x5a5a, 0xa5a5, 0x1313, 0xecec, 0x8181, 0x7e7e, 0x0f0f, 0xc4c4};
#define N_PATTERNS G_N_ELEMENTS(patterns)
#define MAX_SHIFT 4

static void check_free(gpointer data)
{
    AfeCheck *check = data;
    g_free(check->detail);
    g_free(check);
}

void afe_checks_add(GPtrArray *checks, AfeCheckKind kind, AfeVerdict verdict, const char *format,
                    ...)
{
    static const char *const names[][2] = {
        [AFE_CHECK_LINK] = {"link", N_("Connection")},
        [AFE_CHECK_REPLY] = {"reply", N_("Reply")},
        [AFE_CHECK_READ_BACK] = {"read_back", N_("Read-back")},
        [AFE_CHECK_WRITES] = {"writes", N_("Writes")},
        [AFE_CHECK_DATA_LINES] = {"data_lines", N_("Data lines")},
        [AFE_CHECK_CLOCKS] = {"clocks", N_("Clocks")},
    };
    AfeCheck *check = g_new0(AfeCheck, 1);
    check->name = names[kind][0];
    check->label = _(names[kind][1]);
    check->verdict = verdict;
    va_list args;
    va_start(args, format);
    check->detail = g_strdup_vprintf(format, args);
    va_end(args);
    g_ptr_array_add(checks, check);
}

void afe_checks_suspect(GPtrArray *checks, guint32 pins)
{
    ((AfeCheck *)checks->pdata[checks->len - 1])->suspects = pins;
}

guint32 afe_checks_port_pins(const AfeChip *chip)
{
    if (chip->serial.kind == AFE_SERIAL_NONE)
        return 0;
    gboolean needs_clock = chip->clock_min_hz > 0 && chip->timing.n_phases > 0;
    return afe_wiring_serial_pins(chip) | afe_pin_mask(chip->serial.reset) |
           (needs_clock ? afe_pin_mask(chip->timing.clock) : 0);
}

guint32 afe_selftest_suspects(const GPtrArray *checks)
{
    guint32 pins = 0;
    for (guint i = 0; i < checks->len; i++)
        pins |= ((const AfeCheck *)checks->pdata[i])->suspects;
    return pins;
}

AfeVerdict afe_selftest_verdict(const GPtrArray *checks)
{
    AfeVerdict worst = AFE_VERDICT_NONE;
    for (guint i = 0; i < checks->len; i++)
        worst = MAX(worst, ((const AfeCheck *)checks->pdata[i])->verdict);
    return worst;
}

static const char *pin_name(const AfeChip *chip, int pin)
{
    return chip->serial.kind != AFE_SERIAL_NONE && pin >= 0 ? chip->pins.names[pin] : "?";
}

static gboolean check_reply(AfeDevice *device, GPtrArray *checks, AfeRegisters *found,
                            GError **error)
{
    const AfeChip *chip = device->chip;
    if (!afe_device_read_raw(device, found, error))
        return FALSE;
    if (!afe_registers_are_silent(chip, found)) {
        afe_checks_add(checks, AFE_CHECK_REPLY, AFE_VERDICT_PASS, _("The chip answers."));
        return TRUE;
    }
    const char *output = pin_name(chip, chip->serial.data_out);
    gboolean low = found->value[chip->channels[0].gain->reg->address] == 0;
    if (low)
        afe_checks_add(checks, AFE_CHECK_REPLY, AFE_VERDICT_FAIL,
                       _("No reply: %s stays low. Check the chip’s power and its reset pin, and "
                         "look for a short to ground."),
                       output);
    else
        afe_checks_add(checks, AFE_CHECK_REPLY, AFE_VERDICT_FAIL,
                       _("No reply: %s stays high. Check the chip’s power, clock, reset pin and "
                         "bus address, and the wires %s, %s, %s and %s."),
                       output, pin_name(chip, chip->serial.clock),
                       pin_name(chip, chip->serial.data_in), output,
                       pin_name(chip, chip->serial.select));
    /* A reply pin of its own floats up unless the chip is asked. One of the data bus may be low. */
    const AfeSerial *serial = &chip->serial;
    guint32 pins = afe_checks_port_pins(chip);
    if (low && serial->data_out >= (int)chip->pins.n_data)
        pins &= afe_pin_mask(serial->data_out) | afe_pin_mask(serial->reset);
    afe_checks_suspect(checks, pins);
    return TRUE;
}

/* Whether the replies are the patterns, `shift` clocks late (or early, if negative). */
static gboolean fits_shift(const guint *replies, guint mask, int shift)
{
    for (gsize i = 0; i < N_PATTERNS; i++) {
        guint sent = patterns[i] & mask;
        guint expected = shift >= 0 ? sent >> shift : sent << -shift;
        guint known = shift >= 0 ? mask >> shift : mask << -shift;
        if ((replies[i] ^ expected) & known & mask)
            return FALSE;
    }
    return TRUE;
}

static void report_bad_replies(GPtrArray *checks, const AfeChip *chip, const AfeRegister *reg,
                               guint mask, const guint *replies)
{
    for (int shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++) {
        if (!fits_shift(replies, mask, shift))
            continue;
        gulong bits = (gulong)ABS(shift);
        afe_checks_add(
            checks, AFE_CHECK_READ_BACK, AFE_VERDICT_FAIL,
            shift > 0
                ? ngettext(
                      "The read-back is shifted: it comes %lu bit late. Check %s for ringing, "
                      "or raise reply_start in the chip file. %s is left at its default.",
                      "The read-back is shifted: it comes %lu bits late. Check %s for ringing, "
                      "or raise reply_start in the chip file. %s is left at its default.",
                      bits)
                : ngettext(
                      "The read-back is shifted: it comes %lu bit early. Check %s for ringing, "
                      "and shorten its wire. %s is left at its default.",
                      "The read-back is shifted: it comes %lu bits early. Check %s for "
                      "ringing, and shorten its wire. %s is left at its default.",
                      bits),
            bits, pin_name(chip, chip->serial.clock), reg->name);
        afe_checks_suspect(checks, afe_checks_port_pins(chip) & afe_pin_mask(chip->serial.clock));
        return;
    }
    gsize i = 0;
    while (i < N_PATTERNS - 1 && ((replies[i] ^ patterns[i]) & mask) == 0)
        i++;
    afe_checks_add(checks, AFE_CHECK_READ_BACK, AFE_VERDICT_FAIL,
                   _("%s was written 0x%02x and reads 0x%02x. Check the chip’s type and the serial "
                     "wires. The register is left at its default."),
                   reg->name, patterns[i] & mask, replies[i] & mask);
    afe_checks_suspect(checks, afe_checks_port_pins(chip));
}

/* A gain register takes any value without harm. */
static gboolean check_read_back(AfeDevice *device, GPtrArray *checks, const AfeRegisters *found,
                                GError **error)
{
    const AfeField *gain = device->chip->channels[0].gain;
    const AfeRegister *reg = gain->reg;
    guint mask = afe_field_max_code(gain) << gain->shift;
    guint replies[N_PATTERNS];
    for (gsize i = 0; i < N_PATTERNS; i++) {
        AfeRegisters read = *found;
        guint value = (found->value[reg->address] & ~mask) | (patterns[i] & mask);
        if (!afe_device_write_raw(device, reg->address, value, error) ||
            !afe_device_read_raw(device, &read, error))
            return FALSE;
        replies[i] = read.value[reg->address];
    }

    /* What was read before is worth restoring only if reading works. */
    gboolean works = fits_shift(replies, mask, 0);
    if (works)
        afe_checks_add(checks, AFE_CHECK_READ_BACK, AFE_VERDICT_PASS,
                       _("Test patterns read back as written."));
    else
        report_bad_replies(checks, device->chip, reg, mask, replies);
    return afe_device_write_raw(device, reg->address,
                                works ? found->value[reg->address] : reg->initial, error);
}

static gboolean check_serial_port(AfeDevice *device, GPtrArray *checks, GError **error)
{
    if (!afe_device_reads_back(device)) {
        afe_checks_add(checks, AFE_CHECK_READ_BACK, AFE_VERDICT_NONE,
                       device->info.assumes       ? _("Not tested, since that needs --control.")
                       : device->chip->write_only ? _("The chip’s registers cannot be read.")
                                                  : _("The chip’s serial output is switched off."));
        return TRUE;
    }
    AfeRegisters found = device->registers;
    if (!check_reply(device, checks, &found, error))
        return FALSE;
    return afe_selftest_verdict(checks) == AFE_VERDICT_FAIL ||
           check_read_back(device, checks, &found, error);
}

static gboolean check_bus(AfeDevice *device, GPtrArray *checks, GCancellable *cancellable,
                          GError **error)
{
    if (afe_selftest_verdict(checks) == AFE_VERDICT_FAIL)
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_NONE,
                       _("Not tested, since that needs the serial port."));
    else if (device->info.listens)
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_INCONCLUSIVE,
                       _("Not tested, since that needs the bench’s own lines."));
    else if (device->info.no_capture)
        /* Without the serial port's checks either, nothing has shown that the chip is there. */
        afe_checks_add(checks, AFE_CHECK_DATA_LINES,
                       afe_device_reads_back(device) ? AFE_VERDICT_NONE : AFE_VERDICT_INCONCLUSIVE,
                       _("Not tested, since this device does not capture from the chip."));
    else if (device->chip->channels[0].offset_kind == AFE_OFFSET_NONE)
        afe_checks_add(checks, AFE_CHECK_DATA_LINES,
                       afe_device_reads_back(device) ? AFE_VERDICT_NONE : AFE_VERDICT_INCONCLUSIVE,
                       _("Not tested, since the chip has no offset to move its codes with."));
    else
        return afe_device_refresh(device, error) &&
               afe_selftest_bus(device, checks, cancellable, error);
    return TRUE;
}

GPtrArray *afe_selftest_device(AfeDevice *device, GCancellable *cancellable, GError **error)
{
    g_autoptr(GPtrArray) checks = g_ptr_array_new_with_free_func(check_free);
    afe_checks_add(checks, AFE_CHECK_LINK, AFE_VERDICT_PASS,
                   device->info.simulated ? _("%s is simulated.") : _("%s answers."),
                   device->info.name);
    if (!check_serial_port(device, checks, error) || !check_bus(device, checks, cancellable, error))
        return NULL;
    return g_steal_pointer(&checks);
}

GPtrArray *afe_selftest_connect(const AfeChip *chip, const AfeDeviceOptions *options,
                                GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeDevice) device = afe_device_attach(chip, options, cancellable, error);
    if (!device)
        return NULL;

    /* The checks explain a chip's refusal. If it was the adapter's, they meet it again. */
    g_autoptr(GError) refusal = NULL;
    if (!afe_device_connect(device, options->reset, &refusal) &&
        !g_error_matches(refusal, AFE_ERROR, AFE_ERROR_DEVICE)) {
        g_propagate_error(error, g_steal_pointer(&refusal));
        return NULL;
    }
    g_autoptr(GError) unheard = NULL;
    guint32 suspects = 0;
    if (!refusal && !afe_device_survey(device, cancellable, &unheard)) {
        suspects = device->backend->suspects(device->state);
        if (!suspects) {
            g_propagate_error(error, g_steal_pointer(&unheard));
            return NULL;
        }
    }
    g_autoptr(GPtrArray) checks = afe_selftest_device(device, cancellable, error);
    if (!checks || !afe_device_close(device, error))
        return NULL;
    if (unheard) {
        afe_checks_add(checks, AFE_CHECK_CLOCKS, AFE_VERDICT_FAIL, "%s", unheard->message);
        afe_checks_suspect(checks, suspects);
    } else if (!refusal && device->backend->survey) {
        afe_checks_add(checks, AFE_CHECK_CLOCKS, AFE_VERDICT_PASS, _("The board’s clocks arrive."));
    } else if (refusal && afe_selftest_verdict(checks) != AFE_VERDICT_FAIL) {
        afe_checks_add(checks, AFE_CHECK_WRITES, AFE_VERDICT_FAIL, "%s", refusal->message);
        afe_checks_suspect(checks, afe_checks_port_pins(chip));
    }
    return g_steal_pointer(&checks);
}
