#include "base/i18n.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "hw/adapters.h"
#include "result/json.h"

typedef struct {
    const char *scheme;
    const AfeAdapter *adapter; /* NULL for the virtual board */
} Entry;

static char *name_of(const Entry *entry)
{
    return g_strjoin(":", entry->scheme, entry->adapter ? entry->adapter->serial : NULL, NULL);
}

static void print_json(const GArray *entries)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_array(builder);
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = &g_array_index(entries, Entry, i);
        AfeAdapter adapter = entry->adapter ? *entry->adapter : (AfeAdapter){0};
        g_autofree char *name = name_of(entry);
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "name", name);
        afe_json_add_string(builder, "serial", adapter.serial);
        afe_json_add_string(builder, "type", adapter.type);
        afe_json_add_string(builder, "description", adapter.description);
        afe_json_add_string(builder, "problem", adapter.problem);
        afe_json_add_bool(builder, "simulated", entry->adapter == NULL);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    afe_cli_print_json(builder);
}

static void print_table(const GArray *entries)
{
    g_autoptr(AfeTable) table = afe_table_new("llll");
    afe_table_add_row(table, _("Device"), _("Type"), _("Description"), _("Note"));
    for (guint i = 0; i < entries->len; i++) {
        const Entry *entry = &g_array_index(entries, Entry, i);
        const AfeAdapter *adapter = entry->adapter;
        g_autofree char *name = name_of(entry);
        if (!adapter)
            afe_table_add_row(table, name, NULL, _("Virtual board"), _("Simulated"));
        else if (g_str_equal(entry->scheme, "fpga"))
            afe_table_add_row(table, name, adapter->type, adapter->description,
                              _("If this is the capture bridge"));
        else
            afe_table_add_row(table, name, adapter->type, adapter->description,
                              adapter->problem ? _("Cannot be used") : NULL);
    }
    afe_table_print(table);
}

AfeExit afe_command_devices(AfeCli *cli, GError **error)
{
    if (!afe_cli_parse(cli, NULL, 0, 0, error))
        return AFE_EXIT_USAGE;
    g_autoptr(GPtrArray) adapters = afe_adapters_list(error);
    if (!adapters)
        return AFE_EXIT_DEVICE;

    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    g_array_append_vals(entries, &(Entry){"virtual", NULL}, 1);
    for (guint i = 0; i < adapters->len; i++) {
        const AfeAdapter *adapter = adapters->pdata[i];
        g_array_append_vals(entries, &(Entry){"ftdi", adapter}, 1);
        if (adapter->problem)
            afe_cli_warn("ftdi:%s: %s", adapter->serial, adapter->problem);
        else if (adapter->can_be_bridge)
            g_array_append_vals(entries, &(Entry){"fpga", adapter}, 1);
    }
    if (cli->json)
        print_json(entries);
    else
        print_table(entries);
    if (!cli->json && adapters->len == 0)
        g_printerr("%s\n", _("No FTDI adapter is plugged in."));
    return AFE_EXIT_OK;
}
