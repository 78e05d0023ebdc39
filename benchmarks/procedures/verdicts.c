/* Over many virtual parts in the ideal and the typical lab: wrong verdicts, the processor time of a
 * production run, and how often each stated uncertainty holds the truth.
 *
 *     bench-verdicts [SEEDS [FAULT-SEEDS [FULL-SEEDS [CHIP]...]]]
 *
 * These count a chip's typical parts, its parts with each fault, and its runs of the plan "full".
 * A faulty part is "untested" if it passes, and its result names the test that it could not take.
 */
#include "bench/run/procedure.h"
#include "expected.h"
#include "fixture.h"
#include "result/describe.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TARGET_SECONDS 1.0
#define TARGET_SECONDS_16_BITS 2.0
#define TARGET_COVERAGE 0.9
#define TARGET_INCONCLUSIVE 0.02

typedef struct {
    guint count;
    guint covered;
    double worst; /* the largest error, in uncertainties */
} Coverage;

typedef struct {
    const char *lab;
    guint seeds;
    guint fault_seeds;
    guint full_seeds;
    AfeRunOptions options;
    GTree *coverage; /* by measurement */
    gboolean met;
} Survey;

typedef struct {
    guint failed;
    guint inconclusive;
    guint marginal;
    double mean_s;
} Yield;

static const char *outcome(gboolean met)
{
    return met ? "met" : "MISSED";
}

static void tally(GTree *table, AfeDevice *device, const AfeMeasurement *measurement)
{
    double truth = true_value(device, measurement);
    if (isnan(truth))
        return;
    Coverage *row = g_tree_lookup(table, measurement->name);
    if (!row) {
        row = g_new0(Coverage, 1);
        g_tree_insert(table, g_strdup(measurement->name), row);
    }
    double miss = fabs(measurement->value - truth);
    row->count++;
    row->covered += miss <= measurement->uncertainty;
    row->worst = fmax(row->worst, miss / measurement->uncertainty);
}

static void complain(const AfeRun *run, AfeFault fault)
{
    g_autofree char *reason = afe_describe_reason(run);
    g_printerr("%s on %s, %s, %s: %s. %s\n", run->chip, run->device, run->plan,
               afe_fault_label(fault), afe_verdict_name(run->verdict), reason ? reason : "");
}

static Yield test_typical(Survey *survey, const AfeChip *chip, const char *plan_id, guint seeds)
{
    g_autoptr(AfePlan) plan = shipped_plan(plan_id);
    gboolean every_code = g_str_equal(plan_id, "full");
    Yield yield = {0};
    for (guint seed = 1; seed <= seeds; seed++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,lab=%s", seed, survey->lab);
        clock_t start = clock();
        g_autoptr(AfeRun) run = run_plan(device, plan, &survey->options);
        yield.mean_s += (double)(clock() - start) / CLOCKS_PER_SEC / seeds;
        yield.failed += run->verdict > AFE_VERDICT_INCONCLUSIVE;
        yield.inconclusive += run->verdict == AFE_VERDICT_INCONCLUSIVE;
        yield.marginal += run->marginal;
        if (run->verdict != AFE_VERDICT_PASS)
            complain(run, AFE_FAULT_NONE);
        for (guint i = 0; i < run->measurements->len; i++) {
            const AfeMeasurement *measurement = run->measurements->pdata[i];
            /* The true gain error is the worst of all codes. */
            if (every_code || !g_str_equal(measurement->name, "gain_error"))
                tally(survey->coverage, device, measurement);
        }
    }
    return yield;
}

/* Whether the fault's test is one that the chip cannot take, and the pass says so. */
static gboolean is_disclaimed(const AfeRun *run, AfeFault fault)
{
    static const AfeProcedure *const finders[AFE_N_FAULTS] = {
        [AFE_FAULT_MISSING_CODE] = &afe_procedure_linearity,
        [AFE_FAULT_BOWED] = &afe_procedure_linearity,
        [AFE_FAULT_NON_MONOTONIC] = &afe_procedure_linearity,
        [AFE_FAULT_HYSTERESIS] = &afe_procedure_linearity,
        [AFE_FAULT_BENT_INPUT] = &afe_procedure_linearity,
        [AFE_FAULT_GAIN] = &afe_procedure_gain,
        [AFE_FAULT_SLOW_SETTLING] = &afe_procedure_lag,
    };
    return finders[fault] && run->message && strstr(run->message, finders[fault]->label);
}

static guint count_escapes(const Survey *survey, const AfeChip *chip, AfeFault fault,
                           guint *untested)
{
    g_autoptr(AfePlan) plan = shipped_plan(plan_that_catches(fault));
    /* What follows a failure cannot change the verdict. */
    plan->stop_on_failure = TRUE;
    guint seeds = g_str_equal(plan->id, "full") ? survey->full_seeds : survey->fault_seeds;
    guint escapes = 0;
    for (guint seed = 1; seed <= seeds; seed++) {
        g_autoptr(AfeDevice) device = open_faulty(chip, seed, survey->lab, fault);
        g_autoptr(AfeRun) run = run_plan(device, plan, &survey->options);
        if (is_caught(run, fault))
            continue;
        if (is_disclaimed(run, fault)) {
            ++*untested;
        } else {
            complain(run, fault);
            escapes++;
        }
    }
    return escapes;
}

static void survey_chip(Survey *survey, const char *id)
{
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    Yield production = test_typical(survey, chip, "production", survey->seeds);
    Yield full = test_typical(survey, chip, "full", survey->full_seeds);
    guint escapes = 0;
    guint untested = 0;
    for (AfeFault fault = AFE_FAULT_NONE + 1; fault < AFE_N_FAULTS; fault++)
        escapes += count_escapes(survey, chip, fault, &untested);
    g_remove(survey->options.db_path);

    gboolean right = production.failed + full.failed + escapes == 0 &&
                     production.inconclusive <= TARGET_INCONCLUSIVE * survey->seeds;
    gboolean quick =
        production.mean_s < (chip->bits < 16 ? TARGET_SECONDS : TARGET_SECONDS_16_BITS);
    printf("%-9s %6u %12u %8u %11u %17u %8u %7u %-6s %5.2f s %s\n", id, production.failed,
           production.inconclusive, production.marginal, full.failed, full.inconclusive, untested,
           escapes, outcome(right), production.mean_s, outcome(quick));
    fflush(stdout);
    survey->met &= right;
}

static gboolean print_coverage(gpointer name, gpointer data, gpointer user_data G_GNUC_UNUSED)
{
    const Coverage *row = data;
    printf("%-22s %4u of %4u  %5.1f %%  %5.2f  %s\n", (const char *)name, row->covered, row->count,
           100.0 * row->covered / row->count, row->worst,
           outcome(row->covered >= TARGET_COVERAGE * row->count));
    return FALSE;
}

static gint by_name(gconstpointer a, gconstpointer b, gpointer user_data G_GNUC_UNUSED)
{
    return g_strcmp0(a, b);
}

static void survey_lab(Survey *survey, const char *lab, const char *const *ids)
{
    g_autoptr(GTree) coverage = g_tree_new_full(by_name, NULL, g_free, g_free);
    survey->lab = lab;
    survey->coverage = coverage;
    printf(
        "lab=%s: %u typical parts, %u with each fault, %u under “full”. Targets: none fails or "
        "escapes, at most %g %% inconclusive, %g s a part (%g s at 16 bits)\n"
        "chip      failed inconclusive marginal full-failed full-inconclusive untested escaped\n",
        lab, survey->seeds, survey->fault_seeds, survey->full_seeds, 100 * TARGET_INCONCLUSIVE,
        TARGET_SECONDS, TARGET_SECONDS_16_BITS);
    for (; *ids; ids++)
        survey_chip(survey, *ids);
    printf("\nHow often the 95 %% uncertainty holds the truth (target: %g %%), and the worst error "
           "in uncertainties\n",
           100 * TARGET_COVERAGE);
    g_tree_foreach(coverage, print_coverage, NULL);
    printf("\n");
}

static guint argument(int argc, char **argv, int index, guint fallback)
{
    return argc > index ? (guint)strtoul(argv[index], NULL, 10) : fallback;
}

int main(int argc, char **argv)
{
    g_autofree char *folder = g_dir_make_tmp("afebench-XXXXXX", NULL);
    g_autofree char *db = g_build_filename(folder, "runs.db", NULL);
    Survey survey = {
        .seeds = argument(argc, argv, 1, 50), .options = AFE_RUN_OPTIONS_INIT, .met = TRUE};
    survey.fault_seeds = argument(argc, argv, 2, survey.seeds);
    survey.full_seeds = argument(argc, argv, 3, survey.seeds / 5);
    survey.options.db_path = db;
    g_auto(GStrv) every_chip = afe_chip_list();
    const char *const *ids = (const char *const *)(argc > 4 ? argv + 4 : every_chip);
    survey_lab(&survey, "ideal", ids);
    survey_lab(&survey, "typical", ids);
    g_rmdir(folder);
    return survey.met ? EXIT_SUCCESS : EXIT_FAILURE;
}
