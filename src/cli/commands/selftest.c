#include "hw/selftest/selftest.h"
#include "base/i18n.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "result/json.h"

static void print_json(const AfeChip *chip, gboolean simulated, const GPtrArray *checks)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "chip", chip->id);
    afe_json_add_bool(builder, "simulated", simulated);
    afe_json_add_string(builder, "verdict", afe_verdict_name(afe_selftest_verdict(checks)));
    afe_json_begin_array(builder, "checks");
    for (guint i = 0; i < checks->len; i++) {
        const AfeCheck *check = checks->pdata[i];
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "name", check->name);
        afe_json_add_string(builder, "verdict", afe_verdict_name(check->verdict));
        afe_json_add_string(builder, "detail", check->detail);
        afe_json_begin_array(builder, "suspects");
        for (guint pin = 0; pin < chip->pins.count; pin++)
            if (check->suspects >> pin & 1)
                json_builder_add_string_value(builder, chip->pins.names[pin]);
        json_builder_end_array(builder);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    json_builder_end_object(builder);
    afe_cli_print_json(builder);
}

static void print_table(const GPtrArray *checks)
{
    g_autoptr(AfeTable) table = afe_table_new("lll");
    for (guint i = 0; i < checks->len; i++) {
        const AfeCheck *check = checks->pdata[i];
        afe_table_add_row(table, check->label, afe_verdict_label(check->verdict), check->detail);
    }
    afe_table_print(table);
}

AfeExit afe_command_selftest(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    AfeDeviceOptions options = {0};
    afe_cli_board_add_options(cli, &board);
    if (!afe_cli_parse(cli, NULL, 0, 0, error))
        return AFE_EXIT_USAGE;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(&board, &options, error);
    g_autoptr(GPtrArray) checks =
        chip ? afe_selftest_connect(chip, &options, cli->cancellable, error) : NULL;
    if (!checks)
        return AFE_EXIT_DEVICE;

    if (cli->json)
        print_json(chip, afe_device_name_is_simulated(options.name), checks);
    else
        print_table(checks);

    /* A wiring fault is the device's. Exit code 1 would tell a station that the part is bad. */
    for (guint i = 0; i < checks->len; i++) {
        const AfeCheck *check = checks->pdata[i];
        if (check->verdict == AFE_VERDICT_FAIL) {
            g_set_error(error, AFE_ERROR, AFE_ERROR_DEVICE, _("The self-test failed: %s"),
                        check->detail);
            return AFE_EXIT_DEVICE;
        }
    }
    return afe_cli_exit_for_verdict(afe_selftest_verdict(checks));
}
