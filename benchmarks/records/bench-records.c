/* bench-records [LOG]: times the history of 100,000 runs. A named log is kept, and used again.
 *
 * Each run has 42 measurements. Only one in a hundred has curves, which no figure but the one for
 * loading a run reads; with all of them the log would take several gigabytes. */
#include "store/sql.h"

#include <glib/gstdio.h>
#include <stdio.h>

#define RUNS 100000
#define BIG_LOT_RUNS 20000
#define LOT_RUNS 1000
#define OTHER_CHIP_LOT 30
#define MEASUREMENTS 14
#define CODES 4096
#define PAGE 200
#define START_US G_GINT64_CONSTANT(1767225600000000)
#define RUN_US (30 * G_TIME_SPAN_SECOND)

static void check(gboolean done, const GError *error)
{
    if (!done)
        g_error("%s", error->message);
}

static double normal(GRand *random)
{
    return sqrt(-2 * log(1 - g_rand_double(random))) * cos(2 * G_PI * g_rand_double(random));
}

static void add_channel(AfeRun *run, const char *channel, gboolean curves, GRand *random)
{
    static const char *const names[MEASUREMENTS] = {
        "dnl_max",      "dnl_min", "inl_max",    "inl_min",    "noise_rms",
        "noise_analog", "mean",    "gain_error", "gain_match", "offset_step",
        "crosstalk",    "vos1",    "vos2",       "vos3"};
    for (guint i = 0; i < MEASUREMENTS; i++) {
        double value = 1 + 0.14 * normal(random);
        AfeMeasurement *measurement = afe_run_add_measurement(run, names[i], channel, value, 0.01);
        measurement->limit = (AfeLimit){0.2, 1.4 + 0.02 * i, 1, AFE_ORIGIN_GUARANTEED};
        measurement->verdict = afe_limit_judge(&measurement->limit, value, 0.01);
        afe_run_add_register(run, channel, names[i], i, i);
    }
    for (guint i = 0; curves && i < 3; i++) {
        AfeCurve *curve = afe_run_add_curve(run, names[i], channel, CODES);
        for (gsize code = 0; code < CODES; code++)
            curve->y[code] = normal(random);
    }
}

static AfeRun *make_run(guint index, guint serial, GRand *random)
{
    AfeRun *run = afe_run_new();
    guint lot = index < BIG_LOT_RUNS ? 0 : index / LOT_RUNS;
    run->started_us = START_US + index * RUN_US;
    run->chip = g_strdup(lot == OTHER_CHIP_LOT ? "lm9820" : "lm9810");
    run->lot = g_strdup_printf("LOT-%04u", lot);
    run->serial = g_strdup_printf("SN-%08u", serial);
    run->operator_name = g_strdup_printf("operator %u", index / 960 % 3);
    run->station = g_strdup("line-2");
    run->device = g_strdup("fpga:FT7QX2LM");
    run->generator = g_strdup("manual");
    run->plan = g_strdup("production");
    add_channel(run, "red", index % 100 == 0, random);
    add_channel(run, "green", index % 100 == 0, random);
    add_channel(run, "blue", index % 100 == 0, random);
    afe_run_conclude(run);
    run->bin = run->verdict;
    run->bin_name = g_strdup(afe_verdict_name(run->verdict));
    return run;
}

/* In one transaction, to spare 100,000 syncs. Every other part that does not pass is retested. */
static void fill(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(AfeStore) store = afe_store_open(path, AFE_STORE_WRITE, &error);
    check(store != NULL, error);
    afe_sql_begin_adding(store);
    for (guint index = 0, serial = 0; index < RUNS; index++) {
        g_autoptr(AfeRun) run = make_run(index, serial, random);
        afe_sql_adopt_run(store, run);
        serial += run->verdict == AFE_VERDICT_PASS || g_rand_boolean(random);
    }
    gboolean done = afe_sql_end(store, &error);
    check(done, error);
}

/* Each returns how many things it found, or 0 with an error. */
typedef guint (*Work)(AfeStore *store, const AfeFilter *filter, GError **error);

static guint show_page(AfeStore *store, const AfeFilter *filter, GError **error)
{
    guint count = 0;
    g_autoptr(GPtrArray) page = afe_store_list(store, filter, 0, PAGE, error);
    return page && afe_store_count(store, filter, &count, error) ? count : 0;
}

static guint open_history(AfeStore *store, const AfeFilter *filter, GError **error)
{
    g_auto(GStrv) chips = afe_store_chips(store, error);
    g_auto(GStrv) lots = chips ? afe_store_lots(store, error) : NULL;
    return lots ? show_page(store, filter, error) : 0;
}

static guint load_run(AfeStore *store, G_GNUC_UNUSED const AfeFilter *filter, GError **error)
{
    g_autoptr(AfeRun) run = afe_store_load(store, RUNS / 2 + 1, AFE_DETAIL_ALL, error);
    return run ? run->curves->len : 0;
}

static guint summarize(AfeStore *store, const AfeFilter *filter, GError **error)
{
    g_autoptr(AfeLot) lot = afe_store_summarize(store, filter, error);
    return lot ? lot->yield.attempts : 0;
}

/* The best of three, each from opening the log to closing it. */
static void measure(const char *path, const char *name, Work work, AfeFilter filter, int target_ms)
{
    double best_ms = INFINITY;
    guint found = 0;
    for (int i = 0; i < 3; i++) {
        g_autoptr(GError) error = NULL;
        gint64 start_us = g_get_monotonic_time();
        AfeStore *store = afe_store_open(path, AFE_STORE_READ, &error);
        check(store != NULL, error);
        found = work(store, &filter, &error);
        check(error == NULL, error);
        afe_store_close(store);
        best_ms = MIN(best_ms, (double)(g_get_monotonic_time() - start_us) / 1000);
    }
    printf("%-34s %6u found %7.1f ms  target %4d ms  %s\n", name, found, best_ms, target_ms,
           best_ms < target_ms ? "met" : "MISSED");
}

static void measure_all(const char *path)
{
    measure(path, "open the history", open_history, (AfeFilter){0}, 200);
    measure(path, "open a run with its curves", load_run, (AfeFilter){0}, 200);
    measure(path, "filter by chip", show_page, (AfeFilter){.chip = "lm9820"}, 200);
    measure(path, "filter by lot", show_page, (AfeFilter){.lot = "LOT-0050"}, 200);
    measure(path, "filter by serial number", show_page, (AfeFilter){.serial = "SN-00000123"}, 200);
    measure(path, "filter by verdict", show_page,
            (AfeFilter){.verdicts = AFE_VERDICT_BIT(AFE_VERDICT_FAIL)}, 200);
    measure(path, "filter by date", show_page,
            (AfeFilter){.since_us = START_US + G_TIME_SPAN_DAY,
                        .until_us = START_US + 8 * G_TIME_SPAN_DAY},
            200);
    measure(path, "search, with no match", show_page, (AfeFilter){.search = "absent"}, 200);
    measure(path, "sum up a lot", summarize, (AfeFilter){.lot = "LOT-0050"}, 1000);
    measure(path, "sum up a large lot", summarize, (AfeFilter){.lot = "LOT-0000"}, 1000);
    measure(path, "sum up every lot of one chip", summarize, (AfeFilter){.chip = "lm9810"}, 1000);
}

int main(int argc, char **argv)
{
    g_autofree char *folder = g_dir_make_tmp("afebench-bench-XXXXXX", NULL);
    g_autofree char *scratch = g_build_filename(folder, "runs.db", NULL);
    const char *path = argc > 1 ? argv[1] : scratch;
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        fill(path);

    printf("A log of %d runs, with %d measurements each\n", RUNS, 3 * MEASUREMENTS);
    measure_all(path);
    g_unlink(scratch);
    g_rmdir(folder);
    return 0;
}
