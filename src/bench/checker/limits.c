/* Whether each limit meets a value, when its test runs on a typical virtual part. */
#include "base/i18n.h"
#include "bench/checker/findings.h"
#include "bench/run/run-test.h"
#include "result/measurements.h"

/* Enough for every figure to have a value at 16 bits. */
#define MOST_DENSITY_SAMPLES 4000000

static gboolean is_needed(const AfeChip *chip, const AfeProcedure *procedure)
{
    if (procedure->flags & AFE_NEEDS_SENSOR)
        return FALSE;
    for (const AfeChipLimit *limit = chip->limits; limit < chip->limits + chip->n_limits; limit++) {
        if (!limit->out_of_reach && g_strv_contains(procedure->figures, limit->name))
            return TRUE;
    }
    return FALSE;
}

static gboolean run_tests(const AfeChip *chip, AfeRun *run, GCancellable *cancellable,
                          GError **error)
{
    g_autoptr(AfeDevice) device = afe_device_open(
        chip,
        &(AfeDeviceOptions){.name = "virtual", .psu = isnan(chip->supply_v) ? NULL : "virtual"},
        cancellable, error);
    g_autoptr(AfeGenerator) generator =
        device ? afe_generator_open("virtual", device, NULL, NULL, cancellable, error) : NULL;
    if (!generator)
        return FALSE;
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    g_auto(AfeRig) rig = {0};
    afe_rig_init(&rig, device, generator, &options, run, cancellable);
    for (const AfeProcedure *const *procedure = afe_procedures; *procedure; procedure++) {
        AfePlanTest test = {.procedure = *procedure,
                            .most_samples = MOST_DENSITY_SAMPLES,
                            .precision_lsb = NAN,
                            .frequency_hz = NAN,
                            .every_code = TRUE};
        if (is_needed(chip, *procedure) &&
            !afe_trial_run_test(&rig, NULL, &test, (AfeShare){0, 0}, NULL, run, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean has_value(const AfeRun *run, const char *name)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (g_str_equal(measurement->name, name) && !isnan(measurement->value))
            return TRUE;
    }
    return FALSE;
}

/* Returns whether the test was inconclusive on some channel, as it would be for every part. */
static gboolean report_channels(AfeChipCheck *check, const AfeRun *run,
                                const AfeProcedure *procedure)
{
    gboolean found = FALSE;
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (!g_str_equal(measurement->name, procedure->figures[0]) || !isnan(measurement->value) ||
            !measurement->note || !measurement->channel)
            continue;
        g_autofree char *section = g_strconcat("channel ", measurement->channel, NULL);
        /* Translators: a test's name, and a sentence that says why. */
        afe_chip_check_report(check, section, _("The test “%s” cannot measure a typical part. %s"),
                              procedure->name, measurement->note);
        found = TRUE;
    }
    return found;
}

static void check_limit(AfeChipCheck *check, const AfeChip *chip, const AfeRun *run,
                        const char *name)
{
    const AfeProcedure *procedure = afe_procedure_for_figure(name);
    const char *obstacle = procedure ? afe_procedure_obstacle(procedure, chip) : NULL;
    /* A sensor's figures wait for a sensor, and a spur's for a spur. */
    if (procedure && !obstacle &&
        (report_channels(check, run, procedure) || procedure->flags & AFE_NEEDS_SENSOR ||
         afe_measurement_is_spur(name)))
        return;
    if (has_value(run, name))
        return;
    g_autofree char *section = g_strconcat("limit ", name, NULL);
    afe_chip_check_report(check, section, "%s%s%s",
                          _("No test measures this on this chip. Mend the file, or give the "
                            "limit “out_of_reach”."),
                          obstacle ? " " : "", obstacle ? obstacle : "");
}

gboolean afe_chip_check_limits(AfeChipCheck *check, const AfeChip *chip, GCancellable *cancellable,
                               GError **error)
{
    g_autoptr(AfeRun) run = afe_run_new_blank();
    if (!run_tests(chip, run, cancellable, error))
        return FALSE;
    for (const AfeChipLimit *limit = chip->limits; limit < chip->limits + chip->n_limits; limit++) {
        if (!limit->out_of_reach)
            check_limit(check, chip, run, limit->name);
    }
    return TRUE;
}
