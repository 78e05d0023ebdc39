#include "cli/print-run.h"

#include "base/i18n.h"
#include "cli/table.h"
#include "result/describe-standing.h"
#include "result/describe.h"
#include "result/format.h"
#include "result/run-tables.h"

#include <sys/ioctl.h>
#include <unistd.h>

#define SCREEN_COLUMNS 80
/* Of a screen of 24, with the command and the next prompt. */
#define BRIEF_LINES 16
#define FEWEST_ROWS 6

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

static AfeTable *fill_table(const AfeGrid *grid, GPtrArray *notes, gboolean with_bars)
{
    g_autofree char *alignments = g_strconcat(grid->alignments, "l", NULL);
    AfeTable *table = afe_table_new(alignments);
    gboolean has_groups = ((const AfeGridRow *)grid->rows->pdata[1])->is_heading;
    for (guint i = 0; i < grid->rows->len; i++) {
        const AfeGridRow *row = grid->rows->pdata[i];
        if (row->is_heading) {
            afe_table_add_heading(table, row->cells[0]);
            continue;
        }
        for (guint k = 0; row->cells[k]; k++)
            afe_table_add(table, "%s%s", k == 0 && has_groups ? " " : "",
                          with_bars || alignments[k] != AFE_GRID_BAR ? row->cells[k] : "");
        if (row->note)
            afe_table_add(table, "[%u]", number_note(notes, row->note));
        else
            afe_table_add(table, "%s", "");
    }
    return table;
}

static int screen_columns(void)
{
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                           : SCREEN_COLUMNS;
}

/* Margin bars give way where the screen is too narrow for them. */
void afe_cli_print_grid(const AfeGrid *grid)
{
    if (afe_grid_is_empty(grid))
        return;
    g_autoptr(GPtrArray) notes = g_ptr_array_new();
    g_autoptr(AfeTable) wide = fill_table(grid, notes, TRUE);
    g_autoptr(AfeTable) narrow =
        afe_table_width(wide) > screen_columns() ? fill_table(grid, notes, FALSE) : NULL;
    g_print("\n");
    afe_table_print(narrow ? narrow : wide);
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

static void print_cautions(const AfeRun *run)
{
    g_autofree char *superseded = afe_describe_superseded(run);
    g_autofree char *line = afe_format_line(superseded);
    if (superseded)
        afe_cli_warn("%s", line);
    afe_cli_print_warnings(run->warnings);
    afe_cli_print_warnings(run->alerts);
}

AfeExit afe_cli_print_run(const AfeCli *cli, const AfeRun *run)
{
    print_cautions(run);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_MEASUREMENTS);
        if (run->writes)
            afe_json_add_writes(builder, run->writes);
        afe_cli_print_json(json_builder_end_object(builder));
    } else {
        g_autoptr(GPtrArray) facts = afe_describe_run(run);
        g_autoptr(AfeGrid) grid = afe_grid_results(run, AFE_RESULTS_ALL);
        afe_cli_print_facts(facts);
        g_autoptr(AfeGrid) writes = run->writes ? afe_grid_writes(run->writes, G_MAXUINT) : NULL;
        if (writes)
            afe_cli_print_grid(writes);
        afe_cli_print_grid(grid);
        print_verdict(run);
    }
    return afe_cli_exit_for_verdict(run->verdict);
}

static void print_identity(const AfeRun *run)
{
    const char *const wanted[] = {_("Run"), _("Serial number"), _("Lot"),
                                  _("Bin"), _("Plan"),          NULL};
    g_autoptr(GPtrArray) facts = afe_describe_run(run);
    g_autoptr(GString) text = g_string_new(run->chip);
    g_string_ascii_up(text);
    const AfeFact *standing = NULL;
    for (guint i = 0; i < facts->len; i++) {
        const AfeFact *fact = facts->pdata[i];
        g_autofree char *line = afe_format_line(fact->text);
        if (g_strv_contains(wanted, fact->label))
            g_string_append_printf(text, " · %s %s", fact->label, line);
        standing = g_str_equal(fact->label, _("Standing")) ? fact : standing;
    }
    g_print("%s\n", text->str);
    g_autofree char *line = standing ? afe_format_line(standing->text) : NULL;
    if (standing)
        g_print("%s: %s\n", standing->label, line);
}

AfeExit afe_cli_print_run_briefly(const AfeCli *cli, const AfeRun *run)
{
    g_autofree char *reason = afe_describe_reason(run);
    glong taken = reason ? g_utf8_strlen(reason, -1) / SCREEN_COLUMNS + 1 : 0;
    taken += 2 * (glong)(run->warnings->len + run->alerts->len);
    g_autoptr(AfeGrid) grid = afe_grid_verdict(run, (guint)MAX(BRIEF_LINES - taken, FEWEST_ROWS));
    if (cli->json || afe_grid_is_empty(grid))
        return afe_cli_print_run(cli, run);
    print_cautions(run);
    print_identity(run);
    afe_cli_print_grid(grid);
    if (run->id)
        g_print(_("For every figure: --full, or afebench-cli runs show %lld\n"),
                (long long)run->id);
    print_verdict(run);
    return afe_cli_exit_for_verdict(run->verdict);
}
