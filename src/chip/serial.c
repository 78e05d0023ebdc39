#include "chip/serial.h"

static guint in_sending_order(const AfeSerial *serial, guint value, guint width)
{
    guint ordered = 0;
    for (guint bit = 0; bit < width; bit++)
        ordered |= (value >> bit & 1) << (serial->lsb_first ? width - 1 - bit : bit);
    return ordered;
}

static guint32 place(const AfeSerial *serial, AfeFramePart part, guint value)
{
    return in_sending_order(serial, value, part.width) << part.shift;
}

guint32 afe_serial_encode(const AfeSerial *serial, const AfeSerialFrame *frame)
{
    return place(serial, serial->read, (frame->read != FALSE) != serial->read_low) |
           place(serial, serial->chip, frame->chip_address) |
           place(serial, serial->address, frame->address) |
           place(serial, serial->data, frame->value);
}

static guint pick(const AfeSerial *serial, AfeFramePart part, guint32 word)
{
    return in_sending_order(serial, word >> part.shift, part.width);
}

AfeSerialFrame afe_serial_decode(const AfeSerial *serial, guint32 word)
{
    return (AfeSerialFrame){
        .read =
            serial->read.width > 0 && (pick(serial, serial->read, word) != 0) != serial->read_low,
        .chip_address = pick(serial, serial->chip, word),
        .address = pick(serial, serial->address, word),
        .value = pick(serial, serial->data, word),
    };
}

guint afe_serial_value(const AfeSerial *serial, guint bits)
{
    return in_sending_order(serial, bits, serial->data.width);
}

AfeRegisters afe_chip_power_up(const AfeChip *chip)
{
    AfeRegisters registers = {0};
    for (guint i = 0; i < chip->n_registers; i++)
        registers.value[chip->registers[i].address] = (guint16)chip->registers[i].reset;
    return registers;
}

static void store(const AfeChip *chip, AfeRegisters *registers, guint address, guint value)
{
    AfeRegisters written = *registers;
    written.value[address] = (guint16)value;
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        if (field->reg->address != address)
            continue;
        if (field->resets && afe_field_get(field, &written)) {
            *registers = afe_chip_power_up(chip);
            return;
        }
        if (afe_field_is_locked(field, registers))
            afe_field_set(field, &written, afe_field_get(field, registers));
    }
    *registers = written;
}

void afe_chip_take_write(const AfeChip *chip, AfeRegisters *registers, guint address, guint value)
{
    const AfeRegister *reg = afe_chip_register_at(chip, address);
    if (!reg)
        return;
    if (reg->action == AFE_ACTION_RESET)
        *registers = afe_chip_power_up(chip);
    for (guint i = 0; i < reg->n_targets; i++)
        store(chip, registers, reg->targets[i], value);
    if (!reg->reserved)
        store(chip, registers, address, value);
}
