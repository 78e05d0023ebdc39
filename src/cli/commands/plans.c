/* afebench-cli plans */
#include "base/i18n.h"
#include "bench/plan/plan.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "result/format.h"
#include "result/json.h"

#include <stdio.h>

static void add_tests(JsonBuilder *json, const AfePlan *plan)
{
    afe_json_begin_array(json, "tests");
    for (const AfePlanTest *test = plan->tests; test < plan->tests + plan->n_tests; test++) {
        g_auto(GStrv) names = afe_plan_test_measurements(test);
        json_builder_begin_object(json);
        afe_json_add_string(json, "name", test->name);
        afe_json_add_strv(json, "chips", test->chips);
        afe_json_add_strv(json, "channels", test->channels);
        afe_json_add_strv(json, "set", test->settings);
        afe_json_add_strv(json, "measurements", (const char *const *)names);
        json_builder_end_object(json);
    }
    json_builder_end_array(json);
}

static void add_plan(JsonBuilder *json, const AfePlan *plan, gboolean whole)
{
    json_builder_begin_object(json);
    afe_json_add_string(json, "id", plan->id);
    afe_json_add_string(json, "title", plan->title);
    afe_json_add_string(json, "summary", plan->summary);
    if (whole) {
        add_tests(json, plan);
        afe_json_add_string(json, "text", plan->text);
    }
    json_builder_end_object(json);
}

static void list_plans(const AfeCli *cli)
{
    g_auto(GStrv) ids = afe_plan_list();
    g_autoptr(JsonBuilder) json = json_builder_begin_array(json_builder_new());
    g_autoptr(AfeTable) table = afe_table_new("lll");
    afe_table_add_row(table, _("Plan"), _("Title"), _("Summary"));
    for (GStrv id = ids; *id; id++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(AfePlan) plan = afe_plan_load(*id, &fault);
        if (!plan) {
            afe_cli_warn("%s", fault->message);
            continue;
        }
        add_plan(json, plan, FALSE);
        afe_table_add_row(table, plan->id, afe_translate(plan->title),
                          afe_translate(plan->summary));
    }
    if (cli->json)
        afe_cli_print_json(json_builder_end_array(json));
    else
        afe_table_print(table);
}

/* The file itself, so that redirecting it starts a plan of one's own. */
static void show_plan(const AfeCli *cli, const AfePlan *plan)
{
    if (cli->json) {
        g_autoptr(JsonBuilder) json = json_builder_new();
        add_plan(json, plan, TRUE);
        afe_cli_print_json(json);
        return;
    }
    g_autofree char *text = g_strdelimit(g_strchomp(g_strdup(plan->text)), "\t", ' ');
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    for (GStrv line = lines; *line; line++) {
        g_autofree char *safe = afe_format_line(*line);
        puts(safe);
    }
}

AfeExit afe_command_plans(AfeCli *cli, GError **error)
{
    char *chip_name = NULL;
    const GOptionEntry entries[] = {
        {"chip", 0, 0, G_OPTION_ARG_FILENAME, &chip_name, N_("Check the plan against this chip"),
         N_("CHIP")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_cli_parse(cli, entries, 0, 1, error))
        return AFE_EXIT_USAGE;
    if (cli->n_args == 0 && !chip_name) {
        list_plans(cli);
        return AFE_EXIT_OK;
    }

    g_autoptr(AfePlan) plan = afe_plan_load(cli->args[0], error);
    if (!plan)
        return AFE_EXIT_USAGE;
    g_autoptr(AfeChip) chip = chip_name ? afe_chip_load(chip_name, error) : NULL;
    if (chip_name && !(chip && afe_plan_check(plan, chip, error)))
        return AFE_EXIT_USAGE;
    show_plan(cli, plan);
    return AFE_EXIT_OK;
}
