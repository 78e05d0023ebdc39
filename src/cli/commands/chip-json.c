#include "cli/commands/chip-json.h"

#include "result/json.h"

static void add_field(JsonBuilder *builder, const AfeField *field, const AfeRegisters *defaults)
{
    const AfeScale *scale = afe_field_scale(field, defaults);
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "name", field->name);
    afe_json_add_string(builder, "label", field->label);
    afe_json_add_string(builder, "help", field->help);
    afe_json_add_int(builder, "shift", field->shift);
    afe_json_add_int(builder, "width", field->width);
    afe_json_add_int(builder, "default", afe_field_get(field, defaults));
    afe_json_add_bool(builder, "fixed", field->fixed);
    afe_json_add_string(builder, "unit", scale ? scale->unit : NULL);
    afe_json_add_number(builder, "step", scale ? scale->step : NAN);
    afe_json_begin_array(builder, "options");
    for (guint i = 0; i < field->n_options; i++) {
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "name", field->options[i].name);
        afe_json_add_int(builder, "value", field->options[i].code);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    json_builder_end_object(builder);
}

static void add_register(JsonBuilder *builder, const AfeChip *chip, const AfeRegister *reg)
{
    AfeRegisters defaults = afe_chip_defaults(chip);
    json_builder_begin_object(builder);
    afe_json_add_int(builder, "address", reg->address);
    afe_json_add_string(builder, "name", reg->name);
    afe_json_add_string(builder, "label", reg->label);
    afe_json_add_int(builder, "default", reg->initial);
    afe_json_add_bool(builder, "reserved", reg->reserved && reg->action == AFE_ACTION_NONE);
    afe_json_add_bool(builder, "action", reg->action != AFE_ACTION_NONE);
    afe_json_begin_array(builder, "fields");
    for (guint i = 0; i < chip->n_fields; i++) {
        if (chip->fields[i].reg == reg)
            add_field(builder, &chip->fields[i], &defaults);
    }
    json_builder_end_array(builder);
    json_builder_end_object(builder);
}

static void add_limit(JsonBuilder *builder, const AfeChip *chip, const AfeChipLimit *stated)
{
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "name", stated->name);
    afe_json_add_number(builder, "clock_hz",
                        isnan(stated->clock_hz) ? chip->clock_hz : stated->clock_hz);
    afe_json_add_limit(builder, &stated->limit);
    afe_json_add_string(builder, "source", stated->source);
    json_builder_end_object(builder);
}

static void add_details(JsonBuilder *builder, const AfeChip *chip)
{
    afe_json_begin_array(builder, "registers");
    for (guint i = 0; i < chip->n_registers; i++)
        add_register(builder, chip, &chip->registers[i]);
    json_builder_end_array(builder);

    afe_json_begin_array(builder, "limits");
    for (guint i = 0; i < chip->n_limits; i++)
        add_limit(builder, chip, &chip->limits[i]);
    json_builder_end_array(builder);

    afe_json_add_number(builder, "supply_min_v", chip->conditions.supply_min_v);
    afe_json_add_number(builder, "supply_max_v", chip->conditions.supply_max_v);
    afe_json_add_number(builder, "temperature_min_c", chip->conditions.temperature_min_c);
    afe_json_add_number(builder, "temperature_max_c", chip->conditions.temperature_max_c);
    afe_json_add_strv(builder, "unconfirmed", chip->unconfirmed);
}

void afe_json_add_chip(JsonBuilder *builder, const AfeChip *chip, gboolean details)
{
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "id", chip->id);
    afe_json_add_string(builder, "name", chip->name);
    afe_json_add_string(builder, "summary", chip->summary);
    afe_json_add_int(builder, "bits", chip->bits);
    afe_json_add_number(builder, "clock_hz", chip->clock_hz);
    afe_json_add_number(builder, "sample_rate_hz", chip->clock_hz * chip->samples_per_clock);
    afe_json_add_bool(builder, "write_only", chip->write_only);
    afe_json_begin_array(builder, "channels");
    for (guint i = 0; i < chip->n_channels; i++)
        json_builder_add_string_value(builder, chip->channels[i].name);
    json_builder_end_array(builder);
    if (details)
        add_details(builder, chip);
    json_builder_end_object(builder);
}
