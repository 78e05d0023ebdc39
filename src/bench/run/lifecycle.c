#include "bench/run/lifecycle.h"

#include "base/i18n.h"
#include "base/text.h"
#include "bench/run/conditions.h"
#include "bench/run/judge.h"
#include "bench/run/line.h"
#include "bench/run/powering.h"
#include "chip/black-loop.h"
#include "chip/timing/clamp.h"
#include "store/store.h"

#include <string.h>

/* Limits hold at the rated clock, or at the one they are stated for, give or take this share. */
#define CLOCK_SLACK 0.1

static gboolean check_labels(const AfeRunLabels *labels, GError **error)
{
    const char *texts[] = {labels->serial, labels->lot, labels->operator_name, labels->station,
                           labels->note};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (texts[i] && !g_utf8_validate(texts[i], -1, NULL))
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The serial number, lot, operator, station and note must be valid "
                              "UTF-8 text."));
    }
    return TRUE;
}

static char *copy_label(const char *text)
{
    return text && *text ? g_strdup(text) : NULL;
}

static AfeRun *new_run(const AfeRunTask *task, const AfeChip *chip, const AfeRunOptions *options)
{
    const AfeRunLabels *labels = &options->labels;
    AfeRun *run = afe_run_new();
    run->chip = g_strdup(chip->id);
    run->chip_text = g_strdup(chip->text);
    run->plan = g_strdup(task->name);
    run->plan_text = g_strdup(task->text);
    /* A scanner or a list from Windows ends a serial number with a carriage return. */
    run->serial = afe_text_dup_trimmed(labels->serial);
    run->lot = afe_text_dup_trimmed(labels->lot);
    run->operator_name = afe_text_dup_trimmed(labels->operator_name);
    run->station = afe_text_dup_trimmed(labels->station);
    if (!run->station)
        run->station = g_strdup(g_get_host_name());
    run->note = copy_label(labels->note);
    run->temperature_c = labels->temperature_c;
    run->supply_v = labels->supply_v;
    return run;
}

/* The first cause is the message, and later ones are warnings. */
static void end_early(AfeRun *run, const GError *cause)
{
    if (afe_powering_fail_short(run, cause))
        return;
    gboolean cancelled = g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    if (run->verdict >= AFE_VERDICT_ABORTED) {
        afe_run_warn(run, "%s", cause->message);
    } else {
        g_free(run->message);
        run->message = g_strdup(cause->message);
    }
    run->verdict = MAX(run->verdict, cancelled ? AFE_VERDICT_ABORTED : AFE_VERDICT_ERROR);
}

/* A station shows only the message, and this must be in it whatever went wrong before. */
static void end_with_live_output(AfeRun *run, const GError *still_on)
{
    end_early(run, still_on);
    if (strstr(run->message, still_on->message))
        return;
    g_autofree char *first = run->message;
    run->message = g_strjoin("\n", first, still_on->message, NULL);
}

static AfeRun *store_run(AfeStore *store, const AfeRunTask *task, const AfeRunOptions *options,
                         AfeRun *run, GError **error)
{
    afe_judge_curves(run);
    afe_run_conclude(run);
    return afe_line_log(store, task->plan, options, run, error) ? afe_run_ref(run) : NULL;
}

static void describe_device(AfeRun *run, AfeDevice *device)
{
    const AfeDeviceInfo *info = afe_device_info(device);
    run->device = g_strdup(info->name);
    run->simulated = info->simulated;
    run->clock_hz = info->clock_hz;
    if (info->caveat)
        afe_run_warn(run, "%s", info->caveat);
}

static gboolean shows_chip_figures(const AfeRun *run, const AfeChip *chip)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (afe_chip_limit(chip, measurement->name, run->clock_hz))
            return TRUE;
    }
    return FALSE;
}

static void warn_of_clock(const AfeRig *rig)
{
    const AfeChip *chip = rig->chip;
    AfeRun *run = rig->run;
    if (!afe_device_info(rig->device)->caveat &&
        fabs(run->clock_hz / chip->clock_hz - 1) > CLOCK_SLACK && shows_chip_figures(run, chip))
        afe_run_warn(run,
                     _("The clock is %.4g MHz, and the %s is rated at %.4g MHz. Limits are those "
                       "for the next faster clock that the datasheet states, or its fastest."),
                     run->clock_hz / 1e6, chip->name, chip->clock_hz / 1e6);
}

/* An operator who sets the generator by hand is told of the resistor in the first instruction. */
static void warn_of_clamp(const AfeRig *rig)
{
    g_autofree char *undeclared = afe_clamp_check_declared(rig->chip);
    const char *advice = afe_clamp_resistor_advice(rig->chip);
    if (undeclared)
        afe_run_warn(rig->run, "%s", undeclared);
    else if (advice && !rig->run->simulated && !rig->source->by_hand)
        afe_run_warn(rig->run, "%s", advice);
}

/* The chip's own loop may have the offsets now, and they must be put back before it resumes. A
 * board that runs by itself was not changed, and must not be. */
static gboolean restore(AfeDevice *device, const AfeRegisters *registers, GError **error)
{
    if (afe_device_info(device)->listens)
        return TRUE;
    AfeRegisters unlocked = *registers;
    afe_black_loop_stop(afe_device_chip(device), &unlocked, NULL);
    return afe_device_apply(device, &unlocked, error) && afe_device_apply(device, registers, error);
}

static void measure(const AfeRunTask *task, AfeRig *rig)
{
    AfeRegisters users = *afe_device_registers(rig->device);
    AfeSensorSettings users_sensor = afe_device_sensor_settings(rig->device);
    afe_rig_record_registers(rig, NULL, &users);
    rig->run->generator = g_strdup(rig->source->name);

    g_autoptr(GError) ended = NULL;
    g_autoptr(GError) still_on = NULL;
    g_autoptr(GError) not_restored = NULL;
    if (task->measure(rig, task->data, &ended) && afe_powering_set(rig, 0, &ended))
        afe_rig_begin_step(rig, 1, 0, g_strdup(_("Logging the run")));
    else if (g_cancellable_is_cancelled(rig->cancellable) && ended->domain == G_IO_ERROR)
        end_early(rig->run,
                  &(GError){G_IO_ERROR, G_IO_ERROR_CANCELLED, _("The run was cancelled.")});
    else
        end_early(rig->run, ended = afe_powering_explain(rig->device, ended));
    if (!afe_generator_close(rig->generator, &still_on))
        end_with_live_output(rig->run, still_on);
    /* A part that has lost its supply would not take them. */
    if (g_error_matches(ended, AFE_ERROR, AFE_ERROR_SHORT_CIRCUIT))
        return;
    if (!restore(rig->device, &users, &not_restored) ||
        (afe_device_sensor(rig->device) &&
         !afe_device_set_sensor(rig->device, &users_sensor, &not_restored))) {
        g_prefix_error(&not_restored, "%s ", _("The registers could not be restored."));
        end_early(rig->run, not_restored);
    }
}

static AfeGenerator *open_generator(AfeDevice *device, const AfeRunOptions *options,
                                    GCancellable *cancellable, GError **error)
{
    const char *no_capture = afe_device_info(device)->no_capture;
    if (no_capture) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_DEVICE, no_capture);
        return NULL;
    }
    /* A station's device stays open while the part in the socket changes. */
    if (!afe_device_refresh(device, error))
        return NULL;
    return afe_generator_open(options->generator, device, options->prompt, options->user_data,
                              cancellable, error);
}

/* The generator is off by now. An output that may still be on makes the run an error, so the log
 * agrees with the exit code. */
static void leave_supply(AfeDevice *device, double found_v, const AfeRunOptions *options,
                         AfeRun *run)
{
    AfeSupply *supply = afe_device_supply(device);
    g_autoptr(GError) cause = NULL;
    if (supply && options->powers_down) {
        if (!afe_powering_end(device, run, &cause))
            end_with_live_output(run, cause);
    } else if (supply && !afe_supply_set_voltage(supply, found_v, &cause)) {
        end_early(run, cause);
    }
}

AfeRun *afe_run_task_execute(const AfeRunTask *task, AfeDevice *device,
                             const AfeRunOptions *options, GCancellable *cancellable,
                             GError **error)
{
    if (!check_labels(&options->labels, error))
        return NULL;
    g_autoptr(AfeStore) store = afe_store_open(options->db_path, AFE_STORE_WRITE, error);
    if (!store)
        return NULL;
    gint64 start_us = g_get_monotonic_time();
    g_autoptr(AfeRun) run = new_run(task, afe_device_chip(device), options);
    describe_device(run, device);
    if (!afe_line_admit(store, task->plan, run, error))
        return NULL;

    g_autoptr(GError) cause = NULL;
    g_autoptr(AfeMultimeter) meter = NULL;
    AfeSupply *supply = afe_device_supply(device);
    double found_v = supply ? afe_supply_voltage(supply) : NAN;
    run->psu = supply ? g_strdup(afe_supply_name(supply)) : NULL;
    g_autoptr(AfeGenerator) generator = open_generator(device, options, cancellable, &cause);
    if (!generator && supply) {
        cause = afe_powering_explain(device, cause);
        run->supply_v = NAN;
    }
    if (generator && afe_powering_begin(device, run, &cause) && options->meter)
        meter = afe_multimeter_open(options->meter, device, cancellable, &cause);
    run->meter = copy_label(meter ? afe_multimeter_name(meter) : options->meter);
    if (!cause) {
        g_auto(AfeRig) rig = {0};
        afe_rig_init(&rig, device, generator, options, run, cancellable);
        rig.meter = meter;
        afe_generator_state_distortion(generator, options->distortion_dbc);
        warn_of_clamp(&rig);
        measure(task, &rig);
        warn_of_clock(&rig);
        afe_conditions_judge(run, rig.chip, isnan(rig.supply_v) ? run->supply_v : rig.supply_v);
    } else if (g_error_matches(cause, AFE_ERROR, AFE_ERROR_INPUT)) {
        if (supply)
            afe_supply_set_voltage(supply, found_v, NULL);
        g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    } else {
        run->generator =
            copy_label(generator ? afe_generator_info(generator)->name : options->generator);
        end_early(run, cause);
    }
    g_clear_pointer(&generator, afe_generator_free);
    leave_supply(device, found_v, options, run);
    run->duration_s = (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    return store_run(store, task, options, run, error);
}

AfeRun *afe_run_task_log_failure(const AfeRunTask *task, const AfeChip *chip,
                                 const char *device_name, const AfeRunOptions *options,
                                 const GError *cause, GError **error)
{
    if (!check_labels(&options->labels, error))
        return NULL;
    g_autoptr(AfeStore) store = afe_store_open(options->db_path, AFE_STORE_WRITE, error);
    if (!store)
        return NULL;
    g_autoptr(AfeRun) run = new_run(task, chip, options);
    run->device = g_strdup(device_name);
    run->simulated = device_name && afe_device_name_is_simulated(device_name);
    if (!afe_line_admit(store, task->plan, run, error))
        return NULL;
    run->generator = copy_label(options->generator);
    run->meter = copy_label(options->meter);
    run->psu = copy_label(options->psu);
    if (options->psu)
        run->supply_v = NAN;
    run->duration_s = 0;
    end_early(run, cause);
    return store_run(store, task, options, run, error);
}
