/* A log that cannot be written gives an error and never a pass, and stays whole. */
#include "base/error.h"
#include "scratch.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#define NOBODY 65534

static void assert_fault(const GError *error, const char *cause)
{
    g_assert_error(error, AFE_ERROR, AFE_ERROR_STORAGE);
    if (!strstr(error->message, cause))
        g_error("“%s” does not say “%s”", error->message, cause);
}

static void assert_no_verdict(AfeStore *store, const char *cause)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeRun) run = sample_part("A", 0.5);
    afe_run_add_curve(run, "dnl", NULL, 100000);
    run->bin = 1;
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_PASS);

    g_assert_false(afe_store_add(store, run, &error));
    assert_fault(error, cause);
    g_assert_true(run->verdict == AFE_VERDICT_ERROR && run->bin == 0 && run->id == 0);
    g_assert_cmpstr(run->message, ==, error->message);
}

static void assert_recovered(Scratch *scratch)
{
    g_assert_cmpint(scratch_sql(scratch->path,
                                "SELECT (SELECT count(*) FROM runs) + count(*) FROM measurements"),
                    ==, 0);
    g_assert_false(scratch_add(scratch, sample_part("A", 0.5)));
}

static void test_full(Scratch *scratch)
{
    sqlite3_exec(scratch->store->db, "PRAGMA max_page_count = 30", NULL, NULL, NULL);
    assert_no_verdict(scratch->store, "full");
    assert_recovered(scratch);
}

/* Here the file stops growing in the middle of the commit. */
static void test_write_fails(Scratch *scratch)
{
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200000, before.rlim_max});
    assert_no_verdict(scratch->store, scratch->path);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_recovered(scratch);
}

static void test_locked(Scratch *scratch)
{
    /* A writer stops the start of a transaction, and a reader its commit. */
    const char *const holders[] = {"BEGIN IMMEDIATE", "BEGIN; SELECT * FROM runs"};
    afe_store_set_patience(scratch->store, 20);
    for (gsize i = 0; i < G_N_ELEMENTS(holders); i++) {
        sqlite3 *other;
        sqlite3_open(scratch->path, &other);
        g_assert_cmpint(sqlite3_exec(other, holders[i], NULL, NULL, NULL), ==, SQLITE_OK);
        assert_no_verdict(scratch->store, "locked");
        sqlite3_close(other);
    }
    assert_recovered(scratch);
}

static void test_deleted(Scratch *scratch)
{
    g_unlink(scratch->path);
    assert_no_verdict(scratch->store, "deleted");
}

static void test_read_only(Scratch *scratch)
{
    uid_t self = geteuid();
    g_chmod(scratch->path, 0666);
    g_chmod(scratch->folder, 0555);
    /* Permissions mean nothing to root. */
    if (self == 0)
        g_assert_no_errno(seteuid(NOBODY));

    g_autoptr(GError) error = NULL;
    assert_no_verdict(scratch->store, "read-only");
    g_assert_null(afe_store_open(scratch->path, AFE_STORE_WRITE, &error));
    assert_fault(error, "read-only");
    g_autoptr(AfeStore) reader = afe_store_open(scratch->path, AFE_STORE_READ, NULL);
    g_assert_cmpuint(scratch_count(reader, (AfeFilter){0}), ==, 0);

    /* The change of user cleared the flag that a leak checker needs. */
    g_assert_no_errno(seteuid(self));
    prctl(PR_SET_DUMPABLE, 1);
    g_chmod(scratch->folder, 0700);
    assert_no_verdict(reader, "read-only");
    assert_recovered(scratch);
}

static void test_damaged(Scratch *scratch)
{
    const char *const edits[] = {
        "UPDATE runs SET verdict = 'good'", "UPDATE curves SET length = 1e12",
        "UPDATE curves SET y_type = '<i8'", "UPDATE curves SET x = x'00', x_step = NULL",
        "UPDATE curves SET marks = '{'",    "UPDATE measurements SET spec_id = 999",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(AfeRun) run = sample_full_run();
        run->uuid[0] = run->serial[0] = (char)('a' + i);
        scratch_add(scratch, afe_run_ref(run));
        scratch_sql(scratch->path, edits[i]);
        g_assert_null(afe_store_load(scratch->store, run->id, AFE_DETAIL_ALL, &error));
        assert_fault(error, scratch->path);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    scratch_add_test("/faults/full", test_full);
    scratch_add_test("/faults/write-fails", test_write_fails);
    scratch_add_test("/faults/locked", test_locked);
    scratch_add_test("/faults/deleted", test_deleted);
    scratch_add_test("/faults/read-only", test_read_only);
    scratch_add_test("/faults/damaged", test_damaged);
    return g_test_run();
}
