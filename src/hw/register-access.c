/* Reading and writing a device's registers: order, locks, verification and the shadow. */
#include "base/i18n.h"
#include "chip/assignment.h"
#include "chip/serial.h"
#include "hw/batch.h"
#include "hw/shadow.h"

#include <glib/gstdio.h>
#include <string.h>

const AfeRegisters *afe_device_registers(const AfeDevice *device)
{
    return &device->registers;
}

gboolean afe_device_check_registers(const AfeDevice *device, GError **error)
{
    return !device->info.assumes ||
           afe_fail(error, AFE_ERROR_INPUT,
                    _("%s only listens, and cannot reach the registers. Add --control ftdi, or "
                      "give the board’s own settings with --assume."),
                    device->info.name);
}

gboolean afe_device_reads_back(const AfeDevice *device)
{
    return !device->info.assumes && !device->chip->write_only &&
           afe_settings_hold(device->chip->serial.reply_when, &device->registers);
}

gboolean afe_device_mismatched(const AfeDevice *device, guint address)
{
    return address < AFE_MAX_REGISTERS && device->mismatched[address];
}

gboolean afe_registers_are_silent(const AfeChip *chip, const AfeRegisters *registers)
{
    guint any = 0;
    guint missing = 0;
    guint changed = 0;
    for (guint i = 0; i < chip->n_registers; i++) {
        const AfeRegister *reg = &chip->registers[i];
        if (!reg->reserved) {
            any |= registers->value[reg->address];
            changed |= registers->value[reg->address] ^ reg->reset;
            missing |= registers->value[reg->address] ^ ((1U << chip->register_bits) - 1);
        }
    }
    return (any == 0 || missing == 0) && changed != 0;
}

gboolean afe_device_fail_silent(const AfeDevice *device, GError **error)
{
    const AfeChip *chip = device->chip;
    if (chip->serial.chip.width > 0)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("No %s answers at bus address %u on %s. Check its address pins, its "
                          "power, its clock and the serial wires."),
                        chip->name, device->address, device->info.name);
    if (chip->serial.reply_when.length > 0)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("No %s answers on %s. Check its power, its clock and the serial wires. "
                          "If its serial output was switched off, connect with --reset."),
                        chip->name, device->info.name);
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("No %s answers on %s. Check its power and its wires."), chip->name,
                    device->info.name);
}

gboolean afe_device_fail_garbled(const AfeDevice *device, GError **error)
{
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("The replies on %s are not those of a working %s. Check the chip’s type "
                      "and the serial wires; the self-test finds wiring faults."),
                    device->info.name, device->chip->name);
}

gboolean afe_device_refresh(AfeDevice *device, GError **error)
{
    if (!afe_device_reads_back(device))
        return TRUE;
    AfeRegisters read = device->registers;
    if (!afe_device_read_raw(device, &read, error))
        return FALSE;
    if (afe_registers_are_silent(device->chip, &read) &&
        memcmp(&read, &device->registers, sizeof read) != 0)
        return afe_device_fail_silent(device, error);
    /* A chip cannot reply that it does not reply, and believing it would end all verification. */
    if (!afe_settings_hold(device->chip->serial.reply_when, &read))
        return afe_device_fail_garbled(device, error);
    device->registers = read;
    return TRUE;
}

gboolean afe_device_follow_locked(AfeDevice *device, GError **error)
{
    const AfeChip *chip = device->chip;
    if (!afe_device_reads_back(device))
        return TRUE;
    AfeBatch batch = {0};
    for (guint i = 0; i < chip->n_registers; i++)
        if (afe_chip_is_locked(chip, &chip->registers[i], &device->registers))
            afe_batch_add(&batch, chip->registers[i].address, &device->registers);
    return afe_batch_read(device, &batch, &device->registers, error);
}

/* Every register is read: the chip may have changed locked ones, and only the whole set shows that
 * nobody answers. */
static gboolean verify(AfeDevice *device, const AfeBatch *written, const AfeRegisters *before,
                       GError **error)
{
    const AfeChip *chip = device->chip;
    AfeRegisters wanted = device->registers;
    if (!afe_device_refresh(device, error)) {
        device->registers = *before;
        return FALSE;
    }

    const AfeRegister *wrong = NULL;
    for (guint i = 0; i < chip->n_registers; i++) {
        const AfeRegister *reg = &chip->registers[i];
        if (!afe_batch_has(written, reg->address))
            continue;
        guint differing = wanted.value[reg->address] ^ device->registers.value[reg->address];
        device->mismatched[reg->address] =
            (differing & reg->mask) && !afe_chip_is_locked(chip, reg, &wanted);
        if (device->mismatched[reg->address] && !wrong)
            wrong = reg;
    }
    if (!wrong)
        return TRUE;
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("Read-back mismatch on %s: register 0x%02x (%s) was written 0x%02x and reads "
                      "0x%02x. Check the serial wires and the chip’s clock; the self-test finds "
                      "wiring faults."),
                    device->info.name, wrong->address, wrong->name, wanted.value[wrong->address],
                    device->registers.value[wrong->address]);
}

static gboolean keep_shadow(const AfeDevice *device, GError **error)
{
    if (!device->shadow_path)
        return TRUE;
    if (!afe_device_reads_back(device))
        return afe_shadow_save(device->shadow_path, device->chip, &device->registers, error);
    g_unlink(device->shadow_path);
    return TRUE;
}

static void wait_until_awake(const AfeDevice *device)
{
    if (!afe_device_is_virtual(device) && device->chip->timing.wake_us > 0)
        g_usleep((gulong)device->chip->timing.wake_us);
}

static gboolean commit(AfeDevice *device, const AfeBatch *batch, const AfeRegisters *wanted,
                       gboolean wakes, GError **error)
{
    if (!afe_batch_write(device, batch, error))
        return FALSE;

    AfeRegisters before = device->registers;
    for (gsize i = 0; i < batch->count; i++)
        device->registers.value[batch->items[i].address] = wanted->value[batch->items[i].address];
    if (wakes)
        wait_until_awake(device);
    if (afe_device_reads_back(device) && !verify(device, batch, &before, error))
        return FALSE;
    return keep_shadow(device, error);
}

gboolean afe_device_rewrite_raw(AfeDevice *device, const AfeRegisters *wanted, GError **error)
{
    AfeBatch batch = {0};
    afe_batch_add_everything(&batch, device->chip, wanted);
    if (!afe_batch_write(device, &batch, error))
        return FALSE;
    wait_until_awake(device);
    return TRUE;
}

gboolean afe_device_rewrite(AfeDevice *device, const AfeRegisters *wanted, GError **error)
{
    AfeBatch batch = {0};
    afe_batch_add_everything(&batch, device->chip, wanted);
    return commit(device, &batch, wanted, TRUE, error);
}

static const AfeField *find_reset_request(const AfeChip *chip, const AfeRegisters *wanted)
{
    for (guint i = 0; i < chip->n_fields; i++)
        if (chip->fields[i].resets && afe_field_get(&chip->fields[i], wanted))
            return &chip->fields[i];
    return NULL;
}

/* The power-up state is not enough where some bits must be programmed. */
static gboolean reset_through(AfeDevice *device, const AfeField *field, const AfeRegisters *wanted,
                              GError **error)
{
    guint address = field->reg->address;
    AfeRegisters defaults = afe_chip_defaults(device->chip);
    return afe_device_write_raw(device, address, wanted->value[address], error) &&
           afe_device_rewrite(device, &defaults, error);
}

typedef enum {
    TURN_FIRST, /* about to be locked */
    TURN_ANY,
    TURN_LAST, /* still to be unlocked */
    TURN_NEVER,
} Turn;

static Turn turn_of(const AfeDevice *device, const AfeRegister *reg, const AfeRegisters *wanted)
{
    gboolean before = afe_chip_is_locked(device->chip, reg, &device->registers);
    gboolean after = afe_chip_is_locked(device->chip, reg, wanted);
    if (reg->reserved || (before && after))
        return TURN_NEVER;
    if (before)
        return TURN_LAST;
    return after ? TURN_FIRST : TURN_ANY;
}

/* Writes what differs, and the register `forced` (or none, if NULL) in any case. */
static gboolean change(AfeDevice *device, const AfeRegisters *wanted, const AfeRegister *forced,
                       GError **error)
{
    const AfeChip *chip = device->chip;
    const AfeField *reset = find_reset_request(chip, wanted);
    if (reset)
        return reset_through(device, reset, wanted, error);
    gboolean wakes = afe_settings_hold(chip->power_down, &device->registers) &&
                     !afe_settings_hold(chip->power_down, wanted);
    if (wakes && chip->write_only)
        return afe_device_rewrite(device, wanted, error);

    AfeBatch batch = {0};
    for (Turn turn = TURN_FIRST; turn < TURN_NEVER; turn++) {
        for (guint i = 0; i < chip->n_registers; i++) {
            const AfeRegister *reg = &chip->registers[i];
            gboolean differs = wanted->value[reg->address] != device->registers.value[reg->address];
            if ((differs || reg == forced) && turn_of(device, reg, wanted) == turn)
                afe_batch_add(&batch, reg->address, wanted);
        }
    }
    return batch.count == 0 || commit(device, &batch, wanted, wakes, error);
}

static gboolean check_value(const AfeChip *chip, const AfeRegister *reg, guint value,
                            GError **error)
{
    if (value >> chip->register_bits == 0)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT, _("Register 0x%02x (%s) has %u bits, too few for %u."),
                    reg->address, reg->name, chip->register_bits, value);
}

static gboolean act(AfeDevice *device, const AfeRegister *reg, guint value, GError **error)
{
    const AfeChip *chip = device->chip;
    if (!check_value(chip, reg, value, error) ||
        !afe_device_write_raw(device, reg->address, value, error))
        return FALSE;
    AfeRegisters before = device->registers;
    afe_chip_take_write(chip, &device->registers, reg->address, value);
    if (reg->action == AFE_ACTION_RESET) {
        AfeRegisters defaults = afe_chip_defaults(chip);
        return afe_device_rewrite(device, &defaults, error);
    }
    AfeBatch written = {0};
    for (guint i = 0; i < reg->n_targets; i++)
        afe_batch_add(&written, reg->targets[i], &device->registers);
    return (!afe_device_reads_back(device) || verify(device, &written, &before, error)) &&
           keep_shadow(device, error);
}

gboolean afe_device_write(AfeDevice *device, guint address, guint value, GError **error)
{
    const AfeChip *chip = device->chip;
    const AfeRegister *reg = afe_chip_register_at(chip, address);
    if (!reg)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s has no register 0x%02x."), chip->name,
                        address);
    if (reg->action != AFE_ACTION_NONE)
        return act(device, reg, value, error);
    if (reg->reserved)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Register 0x%02x of the %s is for factory tests and is never written."),
                        address, chip->name);
    if (!check_value(chip, reg, value, error) ||
        !afe_register_check_unlocked(chip, reg, &device->registers, error))
        return FALSE;

    AfeRegisters wanted = device->registers;
    wanted.value[address] = (guint16)value;
    return change(device, &wanted, reg, error);
}

gboolean afe_device_apply(AfeDevice *device, const AfeRegisters *wanted, GError **error)
{
    const AfeChip *chip = device->chip;
    AfeRegisters copy = *wanted; /* it may be the device's own */
    for (guint i = 0; i < chip->n_registers; i++)
        if (!check_value(chip, &chip->registers[i], copy.value[chip->registers[i].address], error))
            return FALSE;
    return change(device, &copy, NULL, error);
}
