/* Batches, and the unchecked register access that is built from them. */
#include "hw/batch.h"

void afe_batch_add(AfeBatch *batch, guint address, const AfeRegisters *registers)
{
    batch->items[batch->count++] = (AfeRegisterValue){address, registers->value[address]};
}

gboolean afe_batch_has(const AfeBatch *batch, guint address)
{
    for (gsize i = 0; i < batch->count; i++)
        if (batch->items[i].address == address)
            return TRUE;
    return FALSE;
}

static void add_all(AfeBatch *batch, const AfeChip *chip, const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_registers; i++)
        if (!chip->registers[i].reserved)
            afe_batch_add(batch, chip->registers[i].address, registers);
}

static void add_changes(AfeBatch *batch, const AfeChip *chip, const AfeRegisters *from,
                        const AfeRegisters *to)
{
    for (guint i = 0; i < chip->n_registers; i++) {
        guint address = chip->registers[i].address;
        if (from->value[address] != to->value[address])
            afe_batch_add(batch, address, to);
    }
}

gboolean afe_batch_write(AfeDevice *device, const AfeBatch *batch, GError **error)
{
    return batch->count == 0 ||
           (afe_device_check_registers(device, error) &&
            device->backend->write(device->state, batch->items, batch->count, error));
}

gboolean afe_batch_read(AfeDevice *device, AfeBatch *batch, AfeRegisters *registers, GError **error)
{
    if (batch->count > 0 &&
        !device->backend->read(device->state, batch->items, batch->count, error))
        return FALSE;
    for (gsize i = 0; i < batch->count; i++)
        registers->value[batch->items[i].address] = (guint16)batch->items[i].value;
    return TRUE;
}

gboolean afe_device_read_raw(AfeDevice *device, AfeRegisters *registers, GError **error)
{
    AfeBatch batch = {0};
    add_all(&batch, device->chip, registers);
    return afe_batch_read(device, &batch, registers, error);
}

gboolean afe_device_move_raw(AfeDevice *device, AfeRegisters *held, const AfeRegisters *wanted,
                             GError **error)
{
    AfeBatch batch = {0};
    add_changes(&batch, device->chip, held, wanted);
    *held = *wanted;
    return afe_batch_write(device, &batch, error);
}

gboolean afe_device_write_raw(AfeDevice *device, guint address, guint value, GError **error)
{
    AfeRegisterValue write = {address, value};
    return afe_device_check_registers(device, error) &&
           device->backend->write(device->state, &write, 1, error);
}

AfeRegisters afe_registers_unlock(const AfeChip *chip, const AfeRegisters *registers)
{
    AfeRegisters result = *registers;
    for (guint i = 0; i < chip->n_fields; i++) {
        if (afe_field_is_locked(&chip->fields[i], &result)) {
            const AfeSetting *lock = &chip->fields[i].locked_when.items[0];
            afe_field_set(lock->field, &result, lock->code ^ 1);
        }
    }
    return result;
}

void afe_batch_add_everything(AfeBatch *batch, const AfeChip *chip, const AfeRegisters *wanted)
{
    AfeRegisters open = afe_registers_unlock(chip, wanted);
    add_changes(batch, chip, wanted, &open);
    for (guint i = 0; i < chip->power_down.length; i++)
        if (!afe_batch_has(batch, chip->power_down.items[i].field->reg->address))
            afe_batch_add(batch, chip->power_down.items[i].field->reg->address, &open);
    add_all(batch, chip, &open);
    add_changes(batch, chip, &open, wanted);
}
