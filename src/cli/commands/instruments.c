/* afebench-cli instruments */
#include "base/i18n.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "hw/instruments/instrument.h"
#include "hw/instruments/scpi/transport.h"
#include "result/json.h"

static void add_family(JsonBuilder *builder, const AfeFamily *family)
{
    afe_json_add_string(builder, "family", family->id);
    afe_json_add_string(builder, "role", afe_role_name(family->role));
    afe_json_add_string(builder, "title", family->title);
    afe_json_add_strv(builder, "unconfirmed", family->unconfirmed);
}

static AfeExit list_families(const AfeCli *cli, GError **error)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_begin_array(json_builder_begin_object(builder), "families");
    g_autoptr(AfeTable) table = afe_table_new("lll");
    afe_table_add_row(table, _("Family"), _("Role"), _("Models"));
    for (AfeRole role = 0; role < AFE_N_ROLES; role++) {
        g_autoptr(GPtrArray) families = afe_family_list(role, error);
        if (!families)
            return AFE_EXIT_USAGE;
        for (guint i = 0; i < families->len; i++) {
            const AfeFamily *family = families->pdata[i];
            add_family(json_builder_begin_object(builder), family);
            json_builder_end_object(builder);
            afe_table_add_row(table, family->id, afe_role_name(role), family->title);
        }
    }
    g_auto(GStrv) usb = afe_transport_list_usb();
    afe_json_add_strv(json_builder_end_array(builder), "usb", (const char *const *)usb);
    if (cli->json) {
        afe_cli_print_json(json_builder_end_object(builder));
        return AFE_EXIT_OK;
    }
    afe_table_print(table);
    if (*usb)
        g_print("\n%s\n", _("On USB:"));
    for (GStrv name = usb; *name; name++)
        g_print("%s\n", *name);
    return AFE_EXIT_OK;
}

static AfeExit identify(const AfeCli *cli, const char *resource, GError **error)
{
    g_autoptr(AfeInstrument) instrument =
        afe_instrument_open(resource, AFE_N_ROLES, cli->cancellable, error);
    if (!instrument)
        return AFE_EXIT_DEVICE;
    const AfeFamily *family = instrument->family;
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_string(json_builder_begin_object(builder), "identity", instrument->identity);
        add_family(builder, family);
        afe_cli_print_json(json_builder_end_object(builder));
        return AFE_EXIT_OK;
    }
    g_autofree char *unconfirmed = g_strjoinv(", ", (GStrv)family->unconfirmed);
    g_autoptr(AfeTable) table = afe_table_new("ll");
    afe_table_add_row(table, _("Identity"), instrument->identity);
    afe_table_add_row(table, _("Family"), family->id);
    afe_table_add_row(table, _("Role"), afe_role_name(family->role));
    if (*unconfirmed)
        afe_table_add_row(table, _("Unconfirmed"), unconfirmed);
    afe_table_print(table);
    return AFE_EXIT_OK;
}

AfeExit afe_command_instruments(AfeCli *cli, GError **error)
{
    if (!afe_cli_parse(cli, NULL, 0, 1, error))
        return AFE_EXIT_USAGE;
    return cli->n_args ? identify(cli, cli->args[0], error) : list_families(cli, error);
}
