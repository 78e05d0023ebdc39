/* One lot as STDF V4. Each attempt is a part, on head 1 and site 1. */
#include "base/error.h"
#include "base/i18n.h"
#include "io/export/format.h"
#include "io/export/stdf-record.h"

#include <float.h>

#define HEAD 1
#define SITE 1
#define ALL_HEADS 255
#define NO_COORDINATE 0x8000
#define NO_BURN_IN 65535
#define MAX_BIN 32767
#define TEST_NUMBERS 900000000u /* nine digits, and within a signed 32-bit field */

enum {
    TEST_RESULT_INVALID = 0x02,
    TEST_UNRELIABLE = 0x04,
    TEST_NO_VERDICT = 0x40,
    TEST_FAILED = 0x80,

    PARM_ABOVE_LIMIT = 0x08,
    PARM_BELOW_LIMIT = 0x10,
    PARM_LIMITS_INCLUSIVE = 0xc0,

    OPT_RESERVED_AND_NO_SPEC_LIMITS = 0x0e,
    OPT_NO_LOW_LIMIT = 0x40,
    OPT_NO_HIGH_LIMIT = 0x80,

    PART_RETEST = 0x01,
    PART_ABNORMAL_END = 0x04,
    PART_FAILED = 0x08,
    PART_NO_VERDICT = 0x10,
};

typedef struct {
    char *name;
    guint number;
    guint executed;
    guint failed;
} Test;

typedef struct {
    char *name;
    guint parts;
    guint passed;
} Bin;

typedef struct {
    AfeRun *first;
    GPtrArray *tests;      /* Test, in the order met */
    GHashTable *by_number; /* the same */
    GTree *bins;           /* Bin by number */
    GHashTable *ids;       /* of the runs written */
    guint retested;
    guint aborted;
    guint passed;
    guint finish_s;
} Lot;

static void free_test(gpointer test)
{
    g_free(((Test *)test)->name);
    g_free(test);
}

static void free_bin(gpointer bin)
{
    g_free(((Bin *)bin)->name);
    g_free(bin);
}

static int compare_numbers(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return GPOINTER_TO_INT(a) - GPOINTER_TO_INT(b);
}

static void free_lot(gpointer state)
{
    Lot *lot = state;
    g_clear_pointer(&lot->first, afe_run_unref);
    g_ptr_array_unref(lot->tests);
    g_hash_table_unref(lot->by_number);
    g_tree_unref(lot->bins);
    g_hash_table_unref(lot->ids);
    g_free(lot);
}

static void begin(AfeExportFile *file)
{
    Lot *lot = file->state = g_new0(Lot, 1);
    lot->tests = g_ptr_array_new_with_free_func(free_test);
    lot->by_number = g_hash_table_new(NULL, NULL);
    lot->ids = g_hash_table_new(NULL, NULL);
    lot->bins = g_tree_new_full(compare_numbers, NULL, NULL, free_bin);
    afe_stdf_write(file->out, AFE_STDF_FAR, "11", 2, 4);
}

static guint to_unsigned(double value)
{
    return isfinite(value) ? (guint)CLAMP(value, 0, G_MAXUINT32) : 0;
}

static void write_master(FILE *out, const AfeRun *run)
{
    guint start_s = to_unsigned((double)run->started_us / G_USEC_PER_SEC);
    g_autofree char *chip = g_ascii_strup(run->chip ? run->chip : "", -1);
    g_autofree char *temperature =
        isfinite(run->temperature_c) ? g_strdup_printf("%g", run->temperature_c) : NULL;
    /* MODE_COD: development or production. */
    afe_stdf_write(out, AFE_STDF_MIR, "44 1 111 2 1 ssss ssss ssss s", start_s, start_s, 1,
                   run->simulated ? 'D' : 'P', ' ', ' ', NO_BURN_IN, ' ', run->lot, chip,
                   run->station, run->simulated ? "afebench-simulated" : "afebench", run->plan,
                   NULL, NULL, run->operator_name, "afebench", run->version, NULL, temperature,
                   run->simulated ? "SIMULATED: no physical part was tested" : NULL);
}

/* FNV-1a of the name, so that a test has the same number in every lot's file. */
static guint hash_name(const char *name)
{
    guint32 hash = 2166136261u;
    for (const char *at = name; *at; at++)
        hash = (hash ^ (guchar)*at) * 16777619u;
    return TEST_NUMBERS / 9 + hash % TEST_NUMBERS;
}

static Test *find_test(Lot *lot, const char *name)
{
    guint number = hash_name(name);
    for (Test *test; (test = g_hash_table_lookup(lot->by_number, GUINT_TO_POINTER(number)));
         number++)
        if (g_str_equal(test->name, name))
            return test;

    Test *test = g_new(Test, 1);
    *test = (Test){.name = g_strdup(name), .number = number};
    g_ptr_array_add(lot->tests, test);
    g_hash_table_insert(lot->by_number, GUINT_TO_POINTER(number), test);
    return test;
}

static guint test_flags(const AfeMeasurement *measurement)
{
    guint flags = fabs(measurement->value) <= FLT_MAX ? 0 : TEST_RESULT_INVALID;
    switch (measurement->verdict) {
    case AFE_VERDICT_PASS:
        return flags;
    case AFE_VERDICT_FAIL:
        return flags | TEST_FAILED;
    case AFE_VERDICT_NONE:
        return flags | TEST_NO_VERDICT;
    default:
        return flags | TEST_NO_VERDICT | TEST_UNRELIABLE;
    }
}

static void write_result(AfeExportFile *file, const AfeRun *run, guint index)
{
    const AfeMeasurement *measurement = run->measurements->pdata[index];
    const AfeLimit *limit = &measurement->limit;
    g_autofree char *name = afe_run_measurement_key(run, index);
    Test *test = find_test(file->state, name);
    test->executed++;
    test->failed += measurement->verdict == AFE_VERDICT_FAIL;

    guint parm = PARM_LIMITS_INCLUSIVE | (measurement->value > limit->high ? PARM_ABOVE_LIMIT : 0) |
                 (measurement->value < limit->low ? PARM_BELOW_LIMIT : 0);
    guint options = OPT_RESERVED_AND_NO_SPEC_LIMITS |
                    (isfinite(limit->low) ? 0 : OPT_NO_LOW_LIMIT) |
                    (isfinite(limit->high) ? 0 : OPT_NO_HIGH_LIMIT);
    g_autoptr(GString) unit = g_string_new(measurement->unit);
    g_string_replace(unit, "µ", "u", 0);
    /* What is absent is NaN as well as flagged: a reader that skips the flags must not see 0. */
    afe_stdf_write(file->out, AFE_STDF_PTR, "4 11 11 r ss 1 111 rr s", test->number, HEAD, SITE,
                   test_flags(measurement), parm, measurement->value, name, NULL, options, 0, 0, 0,
                   limit->low, limit->high, unit->str);
}

/* What a PRR says of its part. */
typedef struct {
    AfeVerdict verdict;
    guint bin;
    const char *bin_name;
} Outcome;

/* Readers take a part's last PRR for its standing, so a pass that settled nothing repeats that. */
static Outcome find_outcome(Lot *lot, const AfeRun *run)
{
    const AfePartStanding *part = run->part;
    g_hash_table_add(lot->ids, GSIZE_TO_POINTER(run->id));
    if (part && run->verdict == AFE_VERDICT_PASS && part->verdict != AFE_VERDICT_PASS &&
        (run->started_us > part->started_us ||
         g_hash_table_contains(lot->ids, GSIZE_TO_POINTER(part->run_id))))
        return (Outcome){part->verdict, part->bin <= MAX_BIN ? part->bin : 0, part->bin_name};
    return (Outcome){run->verdict, run->bin, run->bin_name};
}

/* Only a pass leaves PART_FAILED clear: some readers look at no other bit. */
static guint part_flags(const AfeRun *run, AfeVerdict verdict)
{
    return (run->retest ? PART_RETEST : 0) | (verdict != AFE_VERDICT_PASS ? PART_FAILED : 0) |
           (verdict != AFE_VERDICT_PASS && verdict != AFE_VERDICT_FAIL ? PART_NO_VERDICT : 0) |
           (run->verdict >= AFE_VERDICT_ABORTED ? PART_ABNORMAL_END : 0);
}

/* A part without a bin goes into 1 when it passed, and otherwise into 0, which no plan uses. */
static guint count_part(Lot *lot, const AfeRun *run, const Outcome *outcome)
{
    gboolean passed = outcome->verdict == AFE_VERDICT_PASS;
    guint number = outcome->bin ? outcome->bin : (guint)passed;
    Bin *bin = g_tree_lookup(lot->bins, GUINT_TO_POINTER(number));
    if (!bin) {
        bin = g_new0(Bin, 1);
        bin->name = g_strdup(outcome->bin ? outcome->bin_name : passed ? "pass" : "not passed");
        g_tree_insert(lot->bins, GUINT_TO_POINTER(number), bin);
    }
    bin->parts++;
    bin->passed += passed;
    lot->passed += passed;
    lot->retested += !!run->retest;
    lot->aborted += run->verdict >= AFE_VERDICT_ABORTED;
    guint finish_s =
        to_unsigned((double)run->started_us / G_USEC_PER_SEC + fmax(run->duration_s, 0));
    lot->finish_s = MAX(lot->finish_s, finish_s);
    return number;
}

static gboolean check_part(const AfeRun *first, const AfeRun *run, GError **error)
{
    long long first_id = first->id, id = run->id;
    if (first->simulated != run->simulated)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("An STDF file cannot mix real and simulated parts, as runs %lld and %lld "
                          "would. Export one kind at a time."),
                        first_id, id);
    if (g_strcmp0(first->lot, run->lot) != 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("An STDF file holds one lot, and runs %lld and %lld are of the lots “%s” "
                          "and “%s”. Export each with --lot."),
                        first_id, id, first->lot ? first->lot : "", run->lot ? run->lot : "");
    if (g_strcmp0(first->chip, run->chip) != 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("An STDF file holds one chip, and runs %lld and %lld differ. Export each "
                          "with --chip."),
                        first_id, id);
    if (run->bin > MAX_BIN)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Run %lld has bin %u, and STDF’s bins end at %d."), id, run->bin,
                        MAX_BIN);
    return TRUE;
}

static gboolean add(AfeExportFile *file, const AfeRun *run, GError **error)
{
    Lot *lot = file->state;
    if (!lot->first) {
        lot->first = afe_run_ref((AfeRun *)run);
        write_master(file->out, run);
    }
    if (!check_part(lot->first, run, error))
        return FALSE;

    afe_stdf_write(file->out, AFE_STDF_PIR, "11", HEAD, SITE);
    for (guint i = 0; i < run->measurements->len; i++)
        write_result(file, run, i);
    Outcome outcome = find_outcome(lot, run);
    guint bin = count_part(lot, run, &outcome);
    afe_stdf_write(file->out, AFE_STDF_PRR, "11 1 2 22 22 4 ss", HEAD, SITE,
                   part_flags(run, outcome.verdict), MIN(run->measurements->len, G_MAXUINT16), bin,
                   bin, NO_COORDINATE, NO_COORDINATE, to_unsigned(round(run->duration_s * 1000)),
                   run->serial, run->uuid);
    return TRUE;
}

static void write_bins(FILE *out, GTree *bins, AfeStdfRecord record)
{
    for (GTreeNode *node = g_tree_node_first(bins); node; node = g_tree_node_next(node)) {
        const Bin *bin = g_tree_node_value(node);
        guint kind = bin->passed == bin->parts ? 'P' : bin->passed == 0 ? 'F' : ' ';
        afe_stdf_write(out, record, "11 2 4 1 s", ALL_HEADS, 0,
                       GPOINTER_TO_UINT(g_tree_node_key(node)), bin->parts, kind, bin->name);
    }
}

static gboolean end(AfeExportFile *file, G_GNUC_UNUSED GError **error)
{
    const Lot *lot = file->state;
    for (guint i = 0; i < lot->tests->len; i++) {
        const Test *test = lot->tests->pdata[i];
        afe_stdf_write(file->out, AFE_STDF_TSR, "11 1 4 444 s", ALL_HEADS, 0, 'P', test->number,
                       test->executed, test->failed, 0, test->name);
    }
    write_bins(file->out, lot->bins, AFE_STDF_HBR);
    write_bins(file->out, lot->bins, AFE_STDF_SBR);
    /* The count of functional parts is not known. */
    afe_stdf_write(file->out, AFE_STDF_PCR, "11 44444", ALL_HEADS, 0, file->written, lot->retested,
                   lot->aborted, lot->passed, G_MAXUINT32);
    afe_stdf_write(file->out, AFE_STDF_MRR, "4", lot->finish_s);
    return TRUE;
}

const AfeExportFormat afe_export_stdf = {
    .attempts_only = TRUE, .begin = begin, .add = add, .end = end, .free_state = free_lot};
