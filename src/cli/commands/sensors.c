/* afebench-cli sensors: the list of sensors, one sensor, or its line on a chip. */
#include "base/i18n.h"
#include "base/number.h"
#include "bench/board-options.h"
#include "chip/pairing.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "hw/sensor-trace.h"
#include "result/format.h"
#include "result/json.h"

typedef struct {
    const AfeChip *chip; /* NULL: the sensor alone */
    AfeRegisters registers;
    AfeReadout readout;
} Pair;

static void add_span(JsonBuilder *json, const char *name, guint first, guint count)
{
    afe_json_begin_object(json, name);
    afe_json_add_int(json, "first", first);
    afe_json_add_int(json, "count", count);
    json_builder_end_object(json);
}

static void add_pair(JsonBuilder *json, const Pair *pair)
{
    const AfeReadout *readout = &pair->readout;
    g_auto(GStrv) notes = afe_pairing_notes(readout->sensor, pair->chip);
    afe_json_add_string(json, "chip", pair->chip->id);
    afe_json_add_string(json, "path", afe_chip_path(pair->chip, &pair->registers)->name);
    afe_json_add_number(json, "chip_clock_hz", readout->clock_hz);
    afe_json_add_number(json, "pixel_rate_hz", readout->pixel_rate_hz);
    afe_json_add_number(json, "line_period_s", readout->line_period_s);
    afe_json_add_number(json, "exposure_s", readout->exposure_s);
    afe_json_add_number(json, "min_exposure_s", readout->min_exposure_s);
    afe_json_add_number(json, "max_exposure_s", readout->max_exposure_s);
    afe_json_add_strv(json, "notes", (const char *const *)notes);
}

static void add_sensor(JsonBuilder *json, const AfeSensor *sensor, const Pair *pair)
{
    json_builder_begin_object(json);
    afe_json_add_string(json, "id", sensor->id);
    afe_json_add_string(json, "name", sensor->name);
    afe_json_add_string(json, "summary", sensor->summary);
    afe_json_add_int(json, "pixels", afe_sensor_pixels(sensor));
    add_span(json, "black", sensor->leading, sensor->black);
    add_span(json, "active", sensor->leading + sensor->black + sensor->gap, sensor->active);
    afe_json_add_strv(json, "outputs", sensor->outputs);
    afe_json_add_strv(json, "pins", sensor->pins);
    afe_json_add_string(json, "polarity", sensor->polarity < 0 ? "negative" : "positive");
    afe_json_add_number(json, "swing_v", sensor->swing_v);
    afe_json_add_number(json, "clock_min_hz", sensor->clock_min_hz);
    afe_json_add_number(json, "clock_max_hz", sensor->clock_max_hz);
    afe_json_add_strv(json, "unconfirmed", sensor->unconfirmed);
    if (pair && pair->chip)
        add_pair(json, pair);
    json_builder_end_object(json);
}

/* A faulty file of the user's is reported, and does not hide the other sensors. */
static void list_sensors(gboolean as_json)
{
    g_autoptr(JsonBuilder) json = json_builder_begin_array(json_builder_new());
    g_autoptr(AfeTable) table = afe_table_new("ll");
    g_auto(GStrv) ids = afe_sensor_list();
    for (GStrv id = ids; *id; id++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(AfeSensor) sensor = afe_sensor_load(*id, &error);
        if (!sensor) {
            afe_cli_warn("%s", error->message);
            continue;
        }
        add_sensor(json, sensor, NULL);
        afe_table_add_row(table, sensor->id, afe_translate(sensor->summary));
    }
    json_builder_end_array(json);
    if (as_json)
        afe_cli_print_json(json);
    else
        afe_table_print(table);
}

static void add_sensor_rows(AfeTable *table, const AfeSensor *sensor)
{
    g_autofree char *pins = g_strjoinv(", ", (char **)sensor->pins);
    g_autofree char *outputs = g_strjoinv(", ", (char **)sensor->outputs);
    afe_table_add(table, "%s", _("Pixels"));
    afe_table_add(table, _("%u: %u dummy, %u black, %u dummy, %u active, %u dummy"),
                  afe_sensor_pixels(sensor), sensor->leading, sensor->black, sensor->gap,
                  sensor->active, sensor->trailing);
    afe_table_add_row(table, _("Clock pins"), pins);
    afe_table_add(table, "%s", _("Clock"));
    afe_table_add(table, "%g … %g MHz", sensor->clock_min_hz / 1e6, sensor->clock_max_hz / 1e6);
    afe_table_add_row(table, _("Outputs"), outputs);
    afe_table_add(table, "%s", _("Video"));
    afe_table_add(table, _("%g V in the dark, %+g V at saturation"), sensor->dark_v,
                  sensor->polarity * sensor->swing_v);
}

static void add_pair_rows(AfeTable *table, const Pair *pair)
{
    const AfeReadout *readout = &pair->readout;
    g_autofree char *period = afe_number_format_seconds(readout->line_period_s);
    g_autofree char *exposure = afe_number_format_seconds(readout->exposure_s);
    g_autofree char *min = afe_number_format_seconds(readout->min_exposure_s);
    g_autofree char *max = afe_number_format_seconds(readout->max_exposure_s);
    afe_table_add(table, "%s", pair->chip->name);
    afe_table_add(table, _("%g MHz, %g Mpixel/s, input path “%s”"), readout->clock_hz / 1e6,
                  readout->pixel_rate_hz / 1e6, afe_chip_path(pair->chip, &pair->registers)->name);
    afe_table_add_row(table, _("Line period"), period);
    afe_table_add(table, "%s", _("Exposure"));
    afe_table_add(table, "%s (%s … %s)", exposure, min, max);
}

static void print_list(const char *title, const char *const *items)
{
    if (items[0])
        g_print("\n%s\n", title);
    for (; *items; items++) {
        g_autofree char *line = afe_format_line(afe_translate(*items));
        g_print("  - %s\n", line);
    }
}

static void show_sensor(const AfeSensor *sensor, const Pair *pair)
{
    g_autofree char *name = afe_format_line(sensor->name);
    g_autofree char *summary = afe_format_line(afe_translate(sensor->summary));
    g_print("%s%s%s\n\n", name, *summary ? ": " : "", summary);
    g_autoptr(AfeTable) table = afe_table_new("ll");
    add_sensor_rows(table, sensor);
    if (pair->chip)
        add_pair_rows(table, pair);
    afe_table_print(table);
    if (pair->chip) {
        g_auto(GStrv) notes = afe_pairing_notes(sensor, pair->chip);
        print_list(_("On this chip:"), (const char *const *)notes);
    }
    print_list(_("Inferred from the datasheet, and not confirmed on silicon:"),
               sensor->unconfirmed);
}

static gboolean make_pair(Pair *pair, const AfeSensor *sensor, const AfeBoardOptions *typed,
                          GError **error)
{
    const AfeChip *chip = pair->chip;
    AfeDeviceOptions options;
    pair->registers = afe_chip_defaults(chip);
    if (!afe_board_options_parse(typed, &options, error) ||
        !afe_pairing_check(sensor, chip, &options.clock_hz, error) ||
        !afe_pairing_choose_path(sensor, chip, &pair->registers, error))
        return FALSE;
    pair->readout =
        afe_readout_plan(sensor, chip, &pair->registers, (AfeReadoutClock){options.clock_hz, 0},
                         &options.sensor_settings);
    return afe_readout_check_settings(&pair->readout, chip, &options.sensor_settings, error);
}

AfeExit afe_command_sensors(AfeCli *cli, GError **error)
{
    AfeBoardOptions typed = {0};
    char *trace = NULL;
    const GOptionEntry entries[] = {
        {"chip", 0, 0, G_OPTION_ARG_FILENAME, &typed.chip,
         N_("Show the sensor’s line on this chip"), N_("CHIP")},
        {"clock", 0, 0, G_OPTION_ARG_STRING, &typed.clock,
         N_("The chip’s clock, such as 10MHz (default: as the sensor needs)"), N_("FREQUENCY")},
        {"exposure", 0, 0, G_OPTION_ARG_STRING, &typed.exposure,
         N_("The sensor’s exposure, such as 10ms"), N_("TIME")},
        {"sample-at", 0, 0, G_OPTION_ARG_STRING, &typed.sample_at,
         /* xgettext: no-c-format */
         N_("The sampling instants, in % of a pixel"), N_("[RESET,]VIDEO")},
        {"trace", 0, 0, G_OPTION_ARG_FILENAME, &trace, N_("Write one line’s timing as a VCD file"),
         N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_cli_parse(cli, entries, 0, 1, error))
        return AFE_EXIT_USAGE;
    if ((typed.chip || typed.clock || typed.exposure || typed.sample_at || trace) &&
        !(typed.chip && cli->n_args)) {
        g_set_error_literal(
            error, AFE_ERROR, AFE_ERROR_INPUT,
            _("These options need a sensor and a chip: sensors SENSOR --chip CHIP."));
        return AFE_EXIT_USAGE;
    }
    if (cli->n_args == 0) {
        list_sensors(cli->json);
        return AFE_EXIT_OK;
    }

    g_autoptr(AfeSensor) sensor = afe_sensor_load(cli->args[0], error);
    g_autoptr(AfeChip) chip = sensor && typed.chip ? afe_chip_load(typed.chip, error) : NULL;
    Pair pair = {.chip = chip};
    if (!sensor || (typed.chip && (!chip || !make_pair(&pair, sensor, &typed, error))))
        return AFE_EXIT_USAGE;
    if (trace && !afe_sensor_trace_write(trace, chip, &pair.registers, &pair.readout, error))
        return AFE_EXIT_DEVICE;
    if (cli->json) {
        g_autoptr(JsonBuilder) json = json_builder_new();
        add_sensor(json, sensor, &pair);
        afe_cli_print_json(json);
    } else {
        show_sensor(sensor, &pair);
        if (trace)
            afe_cli_print_written(trace);
    }
    return AFE_EXIT_OK;
}
