#include "base/i18n.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "hw/diagram/wires.h"
#include "io/plot/diagram-picture.h"
#include "result/json.h"

static void print_json(const AfeChip *chip, const AfeDiagram *diagram)
{
    static const char *const flows[] = {"ground", "to_part", "from_part", "both_ways"};
    static const char *const elements[] = {NULL, "resistor", "bus_switch", "level_shifter",
                                           "inverter"};
    static const char *const pulls[] = {NULL, "up", "down"};
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "chip", chip->id);
    afe_json_begin_array(builder, "wires");
    for (guint i = 0; i < diagram->wires->len; i++) {
        const AfeWire *wire = afe_diagram_wire(diagram, i);
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "adapter", wire->adapter);
        afe_json_add_string(builder, "port", wire->port);
        afe_json_add_string(builder, "part", wire->part);
        afe_json_add_string(builder, "pin", wire->pin);
        afe_json_add_string(builder, "direction", flows[wire->flow]);
        afe_json_add_string(builder, "through", elements[wire->element]);
        if (wire->element == AFE_THROUGH_RESISTOR)
            afe_json_add_int(builder, "ohms", wire->ohms);
        afe_json_add_string(builder, "pull", pulls[wire->pull]);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    afe_json_add_strings(builder, "notes", diagram->notes);
    json_builder_end_object(builder);
    afe_cli_print_json(builder);
}

static void print_table(const AfeDiagram *diagram)
{
    static const char *const arrows[] = {"—", "→", "←", "↔"};
    g_autoptr(AfeTable) table = afe_table_new("lllllll");
    for (guint i = 0; i < diagram->wires->len; i++) {
        const AfeWire *wire = afe_diagram_wire(diagram, i);
        g_autofree char *element = afe_wire_describe_element(wire);
        g_autofree char *pull = afe_wire_describe_pull(wire);
        afe_table_add_row(table, wire->adapter, wire->port, arrows[wire->flow], wire->part,
                          wire->pin, element, pull);
    }
    afe_table_print(table);
    g_print("\n");
    g_autoptr(AfeTable) notes = afe_table_new("l");
    for (guint i = 0; i < diagram->notes->len; i++)
        afe_table_add_row(notes, diagram->notes->pdata[i]);
    afe_table_print(notes);
}

AfeExit afe_command_wiring(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    AfeDeviceOptions options = {0};
    char *output = NULL;
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
         N_("Draw it in a .png, .svg or .pdf file"), N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    afe_board_options_add(&board.options, cli->options);
    if (!afe_cli_parse(cli, entries, 0, 0, error))
        return AFE_EXIT_USAGE;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(&board, &options, error);
    g_autoptr(AfeDiagram) diagram = chip ? afe_diagram_for_device(chip, &options, error) : NULL;
    if (!diagram || (output && !afe_diagram_save(diagram, output, error)))
        return AFE_EXIT_USAGE;
    if (cli->json)
        print_json(chip, diagram);
    else
        print_table(diagram);
    if (output && !cli->json)
        afe_cli_print_written(output);
    return AFE_EXIT_OK;
}
