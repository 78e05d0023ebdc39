/* The order of a run's results, their bars, and sorting. */
#include "result/margin-bar.h"
#include "result/run-tables.h"

static AfeMeasurement *add(AfeRun *run, const char *name, const char *channel, double value,
                           double low, double high)
{
    AfeMeasurement *measurement = afe_run_add_measurement(run, name, channel, value, NAN);
    measurement->limit = (AfeLimit){low, high, NAN, AFE_ORIGIN_NONE};
    measurement->verdict = afe_limit_judge(&measurement->limit, value, 0);
    afe_run_conclude(run);
    return measurement;
}

static AfeRun *new_part(double dnl)
{
    AfeRun *run = afe_run_new();
    add(run, "mean", "red", 100, NAN, NAN);
    add(run, "dnl_max", "red", 0.5, NAN, 2);
    add(run, "inl_max", "red", 3, NAN, 4);
    add(run, "dnl_max", "blue", dnl, NAN, 2);
    add(run, "inl_max", "blue", 1, NAN, 8);
    add(run, "noise_rms", "blue", 1, NAN, 10);
    add(run, "gain_match", NULL, 7, NAN, NAN);
    return run;
}

/* A heading is in brackets, with a plus if it is folded. */
static void assert_rows(AfeGrid *owned, guint columns, const char *expected)
{
    g_autoptr(AfeGrid) grid = owned;
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 1; i < grid->rows->len; i++) {
        const AfeGridRow *row = grid->rows->pdata[i];
        if (row->is_heading)
            g_string_append_printf(text, "[%s%s]", row->folded ? "+" : "", row->cells[0]);
        for (guint k = 0; !row->is_heading && k < columns; k++)
            g_string_append_printf(text, "%s%s", row->cells[k], k + 1 < columns ? "|" : ";");
    }
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_what_decided_comes_first(void)
{
    g_autoptr(AfeRun) run = new_part(3);
    assert_rows(afe_grid_results(run, AFE_RESULTS_ALL), 3,
                "[What decided the verdict]DNL, highest|0.5000|✗ 3;[Noise]Noise, rms||1;"
                "[Linearity]DNL, highest|0.5000|✗ 3;INL, highest|3|;INL, highest||1;"
                "[+Level, not judged]Mean|100|;[+Gain, not judged]Gain mismatch||all: 7;");
    assert_rows(afe_grid_verdict(run, 12), 2,
                "[What decided the verdict]DNL, highest (blue)|3 LSB;"
                "[Worst of each other group]Noise, rms (blue)|1 LSB;");
}

static void test_a_pass_shows_the_least_margins(void)
{
    g_autoptr(AfeRun) run = new_part(1);
    assert_rows(afe_grid_verdict(run, 5), 1,
                "[Closest to a limit]INL, highest (red);DNL, highest (blue);INL, highest (blue);");
}

static void test_a_screen_holds_any_number_of_failures(void)
{
    g_autoptr(AfeRun) run = afe_run_new();
    for (guint i = 0; i < 30; i++)
        add(run, "inl_max", "red", 5 + i, NAN, 4);
    g_autoptr(AfeGrid) grid = afe_grid_verdict(run, 10);
    g_assert_cmpuint(grid->rows->len, ==, 10);
    g_assert_cmpstr(((AfeGridRow *)grid->rows->pdata[9])->cells[0], ==, "… and 23 more");
}

static void test_without_limits_nothing_is_folded(void)
{
    g_autoptr(AfeRun) run = afe_run_new();
    add(run, "from_a_newer_program", NULL, 2, NAN, NAN);
    add(run, "mean", NULL, 1, NAN, NAN);
    assert_rows(afe_grid_results(run, AFE_RESULTS_ALL), 2,
                "[Level]Mean|1;[Other]from_a_newer_program|2;");
    assert_rows(afe_grid_verdict(run, 10), 1, "");
}

static void test_each_channels_note_is_kept(void)
{
    g_autoptr(AfeRun) run = afe_run_new();
    const char *const channels[] = {"red", "green", "blue"};
    for (guint i = 0; i < 3; i++)
        add(run, "missing_codes", channels[i], 1, NAN, 0)->note =
            g_strdup(i == 1 ? "Code 7." : "Code 9.");
    g_autoptr(AfeGrid) grid = afe_grid_results(run, AFE_RESULTS_ALL);
    g_assert_cmpstr(((AfeGridRow *)grid->rows->pdata[2])->note, ==,
                    "red, blue: Code 9. green: Code 7.");
}

static void assert_bar(double value, double uncertainty, double low, double high,
                       const char *expected)
{
    AfeMeasurement one = {.value = value, .uncertainty = uncertainty, .limit = {low, high, NAN}};
    const AfeMeasurement *list = &one;
    g_autoptr(GArray) bar = afe_margin_bar_new(&list, 1);
    g_autofree char *text = afe_margin_bar_text(bar);
    g_assert_cmpstr(text, ==, expected);
}

static void test_bars(void)
{
    assert_bar(4, 0, 0, 8, "  |---o---|  ");
    assert_bar(6, 1, 0, 8, "  |----=o=|  ");
    assert_bar(8, 0, 0, 8, "  |------o|  ");
    assert_bar(8.01, 0, 0, 8, "  |-------|o ");
    assert_bar(-1e9, 0, 0, 8, "o |-------|  ");
    assert_bar(-4, 0, -8, NAN, "  |---o------");
    assert_bar(0, 0, NAN, 0, "------o---|  ");
    assert_bar(1, 0, NAN, 0, "----------| o");
    assert_bar(NAN, NAN, 0, 8, "             ");
}

static AfeGrid *new_sorted(guint column, gboolean descending)
{
    static const char *const cells[][2] = {{"A10", "-2 ± 9"}, {"A9", "–"}, {"A100", "✗ 10"},
                                           {NULL, NULL},      {"B", "9"},  {"A", "1e-05"}};
    AfeGrid *grid = afe_grid_new("lr", (const char *const[]){"Name", "Value"});
    for (gsize i = 0; i < G_N_ELEMENTS(cells); i++) {
        if (!cells[i][0]) {
            afe_grid_add_heading(grid, "x");
            continue;
        }
        afe_grid_add_row(grid);
        afe_grid_put(grid, cells[i][0]);
        afe_grid_put(grid, cells[i][1]);
    }
    afe_grid_sort(grid, column, descending);
    return grid;
}

static void test_sorting(void)
{
    assert_rows(new_sorted(0, FALSE), 1, "A9;A10;A100;[x]A;B;");
    assert_rows(new_sorted(1, FALSE), 1, "A10;A100;A9;[x]A;B;");
    assert_rows(new_sorted(1, TRUE), 1, "A100;A10;A9;[x]B;A;");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/results/deciding", test_what_decided_comes_first);
    g_test_add_func("/results/pass", test_a_pass_shows_the_least_margins);
    g_test_add_func("/results/screen", test_a_screen_holds_any_number_of_failures);
    g_test_add_func("/results/no-limits", test_without_limits_nothing_is_folded);
    g_test_add_func("/results/notes", test_each_channels_note_is_kept);
    g_test_add_func("/results/bars", test_bars);
    g_test_add_func("/results/sorting", test_sorting);
    return g_test_run();
}
