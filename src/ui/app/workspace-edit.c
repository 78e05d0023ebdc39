/* Changes that the user makes to the open board: registers with undo, the input, and the sensor. */
#include "ui/app/workspace-private.h"

static void write_registers(AfeWorkspace *self, const AfeRegisters *wanted)
{
    afe_worker_write(self->worker, &self->status.registers, wanted);
    self->status.registers = *wanted;
    afe_workspace_announce_registers(self);
}

void afe_workspace_edit(AfeWorkspace *self, const AfeRegisters *wanted, gconstpointer gesture)
{
    const AfeRegisters *now = &self->status.registers;
    if (self->state != AFE_WORKSPACE_READY ||
        afe_registers_same_settings(self->connection->chip, now, wanted))
        return;
    afe_undo_record(self->undo, now, gesture, g_get_monotonic_time());
    write_registers(self, wanted);
}

void afe_workspace_edit_field(AfeWorkspace *self, const AfeField *field, guint code)
{
    AfeRegisters wanted = self->status.registers;
    if (self->linked && !field->group)
        afe_link_move(&self->link, self->connection->chip, field,
                      afe_field_to_steps(field, &wanted, code), &wanted);
    afe_field_set(field, &wanted, code);
    afe_workspace_edit(self, &wanted, field->kind == AFE_FIELD_NUMBER ? field : NULL);
}

void afe_workspace_set_linked(AfeWorkspace *self, gboolean linked)
{
    self->linked = linked;
}

gboolean afe_workspace_can_undo(AfeWorkspace *self)
{
    return self->state == AFE_WORKSPACE_READY && afe_undo_can_undo(self->undo);
}

gboolean afe_workspace_can_redo(AfeWorkspace *self)
{
    return self->state == AFE_WORKSPACE_READY && afe_undo_can_redo(self->undo);
}

void afe_workspace_undo(AfeWorkspace *self)
{
    AfeRegisters wanted = self->status.registers;
    if (afe_workspace_can_undo(self) && afe_undo_undo(self->undo, &wanted))
        write_registers(self, &wanted);
}

void afe_workspace_redo(AfeWorkspace *self)
{
    AfeRegisters wanted = self->status.registers;
    if (afe_workspace_can_redo(self) && afe_undo_redo(self->undo, &wanted))
        write_registers(self, &wanted);
}

void afe_workspace_set_board(AfeWorkspace *self, const AfeBoardControls *board)
{
    if (self->state != AFE_WORKSPACE_READY)
        return;
    afe_worker_set_board(self->worker, board);
    afe_worker_drop_captures(self->worker);
    self->status.board = *board;
    g_signal_emit_by_name(self, "board-changed");
}

AfeReadout afe_workspace_plan_readout(AfeWorkspace *self, const AfeSensorSettings *settings)
{
    const AfeDeviceInfo *info = afe_workspace_get_info(self);
    if (!info || !self->connection->sensor)
        return (AfeReadout){0};
    return afe_readout_plan(self->connection->sensor, self->connection->chip,
                            &self->status.registers, afe_device_info_readout_clock(info), settings);
}

void afe_workspace_set_sensor(AfeWorkspace *self, const AfeSensorSettings *settings)
{
    AfeReadout readout = afe_workspace_plan_readout(self, settings);
    if (self->state != AFE_WORKSPACE_READY || !readout.sensor)
        return;
    self->connection->sensor_settings = (AfeSensorSettings){
        readout.exposure_s, readout.video_at, readout.reset_is_free ? readout.reset_at : 0};
    afe_worker_set_sensor(self->worker, &self->connection->sensor_settings);
    g_signal_emit_by_name(self, "sensor-changed");
}
