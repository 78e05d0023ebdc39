#include "cli/print-run.h"

#include "base/i18n.h"
#include "cli/table.h"
#include "result/describe-standing.h"
#include "result/describe.h"
#include "result/format.h"

void afe_cli_print_facts(GPtrArray *facts)
{
    g_autoptr(AfeTable) table = afe_table_new("ll");
    for (guint i = 0; i < facts->len; i++) {
        const AfeFact *fact = facts->pdata[i];
        afe_table_add_row(table, fact->label, fact->text);
    }
    afe_table_print(table);
}

/* Numbers the distinct notes, as one cause often marks several rows. */
static guint number_note(GPtrArray *notes, char *note)
{
    guint index = notes->len;
    if (!g_ptr_array_find_with_equal_func(notes, note, g_str_equal, &index))
        g_ptr_array_add(notes, note);
    return index + 1;
}

void afe_cli_print_grid(const AfeGrid *grid)
{
    if (afe_grid_is_empty(grid))
        return;

    g_autofree char *alignments = g_strconcat(grid->alignments, "l", NULL);
    g_autoptr(AfeTable) table = afe_table_new(alignments);
    g_autoptr(GPtrArray) notes = g_ptr_array_new();
    for (guint i = 0; i < grid->rows->len; i++) {
        const AfeGridRow *row = grid->rows->pdata[i];
        for (GStrv cell = row->cells; *cell; cell++)
            afe_table_add(table, "%s", *cell);
        if (row->note)
            afe_table_add(table, "[%u]", number_note(notes, row->note));
        else
            afe_table_add(table, "%s", "");
    }
    g_print("\n");
    afe_table_print(table);
    for (guint i = 0; i < notes->len; i++) {
        g_autofree char *note = afe_format_line(notes->pdata[i]);
        g_print("%s[%u] %s\n", i == 0 ? "\n" : "", i + 1, note);
    }
}

void afe_cli_print_warnings(const GPtrArray *warnings)
{
    for (guint i = 0; i < warnings->len; i++) {
        g_autofree char *warning = afe_format_line(warnings->pdata[i]);
        afe_cli_warn("%s", warning);
    }
}

static void print_verdict(const AfeRun *run)
{
    g_autofree char *verdict = afe_describe_verdict(run);
    g_print("\n");
    if (run->simulated)
        g_print(_("Verdict: %s (simulated)\n"), verdict);
    else
        g_print(_("Verdict: %s\n"), verdict);

    g_autofree char *reason = afe_describe_reason(run);
    g_autofree char *line = afe_format_line(reason);
    if (reason)
        g_print("%s\n", line);
}

AfeExit afe_cli_print_run(const AfeCli *cli, const AfeRun *run)
{
    g_autofree char *superseded = afe_describe_superseded(run);
    g_autofree char *line = afe_format_line(superseded);
    if (superseded)
        afe_cli_warn("%s", line);
    afe_cli_print_warnings(run->warnings);
    afe_cli_print_warnings(run->alerts);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_MEASUREMENTS);
        if (run->writes)
            afe_json_add_writes(builder, run->writes);
        afe_cli_print_json(json_builder_end_object(builder));
    } else {
        g_autoptr(GPtrArray) facts = afe_describe_run(run);
        g_autoptr(AfeGrid) grid = afe_grid_measurements(run, AFE_GRID_ALL);
        afe_cli_print_facts(facts);
        g_autoptr(AfeGrid) writes = run->writes ? afe_grid_writes(run->writes, G_MAXUINT) : NULL;
        if (writes)
            afe_cli_print_grid(writes);
        afe_cli_print_grid(grid);
        print_verdict(run);
    }
    return afe_cli_exit_for_verdict(run->verdict);
}
