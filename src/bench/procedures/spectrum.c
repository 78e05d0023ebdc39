/* SNR, SINAD, THD, SFDR and ENOB, from a sine half a decibel below full scale. */
#include "analysis/measurements.h"
#include "base/i18n.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#define DEFAULT_BLOCKS 4

static const AfePeakRange just_inside = {
    .wanted = 0.944, .least = 0.92, .most = 0.965, .least_by_hand = 0.85, .most_by_hand = 0.975};

static void add_record(const guint16 *samples, gsize count, gpointer spectrum)
{
    afe_spectrum_add(spectrum, samples, count);
    afe_spectrum_next_record(spectrum);
}

static gboolean warn_if_uneven(const AfeProbe *probe)
{
    gboolean uneven = isnan(afe_probe_sample_rate_hz(probe));
    if (uneven)
        afe_run_warn(probe->rig->run,
                     _("The spectrum was not measured, because the samples are not evenly spaced. "
                       "The capture bridge gives a steady clock."));
    return uneven;
}

static gboolean measure_spectrum(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    if (warn_if_uneven(probe))
        return TRUE;
    if (!afe_input_range_fit_wave(probe, AFE_STIMULUS_SINE, trial->test->frequency_hz, &just_inside,
                                  error))
        return FALSE;

    gsize samples = afe_trial_samples(trial, (gsize)DEFAULT_BLOCKS * AFE_SPECTRUM_LENGTH);
    gsize longest = afe_probe_record_length(probe, MIN(samples, AFE_SPECTRUM_LENGTH));
    gsize length = (gsize)1 << (g_bit_storage(longest) - 1);
    g_autoptr(AfeSpectrum) spectrum = afe_spectrum_new(trial->rig->chip->bits, length);
    AfeRecordRequest request = {samples, length, add_record, spectrum, TRUE};
    if (!afe_probe_capture(probe, &request, error))
        return FALSE;
    if (warn_if_uneven(probe))
        return TRUE;

    g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(spectrum);
    afe_dynamics_allow_for_source(dynamics, trial->rig->source->distortion_dbc);
    afe_run_add_dynamics(trial->results, probe->channel->name, dynamics,
                         afe_probe_sample_rate_hz(probe));
    return TRUE;
}

const AfeProcedure afe_procedure_spectrum = {
    .name = "spectrum",
    .label = N_("Spectrum"),
    .figures = (const char *const[]){"sinad", "snr", "thd", "sfdr", "enob", "snr_full_scale",
                                     "sinad_full_scale", "sfdr_full_scale", "enob_full_scale",
                                     "tone_level", "tone_frequency", NULL},
    .setup = "linearity",
    .flags = AFE_CAN_LISTEN | AFE_TAKES_WAVE | AFE_NEEDS_GENERATOR,
    .weight = 2,
    .measure_channel = measure_spectrum,
};
