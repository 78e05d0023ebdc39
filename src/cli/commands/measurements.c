/* afebench-cli measurements: the names that plans, sweeps and scripts use. */
#include "result/measurements.h"
#include "base/i18n.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "result/json.h"

AfeExit afe_command_measurements(AfeCli *cli, GError **error)
{
    if (!afe_cli_parse(cli, NULL, 0, 0, error))
        return AFE_EXIT_USAGE;
    g_autoptr(JsonBuilder) json = json_builder_begin_array(json_builder_new());
    g_autoptr(AfeTable) table = afe_table_new("llll");
    afe_table_add_row(table, _("Group"), _("Measurement"), _("Unit"), _("Meaning"));
    for (const AfeMeasurementInfo *info = afe_measurement_table; info->name; info++) {
        gboolean starts_group = info == afe_measurement_table || info[-1].group != info->group;
        afe_table_add_row(table, starts_group ? afe_measurement_group_title(info->group) : "",
                          info->name, info->unit, _(info->meaning));
        afe_json_add_string(json_builder_begin_object(json), "name", info->name);
        afe_json_add_string(json, "unit", info->unit);
        afe_json_add_string(json, "title", info->title);
        afe_json_add_string(json, "meaning", info->meaning);
        afe_json_add_string(json, "group", afe_measurement_group_name(info->group));
        afe_json_add_bool(json, "count", info->is_count);
        json_builder_end_object(json);
    }
    if (cli->json)
        afe_cli_print_json(json_builder_end_array(json));
    else
        afe_table_print(table);
    return AFE_EXIT_OK;
}
