/* Whether each limit meets a value, when its test runs on a typical virtual part. */
#include "base/i18n.h"
#include "bench/checker/findings.h"
#include "bench/run/run-test.h"

/* Enough for every figure to have a value at 16 bits. */
#define MOST_DENSITY_SAMPLES 4000000

static gboolean is_needed(const AfeChip *chip, const AfeProcedure *procedure)
{
    for (const AfeChipLimit *limit = chip->limits; limit < chip->limits + chip->n_limits; limit++) {
        if (!limit->out_of_reach && g_strv_contains(procedure->figures, limit->name))
            return TRUE;
    }
    return FALSE;
}

static gboolean run_tests(const AfeChip *chip, AfeRun *run, GCancellable *cancellable,
                          GError **error)
{
    g_autoptr(AfeDevice) device =
        afe_device_open(chip, &(AfeDeviceOptions){.name = "virtual"}, cancellable, error);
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

/* NULL if nothing says why. */
static const char *find_cause(const AfeChip *chip, const AfeRun *run, const char *name)
{
    const AfeProcedure *procedure = afe_procedure_for_figure(name);
    for (guint i = 0; procedure && i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (g_strv_contains(procedure->figures, measurement->name) && isnan(measurement->value) &&
            measurement->note)
            return measurement->note;
    }
    return procedure ? afe_procedure_obstacle(procedure, chip) : NULL;
}

gboolean afe_chip_check_limits(AfeChipCheck *check, const AfeChip *chip, GCancellable *cancellable,
                               GError **error)
{
    g_autoptr(AfeRun) run = afe_run_new_blank();
    if (!run_tests(chip, run, cancellable, error))
        return FALSE;
    for (const AfeChipLimit *limit = chip->limits; limit < chip->limits + chip->n_limits; limit++) {
        if (limit->out_of_reach || has_value(run, limit->name))
            continue;
        g_autofree char *section = g_strconcat("limit ", limit->name, NULL);
        const char *cause = find_cause(chip, run, limit->name);
        afe_chip_check_report(check, section, "%s%s%s",
                              _("No test measures this on this chip. Mend the file, or give the "
                                "limit “out_of_reach”."),
                              cause ? " " : "", cause ? cause : "");
    }
    return TRUE;
}
