#include "base/i18n.h"
#include "chip/assignment.h"
#include "chip/serial.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "result/json.h"

#include <string.h>

/* One argument, and the chip's state just after it. */
typedef struct {
    AfeTarget target;
    const char *value; /* NULL only reads */
    AfeRegisters registers;
    gboolean from_chip;
} Step;

static GArray *plan_steps(const AfeChip *chip, GStrv args, GError **error)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, TRUE, sizeof(Step));
    for (; args && *args; args++) {
        const char *equals = strchr(*args, '=');
        g_autofree char *name = g_strndup(*args, strcspn(*args, "="));
        Step step = {.value = equals ? equals + 1 : NULL};
        step.target.reg = equals ? afe_action_find(chip, g_strstrip(name)) : NULL;
        if (!step.target.reg && !afe_target_parse(chip, g_strstrip(name), &step.target, error))
            return NULL;
        g_array_append_val(steps, step);
    }
    gboolean dump = steps->len == 0;
    for (guint i = 0; dump && i < chip->n_registers; i++) {
        Step step = {.target.reg = &chip->registers[i]};
        if (!step.target.reg->reserved)
            g_array_append_val(steps, step);
    }
    return g_steal_pointer(&steps);
}

/* Finds what to write to the step's register. */
static gboolean find_value(const AfeChip *chip, const Step *step, const AfeRegisters *registers,
                           guint *value, GError **error)
{
    const AfeRegister *reg = step->target.reg;
    if (reg->action != AFE_ACTION_NONE)
        return afe_action_parse_value(chip, reg, step->value, registers, value, error);
    AfeRegisters wanted = *registers;
    if (!afe_target_assign(chip, &step->target, step->value, &wanted, error))
        return FALSE;
    *value = wanted.value[reg->address];
    return TRUE;
}

/* So that a mistake in the last argument leaves the chip as it was. */
static gboolean rehearse(const AfeDevice *device, const GArray *steps, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters registers = *afe_device_registers(device);
    for (guint i = 0; i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);
        guint value = 0;
        if (!step->value)
            continue;
        if (!afe_register_check_unlocked(chip, step->target.reg, &registers, error) ||
            !find_value(chip, step, &registers, &value, error))
            return FALSE;
        afe_chip_take_write(chip, &registers, step->target.reg->address, value);
    }
    return TRUE;
}

static gboolean take_step(AfeDevice *device, Step *step, GError **error)
{
    guint address = step->target.reg->address;
    guint value = 0;
    if (step->value &&
        (!find_value(afe_device_chip(device), step, afe_device_registers(device), &value, error) ||
         !afe_device_write(device, address, value, error)))
        return FALSE;
    step->registers = *afe_device_registers(device);
    if (step->target.reg->action != AFE_ACTION_NONE)
        step->registers.value[address] = (guint16)value;
    step->from_chip = afe_device_reads_back(device) && step->target.reg->action == AFE_ACTION_NONE;
    return TRUE;
}

static gboolean is_shown(const Step *step, const AfeField *field)
{
    return step->target.field ? field == step->target.field : field->reg == step->target.reg;
}

static char *format_field(const Step *step, const AfeField *field)
{
    return afe_field_format(field, &step->registers, afe_field_get(field, &step->registers));
}

static void add_json_fields(JsonBuilder *builder, const AfeChip *chip, const Step *step)
{
    afe_json_begin_array(builder, "fields");
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        if (!is_shown(step, field))
            continue;
        g_autofree char *text = format_field(step, field);
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "name", field->name);
        afe_json_add_int(builder, "code", afe_field_get(field, &step->registers));
        afe_json_add_string(builder, "text", text);
        afe_json_add_bool(builder, "locked", afe_field_is_locked(field, &step->registers));
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

static void print_json(const AfeDevice *device, const GArray *steps)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_array(builder);
    for (guint i = 0; i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);
        const AfeRegister *reg = step->target.reg;
        json_builder_begin_object(builder);
        afe_json_add_int(builder, "address", reg->address);
        afe_json_add_string(builder, "name", reg->name);
        afe_json_add_int(builder, "value", step->registers.value[reg->address]);
        afe_json_add_string(builder, "source", step->from_chip ? "chip" : "shadow");
        afe_json_add_bool(builder, "simulated", afe_device_info(device)->simulated);
        add_json_fields(builder, afe_device_chip(device), step);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    afe_cli_print_json(builder);
}

static void add_rows(AfeTable *table, const AfeChip *chip, const Step *step)
{
    const AfeRegister *reg = step->target.reg;
    afe_table_add(table, "0x%02x", reg->address);
    afe_table_add(table, "%s", reg->name);
    afe_table_add(table, "0x%02x", step->registers.value[reg->address]);
    afe_table_add(table, "%s", step->from_chip ? _("chip") : _("shadow"));

    gboolean first = TRUE;
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        if (!is_shown(step, field))
            continue;
        for (int column = 0; !first && column < 4; column++)
            afe_table_add(table, "%s", "");
        g_autofree char *text = format_field(step, field);
        if (afe_field_is_locked(field, &step->registers))
            afe_table_add(table, _("%s = %s (set by the chip)"), field->name, text);
        else
            afe_table_add(table, "%s = %s", field->name, text);
        first = FALSE;
    }
    if (first)
        afe_table_add(table, "%s", "");
}

static void print_table(const AfeDevice *device, const GArray *steps)
{
    g_autoptr(AfeTable) table = afe_table_new("lllll");
    afe_table_add_row(table, _("Address"), _("Register"), _("Value"), _("Source"), _("Fields"));
    for (guint i = 0; i < steps->len; i++)
        add_rows(table, afe_device_chip(device), &g_array_index(steps, Step, i));
    afe_table_print(table);
    if (afe_device_is_virtual(device))
        afe_cli_warn(_("The board is simulated, and starts from power-up at each command."));
}

AfeExit afe_command_reg(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    AfeDeviceOptions options = {0};
    afe_cli_board_add_options(cli, &board);
    if (!afe_cli_parse(cli, NULL, 0, G_MAXUINT, error))
        return AFE_EXIT_USAGE;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(&board, &options, error);
    g_autoptr(GArray) steps = chip ? plan_steps(chip, cli->args, error) : NULL;
    if (!steps)
        return AFE_EXIT_USAGE;

    g_autoptr(AfeDevice) device = afe_device_open(chip, &options, cli->cancellable, error);
    if (!device || !afe_device_check_registers(device, error) || !rehearse(device, steps, error))
        return AFE_EXIT_DEVICE;
    for (guint i = 0; i < steps->len; i++)
        if (g_cancellable_set_error_if_cancelled(cli->cancellable, error) ||
            !take_step(device, &g_array_index(steps, Step, i), error))
            return AFE_EXIT_DEVICE;
    if (!afe_device_close(device, error))
        return AFE_EXIT_DEVICE;

    if (cli->json)
        print_json(device, steps);
    else
        print_table(device, steps);
    return AFE_EXIT_OK;
}
