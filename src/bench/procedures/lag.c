/* How much of one pixel is left in the next, from a square wave over most of the range. */
#include "analysis/order/lag.h"

#include "base/i18n.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#define DEFAULT_SAMPLES 65536
#define RECORD_LENGTH 16384
/* A device with no steady rate is slow, and each level must last for some samples. */
#define UNCLOCKED_HZ 1013.0

/* Leaves room for the edge's overshoot. */
static const AfePeakRange off_the_rails = {
    .wanted = 0.85, .least = 0.7, .most = 0.93, .least_by_hand = 0.5, .most_by_hand = 0.95};

static void add_steps(const guint16 *samples, gsize count, gpointer lag)
{
    afe_lag_add(lag, samples, count);
    afe_lag_next_record(lag);
}

/* Its levels are found with a sine, whose histogram shows how far a peak lies beyond a rail. */
static gboolean apply_square(AfeProbe *probe, double near_hz, GError **error)
{
    if (!afe_input_range_fit_wave(probe, AFE_STIMULUS_SINE, near_hz, &off_the_rails, error))
        return FALSE;
    AfeStimulus square = probe->rig->stimulus;
    square.kind = AFE_STIMULUS_SQUARE;
    if (isnan(near_hz) && isnan(afe_probe_sample_rate_hz(probe)))
        square.frequency_hz = UNCLOCKED_HZ;
    return afe_rig_apply(probe->rig, &square, error);
}

static gboolean measure_lag(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    if (!trial->rig->source->has_square) {
        afe_run_warn(trial->rig->run, _("Lag was not measured, because the generator’s family file "
                                        "has no “square” command."));
        return TRUE;
    }
    g_autoptr(AfeLag) lag = afe_lag_new(trial->rig->chip->bits);
    gsize samples = afe_trial_samples(trial, DEFAULT_SAMPLES);
    AfeRecordRequest request = {samples, MIN(samples, RECORD_LENGTH), add_steps, lag, TRUE};
    if (!apply_square(probe, trial->test->frequency_hz, error) ||
        !afe_probe_capture(probe, &request, error))
        return FALSE;
    afe_run_add_lag(trial->results, probe->channel->name, lag);
    return TRUE;
}

const AfeProcedure afe_procedure_lag = {
    .name = "lag",
    .label = N_("Lag"),
    .figures = (const char *const[]){"lag", NULL},
    .setup = "linearity",
    .flags = AFE_CAN_LISTEN | AFE_TAKES_WAVE | AFE_NEEDS_GENERATOR,
    .weight = 1,
    .measure_channel = measure_lag,
};
