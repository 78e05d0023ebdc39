/* The noise test on many virtual parts, under hum and banding: its verdicts, its errors, and how
 * often each stated uncertainty holds the truth. Takes the number of seeds, 16 by default. */
#include "expected.h"
#include "fixture.h"
#include "result/describe.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>

#define TARGET_COVERAGE 0.9
#define TARGET_ROW_ERROR 0.1

static const char *const figures[] = {"row_noise_rms", "spur_rms", "spur_frequency",
                                      "noise_analog"};

typedef struct {
    const char *keys;
    AfeVerdict verdict; /* the worst of the noise figures'; none for any but a failure */
} Condition;

typedef struct {
    double count;
    double covered;
    double squares; /* of the relative errors */
    double near;    /* within TARGET_ROW_ERROR */
    double sized;   /* those with a truth above 0 */
} Tally;

static void tally(Tally *tallies, AfeDevice *device, const AfeMeasurement *measurement)
{
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
        if (!g_str_equal(measurement->name, figures[i]))
            continue;
        double truth = true_value(device, measurement), miss = fabs(measurement->value - truth);
        tallies[i].count++;
        tallies[i].covered += miss <= measurement->uncertainty;
        if (truth > 0 && !isnan(miss)) {
            tallies[i].sized++;
            tallies[i].squares += pow(miss / truth, 2);
            tallies[i].near += miss <= TARGET_ROW_ERROR * truth;
        }
    }
}

static gboolean try_condition(const Condition *condition, guint seeds, const AfeRunOptions *options)
{
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\n[test noise]\n[limit noise_floor]\n"
                                        "chips=lm9810;lm9820\nhigh=-60\n");
    Tally tallies[G_N_ELEMENTS(figures)] = {0};
    guint wrong = 0;
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        for (guint seed = 1; seed <= seeds; seed++) {
            g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,%s", seed, condition->keys);
            g_autoptr(AfeRun) run = run_plan(device, plan, options);
            const AfeMeasurement *worst = measured(run, "noise_floor", NULL);
            for (guint i = 0; i < run->measurements->len; i++) {
                const AfeMeasurement *measurement = run->measurements->pdata[i];
                tally(tallies, device, measurement);
                if (strstr(measurement->name, "noise") && measurement->verdict > worst->verdict)
                    worst = measurement;
            }
            if (condition->verdict ? worst->verdict == condition->verdict
                                   : worst->verdict < AFE_VERDICT_FAIL)
                continue;
            g_printerr("%s, seed %u, %s: %s. %s\n", *id, seed, condition->keys,
                       afe_verdict_name(worst->verdict), worst->note ? worst->note : "");
            wrong++;
        }
        g_remove(options->db_path);
    }

    gboolean met = wrong == 0 && tallies[0].near >= TARGET_COVERAGE * tallies[0].sized;
    printf("%-26s %5u", condition->keys, wrong);
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
        met &= tallies[i].covered >= TARGET_COVERAGE * tallies[i].count;
        printf("  %4.0f %5.1f %% %4.1f %%", tallies[i].count,
               100 * tallies[i].covered / MAX(tallies[i].count, 1),
               100 * sqrt(tallies[i].squares / MAX(tallies[i].sized, 1)));
    }
    printf("  %3.0f of %3.0f  %s\n", tallies[0].near, tallies[0].sized,
           met && tallies[0].near == tallies[0].sized ? "met" : "MISSED");
    fflush(stdout);
    return met;
}

int main(int argc, char **argv)
{
    static const Condition conditions[] = {
        {"lab=ideal", AFE_VERDICT_PASS},
        {"lab=typical", AFE_VERDICT_PASS},
        {"hum=1.2", AFE_VERDICT_NONE},
        {"hum=6", AFE_VERDICT_INCONCLUSIVE},
        {"fault=banding,lab=typical", AFE_VERDICT_INCONCLUSIVE},
        {"fault=noisy,hum=6", AFE_VERDICT_FAIL},
    };
    guint seeds = argc > 1 ? (guint)strtoul(argv[1], NULL, 10) : 16;
    g_autofree char *folder = g_dir_make_tmp("afebench-XXXXXX", NULL);
    g_autofree char *db = g_build_filename(folder, "runs.db", NULL);
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    options.db_path = db;

    printf(
        "%u seeds a chip. For each figure: results, the share whose uncertainty holds the truth, "
        "and the rms error\n%-26s %5s",
        seeds, "virtual:", "wrong");
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
        printf("  %19s", figures[i]);
    printf("  row within 10 %%\n");
    gboolean met = TRUE;
    for (gsize i = 0; i < G_N_ELEMENTS(conditions); i++)
        met &= try_condition(&conditions[i], seeds, &options);
    g_rmdir(folder);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
