/* Storing, finding and merging runs, and reading the logs of every release. */
#include "base/error.h"
#include "scratch.h"
#include "store/care.h"
#include "store/schema.h"

static void assert_holds_the_sample(AfeStore *store)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeRun) expected = sample_full_run();
    g_autoptr(AfeRun) run = afe_store_load(store, 1, AFE_DETAIL_ALL, &error);
    g_assert_no_error(error);
    scratch_assert_same(run, expected);
}

static void test_round_trip(Scratch *scratch)
{
    scratch_add(scratch, sample_full_run());
    g_autoptr(AfeStore) reader = afe_store_open(scratch->path, AFE_STORE_READ, NULL);
    assert_holds_the_sample(reader);

    g_autoptr(AfeRun) bare = afe_run_new();
    afe_run_add_curve(bare, "empty", NULL, 0);
    scratch_add(scratch, afe_run_ref(bare));
    g_autoptr(AfeRun) loaded = afe_store_load(reader, bare->id, AFE_DETAIL_ALL, NULL);
    scratch_assert_same(loaded, bare);

    g_autoptr(GError) error = NULL;
    g_assert_null(afe_store_load(reader, 3, AFE_DETAIL_HEAD, &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
}

static void test_curves_keep_seven_digits(Scratch *scratch)
{
    g_autoptr(AfeRun) run = afe_run_new();
    AfeCurve *curve = afe_run_add_curve(run, "spectrum", NULL, 4096);
    for (gsize i = 0; i < curve->length; i++) {
        curve->x[i] = 27e6 * (double)i / 8191;
        curve->y[i] = sin((double)i) * pow(10, (double)(i % 12) - 6);
    }
    scratch_add(scratch, afe_run_ref(run));
    g_autoptr(AfeRun) loaded = afe_store_load(scratch->store, 1, AFE_DETAIL_ALL, NULL);
    const AfeCurve *back = loaded->curves->pdata[0];
    for (gsize i = 0; i < curve->length; i++) {
        g_assert_cmpfloat(fabs(back->x[i] - curve->x[i]), <=, 1e-14 * curve->x[i]);
        g_assert_cmpfloat(fabs(back->y[i] - curve->y[i]), <=, 5.6e-7 * fabs(curve->y[i]));
    }
    g_assert_cmpint(
        scratch_sql(scratch->path, "SELECT length(y) + ifnull(length(x), 0) FROM curves"), ==,
        4 * 4096);
}

static void test_old_runs_keep_their_texts(Scratch *scratch)
{
    for (int i = 0; i < 3; i++) {
        AfeRun *run = sample_full_run();
        if (i > 0)
            run->uuid[0] = (char)('a' + i);
        if (i == 2) {
            sample_set(&run->chip_text, "edited");
            ((AfeMeasurement *)run->measurements->pdata[0])->limit.high = 9;
        }
        scratch_add(scratch, run);
    }
    assert_holds_the_sample(scratch->store);
    /* A plan, registers and two chip files; four measurements, one of them with two limits. */
    g_assert_cmpint(scratch_sql(scratch->path, "SELECT count(*) FROM texts"), ==, 4);
    g_assert_cmpint(scratch_sql(scratch->path, "SELECT count(*) FROM specs"), ==, 5);
}

static gboolean add_with(Scratch *scratch, gsize member, const char *text)
{
    AfeRun *run = sample_part("A", 0.5);
    sample_set(G_STRUCT_MEMBER_P(run, member), text);
    return scratch_add(scratch, run);
}

static void test_retest(Scratch *scratch)
{
    AfeRun *unjudged = sample_part("A", 0.5), *simulated = sample_part("A", 0.5);
    unjudged->verdict = AFE_VERDICT_NONE;
    simulated->simulated = TRUE;
    g_assert_false(scratch_add(scratch, unjudged));
    g_assert_false(scratch_add(scratch, simulated));
    g_assert_false(add_with(scratch, offsetof(AfeRun, plan), AFE_RUN_PLAN_SWEEP));
    g_assert_false(scratch_add(scratch, sample_part("A", 2)));
    g_assert_true(scratch_add(scratch, sample_part("A", 0.5)));

    g_assert_false(add_with(scratch, offsetof(AfeRun, plan), AFE_RUN_PLAN_SWEEP));
    g_assert_false(add_with(scratch, offsetof(AfeRun, chip), "lm9810"));
    g_assert_false(add_with(scratch, offsetof(AfeRun, lot), NULL));
    g_assert_true(add_with(scratch, offsetof(AfeRun, lot), ""));
    g_assert_false(add_with(scratch, offsetof(AfeRun, serial), NULL));
    g_assert_false(add_with(scratch, offsetof(AfeRun, serial), NULL));

    AfeYield yield;
    g_assert_true(afe_store_yield(scratch->store, &(AfeFilter){.chip = "lm98501", .lot = "L1"},
                                  &yield, NULL));
    g_assert_true(yield.parts == 1 && yield.attempts == 2 && yield.retested == 1);
    g_assert_true(yield.first_passed == 0 && yield.final[AFE_VERDICT_PASS] == 1);
}

static AfeVerdict standing_of_first(AfeStore *store)
{
    g_autoptr(AfeRun) run = afe_store_load(store, 1, AFE_DETAIL_HEAD, NULL);
    return run->part->verdict;
}

/* Each connection remembers the standing of a part with many attempts. */
static void test_standing_is_never_stale(Scratch *scratch)
{
    g_autoptr(AfeStore) reader = afe_store_open(scratch->path, AFE_STORE_READ, NULL);
    for (int i = 0; i < 12; i++) {
        AfeVerdict verdict = i % 2 ? AFE_VERDICT_FAIL : AFE_VERDICT_PASS;
        scratch_add(scratch, sample_part("A", i % 2 ? 2 : 0.5));
        for (int again = 0; again < 2; again++) {
            g_assert_cmpint(standing_of_first(reader), ==, verdict);
            g_assert_cmpint(standing_of_first(scratch->store), ==, verdict);
        }
    }
}

static void test_filters_take_text_literally(Scratch *scratch)
{
    const char *const serials[] = {HOSTILE_TEXT, "100%", "1000", "a_c", "abc"};
    for (gsize i = 0; i < G_N_ELEMENTS(serials); i++)
        scratch_add(scratch, sample_part(serials[i], 0.5));
    for (gsize i = 0; i < G_N_ELEMENTS(serials); i++) {
        g_assert_cmpuint(scratch_count(scratch->store, (AfeFilter){.serial = serials[i]}), ==, 1);
        g_assert_cmpuint(scratch_count(scratch->store, (AfeFilter){.search = serials[i]}), ==, 1);
    }
    g_assert_cmpuint(scratch_count(scratch->store, (AfeFilter){.search = "100"}), ==, 2);
    g_assert_cmpuint(scratch_count(scratch->store, (AfeFilter){.lot = "' OR 1 --"}), ==, 0);

    g_autoptr(GPtrArray) page = afe_store_list(scratch->store, NULL, 1, 2, NULL);
    g_assert_cmpuint(page->len, ==, 2);
    g_assert_cmpstr(((AfeRun *)page->pdata[0])->serial, ==, "a_c");
}

static void test_choices(Scratch *scratch)
{
    add_with(scratch, offsetof(AfeRun, lot), "L2");
    add_with(scratch, offsetof(AfeRun, lot), NULL);
    add_with(scratch, offsetof(AfeRun, chip), "lm9810");
    g_auto(GStrv) lots = afe_store_lots(scratch->store, NULL);
    g_auto(GStrv) chips = afe_store_chips(scratch->store, NULL);
    g_assert_cmpstrv(lots, ((const char *[]){"L1", "L2", NULL}));
    g_assert_cmpstrv(chips, ((const char *[]){"lm9810", "lm98501", NULL}));
}

static void test_merge(Scratch *scratch)
{
    g_autofree char *path = g_build_filename(scratch->folder, "all.db", NULL);
    g_autoptr(AfeStore) all = afe_store_open(path, AFE_STORE_WRITE, NULL);
    scratch_add(scratch, sample_full_run());
    afe_sql_begin_adding(scratch->store);
    for (int i = 0; i < 150; i++) {
        g_autoptr(AfeRun) run = sample_part(NULL, 0.5);
        afe_sql_adopt_run(scratch->store, run);
    }
    g_assert_true(afe_sql_end(scratch->store, NULL));

    AfeMergeCounts counts;
    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GCancellable) cancelled = g_cancellable_new();
    g_cancellable_cancel(cancelled);
    g_assert_false(afe_store_merge(all, scratch->path, &counts, damage, cancelled, NULL));
    g_assert_true(afe_store_merge(all, scratch->path, &counts, damage, NULL, NULL));
    g_assert_true(counts.added == 151 && counts.known == 0);
    assert_holds_the_sample(all);

    g_assert_true(afe_store_merge(all, scratch->path, &counts, damage, NULL, NULL));
    g_assert_true(counts.added == 0 && counts.known == 151);
    g_assert_true(afe_store_merge(all, path, &counts, damage, NULL, NULL));
    g_assert_cmpuint(scratch_count(all, (AfeFilter){0}), ==, 151);
    g_assert_cmpuint(damage->len, ==, 0);
}

static char *restore_fixture(const Scratch *scratch, guint version)
{
    g_autofree char *name =
        g_strdup_printf("%s/tests/store/version-%u.sql", g_getenv("AFE_SOURCE_DIR"), version);
    g_autofree char *dump = NULL;
    g_assert_true(g_file_get_contents(name, &dump, NULL, NULL));
    char *path = g_strdup_printf("%s/version-%u.db", scratch->folder, version);
    scratch_sql(path, dump);
    return path;
}

/* Each fixture is a dump of what its release wrote for sample_full_run(). */
static void test_every_version(Scratch *scratch)
{
    for (guint version = 1; version <= afe_schema_version(); version++) {
        g_autofree char *path = restore_fixture(scratch, version);
        g_autoptr(AfeStore) reader = afe_store_open(path, AFE_STORE_READ, NULL);
        assert_holds_the_sample(reader);
        g_assert_cmpint(scratch_sql(path, "PRAGMA user_version"), ==, version);

        g_autoptr(AfeStore) writer = afe_store_open(path, AFE_STORE_WRITE, NULL);
        assert_holds_the_sample(writer);
        g_assert_true(scratch_add(&(Scratch){.store = writer}, sample_part("A-0042", 0.5)));

        /* An upgraded log must have exactly a new log's tables. */
        g_autofree char *differences = g_strdup_printf(
            "ATTACH '%s' AS new; SELECT count(*) FROM (SELECT 1 FROM (SELECT name, sql FROM"
            " sqlite_master UNION ALL SELECT name, sql FROM new.sqlite_master)"
            " GROUP BY name, sql HAVING count(*) <> 2)",
            scratch->path);
        g_assert_cmpint(scratch_sql(path, differences), ==, 0);
    }
}

static gboolean upgrade_with(AfeStore *store, const char *first, const char *second)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)afe_schema_steps);
    g_strv_builder_add_many(builder, first, second, NULL);
    g_auto(GStrv) steps = g_strv_builder_end(builder);
    return afe_schema_upgrade(store, (const char *const *)steps, NULL);
}

static void test_upgrade_is_all_or_nothing(Scratch *scratch)
{
    const char *add_column = "ALTER TABLE runs ADD COLUMN site";
    scratch_add(scratch, sample_full_run());
    g_assert_false(upgrade_with(scratch->store, add_column, "UPDATE absent SET site = 1"));
    g_assert_cmpint(scratch_sql(scratch->path, "PRAGMA user_version"), ==, afe_schema_version());

    g_assert_true(upgrade_with(scratch->store, add_column, "UPDATE runs SET site = bin"));
    g_assert_cmpint(scratch_sql(scratch->path, "PRAGMA user_version"), ==,
                    afe_schema_version() + 2);
    g_assert_cmpint(scratch_sql(scratch->path, "SELECT site FROM runs"), ==, 7);

    /* To this program the log is now a newer one, although it is still open. */
    g_autoptr(AfeRun) run = sample_part("B", 0.5);
    g_assert_false(afe_store_add(scratch->store, run, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    scratch_add_test("/log/round-trip", test_round_trip);
    scratch_add_test("/log/curves", test_curves_keep_seven_digits);
    scratch_add_test("/log/texts", test_old_runs_keep_their_texts);
    scratch_add_test("/log/retest", test_retest);
    scratch_add_test("/log/standing", test_standing_is_never_stale);
    scratch_add_test("/log/filters", test_filters_take_text_literally);
    scratch_add_test("/log/choices", test_choices);
    scratch_add_test("/log/merge", test_merge);
    scratch_add_test("/log/every-version", test_every_version);
    scratch_add_test("/log/upgrade", test_upgrade_is_all_or_nothing);
    return g_test_run();
}
