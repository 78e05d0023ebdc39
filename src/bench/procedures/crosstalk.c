/* Crosstalk: how far a grounded channel moves when another input goes from no signal to nearly
 * full scale. That is a small part of a code, so it is averaged over many offset steps. */
#include "analysis/spectrum/tone.h"
#include "base/i18n.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#define STEPS 48
#define SAMPLES_PER_STEP 8192
/* As shares of full scale. */
#define VICTIM_LEVEL 0.5
#define AGGRESSOR_LEVEL 0.8
#define TOLERANCE 0.12
/* The swing in codes rests on the nominal gain and on the generator's scale. */
#define SWING_UNCERTAINTY 0.08

typedef struct {
    AfeProbe probe; /* at its highest level */
    guint steps;
    double quiet[STEPS];
    AfeEstimate worst_db;
    gboolean worst_is_bound;
    const AfeChannel *worst_from;
} Victim;

static gboolean read_steps(AfeTrial *trial, const Victim *victim, double *levels, GError **error)
{
    for (guint i = 0; i < victim->steps; i++) {
        AfeProbe probe = victim->probe;
        AfeLevelReading reading;
        afe_probe_lower(&probe, (int)i);
        if (!afe_probe_measure(&probe, afe_trial_samples(trial, SAMPLES_PER_STEP), &reading, error))
            return FALSE;
        levels[i] = reading.level;
    }
    return TRUE;
}

static gboolean prepare_victim(const AfeProbe *probe, Victim *victim, GError **error)
{
    *victim = (Victim){.probe = *probe, .worst_db = {-INFINITY, 0}};
    AfeLevelReading reading;
    if (!afe_probe_ground(&victim->probe, error) ||
        !afe_probe_lift(&victim->probe, VICTIM_LEVEL * afe_probe_full_scale(probe), &reading,
                        error))
        return FALSE;
    victim->steps = MIN(afe_probe_steps_below(&victim->probe, &reading), STEPS);
    if (victim->steps < STEPS / 8)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("The offset DAC cannot lift channel %s clear of the lower rail. Check "
                          "the input’s level against the chip file’s zero level."),
                        probe->channel->name);
    return TRUE;
}

static AfeEstimate mean_shift(const Victim *victim, const double *levels)
{
    double sum = 0;
    double squares = 0;
    double count = victim->steps;
    for (guint i = 0; i < victim->steps; i++) {
        double shift = levels[i] - victim->quiet[i];
        sum += shift;
        squares += shift * shift;
    }
    double variance = fmax(squares - sum * sum / count, 0) / (count - 1);
    /* Without noise, a shift under one code in all the steps may show in none. */
    double uncertainty =
        variance > 0 ? afe_student_95(count - 1) * sqrt(variance / count) : 3 / count;
    return (AfeEstimate){fabs(sum / count), uncertainty};
}

/* The victims' inputs rest on something else than the generator, at a level of their own. So they
 * are read with no signal in the same wiring as with one. */
static gboolean read_quiet(AfeTrial *trial, const AfeProbe *aggressor, Victim *victims, guint count,
                           GError **error)
{
    AfeRig *rig = trial->rig;
    AfeStimulus rest = {.kind = AFE_STIMULUS_DC,
                        .level_v = afe_chip_path(rig->chip, &aggressor->registers)->zero_v,
                        .only_inputs = 1u << aggressor->channel->input};
    if (!afe_rig_apply(rig, &rest, error))
        return FALSE;
    for (Victim *victim = victims; victim < victims + count; victim++) {
        if (victim->probe.channel->input != aggressor->channel->input &&
            !read_steps(trial, victim, victim->quiet, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean disturb(AfeTrial *trial, AfeProbe *aggressor, Victim *victims, guint count,
                        GError **error)
{
    AfeRig *rig = trial->rig;
    double full_scale = afe_probe_full_scale(aggressor);
    AfeAim aim = {AGGRESSOR_LEVEL * full_scale, TOLERANCE * full_scale,
                  1u << aggressor->channel->input};
    AfeLevelReading reading;
    if (!read_quiet(trial, aggressor, victims, count, error) ||
        !afe_input_range_seek(aggressor, &aim, &reading, error))
        return FALSE;
    double swing_v =
        rig->stimulus.level_v - afe_chip_path(rig->chip, &aggressor->registers)->zero_v;
    AfeEstimate swing = afe_estimate_widen(
        (AfeEstimate){fabs(swing_v * afe_input_range_slope(aggressor)), 0}, SWING_UNCERTAINTY);

    for (Victim *victim = victims; victim < victims + count; victim++) {
        if (victim->probe.channel->input == aggressor->channel->input)
            continue;
        double levels[STEPS];
        if (!read_steps(trial, victim, levels, error))
            return FALSE;
        gboolean is_bound = FALSE;
        AfeEstimate db = afe_tone_ratio_db(mean_shift(victim, levels), swing, &is_bound);
        if (db.value > victim->worst_db.value) {
            victim->worst_db = db;
            victim->worst_is_bound = is_bound;
            victim->worst_from = aggressor->channel;
        }
    }
    return TRUE;
}

static gboolean has_two_inputs(const AfeProbe *probes, guint count)
{
    for (guint i = 1; i < count; i++) {
        if (probes[i].channel->input != probes->channel->input)
            return TRUE;
    }
    return FALSE;
}

static gboolean measure_crosstalk(AfeTrial *trial, AfeProbe *probes, guint count, GError **error)
{
    if (!has_two_inputs(probes, count))
        return TRUE;
    if (!trial->rig->source->can_route) {
        afe_run_warn(trial->rig->run,
                     _("Crosstalk was not measured, because this generator cannot drive one input "
                       "and ground the others. The manual generator can."));
        return TRUE;
    }

    g_autofree Victim *victims = g_new(Victim, count);
    for (guint i = 0; i < count; i++) {
        if (!prepare_victim(&probes[i], &victims[i], error))
            return FALSE;
    }
    for (guint i = 0; i < count; i++) {
        if (!disturb(trial, &probes[i], victims, count, error))
            return FALSE;
        afe_rig_progress(trial->rig, (i + 1.0) / count);
    }
    for (const Victim *victim = victims; victim < victims + count; victim++) {
        AfeMeasurement *crosstalk =
            afe_trial_add(trial, "crosstalk", victim->probe.channel, victim->worst_db, NULL);
        crosstalk->note =
            victim->worst_is_bound || !victim->worst_from
                ? g_strdup(_("This is an upper bound: the crosstalk is below the noise floor."))
                : g_strdup_printf(_("The worst aggressor is channel %s."),
                                  victim->worst_from->name);
    }
    return TRUE;
}

const AfeProcedure afe_procedure_crosstalk = {
    .name = "crosstalk",
    .label = N_("Crosstalk"),
    .figures = (const char *const[]){"crosstalk", NULL},
    .setup = "no-signal",
    .flags = AFE_NEEDS_DAC | AFE_MOVES_OFFSET | AFE_NEEDS_GENERATOR,
    .weight = 5,
    .measure_together = measure_crosstalk,
};
