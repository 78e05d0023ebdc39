#include "analysis/spectrum/figures.h"

#include "analysis/spectrum/bins.h"
#include "analysis/spectrum/quantisation.h"
#include "analysis/spectrum/record-checks.h"
#include "base/i18n.h"

/* A line this near to another, in bins, loses power to the other's lobe. */
#define CLEARANCE (AFE_FFT_LOBE + 3)
#define SPUR_REACH 4
#define FAINT_REACH 2
#define FAINT_POWER (0.02 / 12) /* LSB² */
#define LONGEST_LOCK 256

static AfeDynamics *refuse(AfeDynamics *dynamics, AfeProblem problem, char *note)
{
    dynamics->problem = problem;
    dynamics->note = note;
    return dynamics;
}

static double full_scale_power(guint bits)
{
    return pow(1U << bits, 2) / 8;
}

static AfeEstimate power_ratio_db(AfeEstimate part, AfeEstimate whole)
{
    return afe_estimate_db(afe_estimate_root(afe_estimate_ratio(part, whole)));
}

/* How far `part` lies below `whole`. */
static AfeEstimate below_db(AfeEstimate part, AfeEstimate whole)
{
    AfeEstimate ratio = power_ratio_db(part, whole);
    return (AfeEstimate){-ratio.value, ratio.uncertainty};
}

static AfeEstimate effective_bits(AfeEstimate sinad)
{
    return (AfeEstimate){(sinad.value - 1.76) / 6.02, sinad.uncertainty / 6.02};
}

static AfeEstimate as_bound(AfeEstimate power)
{
    double most = MAX(power.value, 0) + power.uncertainty;
    return (AfeEstimate){most, most};
}

/* A faint harmonic gets only the bins that hold 98 % of it. Quantisation makes lines of its own,
 * which a wider lobe would more often take from the noise. */
static AfeLobe take_harmonic(AfeBins *bins, double bin)
{
    AfeLobe lobe = afe_bins_take(bins, bin, FAINT_REACH);
    if (lobe.power > FAINT_POWER) {
        AfeLobe skirts = afe_bins_take(bins, bin, AFE_HARMONIC_REACH);
        lobe.power += skirts.power;
        lobe.bins += skirts.bins;
    }
    return lobe;
}

static void take_harmonics(AfeBins *bins, AfeDynamics *dynamics, double tone_power, AfeLobe *lobes)
{
    double length = (double)dynamics->length, tone_bin = dynamics->cycles_per_sample * length;
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        AfeHarmonic *harmonic = &dynamics->harmonics[i];
        harmonic->cycles_per_sample =
            fabs(remainder(harmonic->order * dynamics->cycles_per_sample, 1));
        double bin = harmonic->cycles_per_sample * length;
        lobes[i] = take_harmonic(bins, bin);
        if (bin >= CLEARANCE && fabs(bin - tone_bin) >= CLEARANCE && lobes[i].power > 0)
            harmonic->level_dbc = 10 * log10(lobes[i].power / tone_power);
    }
}

/* The strongest line of those left and the harmonics. */
static AfeEstimate find_spur(AfeBins *bins, AfeDynamics *dynamics, const AfeLobe *harmonics,
                             double density)
{
    AfeLobe spur = afe_bins_take(bins, (double)afe_bins_peak(bins->power, bins->count), SPUR_REACH);
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        if (harmonics[i].power - harmonics[i].bins * density > spur.power - spur.bins * density)
            spur = harmonics[i];
    }
    dynamics->spur_cycles_per_sample = spur.centre / (double)dynamics->length;

    AfeEstimate power = afe_bins_line(bins, spur, density);
    double luck = afe_normal_95_of((double)bins->count) / AFE_Z95;
    dynamics->sfdr_is_bound = power.value < luck * power.uncertainty;
    return dynamics->sfdr_is_bound ? as_bound(power) : power;
}

static AfePowers share_out(AfeBins *bins, AfeDynamics *dynamics, AfeLobe tone)
{
    AfeLobe lobes[AFE_SPECTRUM_HARMONICS], harmonics = {0};
    take_harmonics(bins, dynamics, tone.power, lobes);
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++) {
        harmonics.power += lobes[i].power;
        harmonics.bins += lobes[i].bins;
    }
    AfeNoiseFloor noise = afe_bins_noise(bins);
    double doubt = afe_quantisation_doubt(sqrt(2 * tone.power), dynamics->cycles_per_sample,
                                          dynamics->length, noise.power);
    AfePowers powers = {
        .tone = afe_bins_line(bins, tone, noise.density),
        .noise = {noise.power, hypot(AFE_Z95 * sqrt(noise.variance), doubt)},
        .distortion = afe_bins_line(bins, harmonics, noise.density),
        .spur = find_spur(bins, dynamics, lobes, noise.density),
        .density = noise.density,
    };
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        powers.harmonics[i] = lobes[i].power;
    return powers;
}

static void set_figures(AfeDynamics *dynamics, const AfePowers *powers)
{
    AfeEstimate full = {full_scale_power(dynamics->bits), 0};
    AfeEstimate unwanted = {powers->noise.value + MAX(powers->distortion.value, 0),
                            hypot(powers->noise.uncertainty, powers->distortion.uncertainty)};
    dynamics->thd_is_bound = powers->distortion.value <= powers->distortion.uncertainty;
    AfeEstimate distortion =
        dynamics->thd_is_bound ? as_bound(powers->distortion) : powers->distortion;

    dynamics->amplitude =
        afe_estimate_root(afe_estimate_ratio(powers->tone, (AfeEstimate){0.5, 0}));
    /* Noise moves the lobe's centre, in bins, by less than it changes the lobe's power. */
    dynamics->cycles_per_sample_uncertainty =
        powers->tone.uncertainty / powers->tone.value / (double)dynamics->length;
    dynamics->tone_dbfs = power_ratio_db(powers->tone, full);
    dynamics->snr = below_db(powers->noise, powers->tone);
    dynamics->sinad = below_db(unwanted, powers->tone);
    dynamics->thd = power_ratio_db(distortion, powers->tone);
    dynamics->sfdr = below_db(powers->spur, powers->tone);
    dynamics->enob = effective_bits(dynamics->sinad);
    dynamics->snr_full_scale = below_db(powers->noise, full);
    dynamics->sinad_full_scale = below_db(unwanted, full);
    dynamics->sfdr_full_scale = below_db(powers->spur, full);
    dynamics->enob_full_scale = effective_bits(dynamics->sinad_full_scale);
}

/* A tone may use the end codes. It is clipped when it dwells there longer than a peak that is
 * 1.25 LSB deep would. */
static gboolean is_clipped(const AfePeriodogram *periodogram, double amplitude)
{
    double allowed = afe_sine_dwell(amplitude, 1.25) * (double)periodogram->stats.samples;
    return (double)MAX(periodogram->at_rail[0], periodogram->at_rail[1]) > allowed + 2;
}

/* The samples after which the tone repeats, if few enough to spoil the figures; else 0.
 * Up to 11, harmonics fall on the tone. Beyond that, noise of 0.3 LSB breaks the pattern. */
static guint locked_period(const AfeDynamics *dynamics, const AfePowers *powers)
{
    gboolean dithered = powers->noise.value > 2.0 / 12;
    guint longest = dithered ? AFE_SPECTRUM_HARMONICS + 2 : LONGEST_LOCK;
    for (guint period = 2; period <= MIN(longest, dynamics->length / 16); period++) {
        double slip = fabs(remainder(dynamics->cycles_per_sample * period, 1));
        if (slip * (double)dynamics->length < 0.25)
            return period;
    }
    return 0;
}

/* The noise of the samples in no block, over what the spectrum predicts. Only the tone and DC may
 * have been taken from `bins`. */
static double tail_ratio(const AfeBins *bins, const AfePeriodogram *periodogram, double tone)
{
    if (periodogram->tails.count == 0)
        return 1;
    return afe_residue_power(&periodogram->tails, tone) /
           (afe_residue_predict(bins->power, bins->count, tone) * bins->scale);
}

/* Counts as noise what the sine fit finds and the spectrum does not. */
static void add_hidden(AfeDynamics *dynamics, AfePowers *powers, const AfeRecordCheck *check)
{
    powers->noise.value += check->hidden;
    powers->noise.uncertainty = hypot(powers->noise.uncertainty, check->hidden / 2);
    if (check->hidden_line > powers->spur.value) {
        powers->spur = (AfeEstimate){check->hidden_line, check->hidden_line / 2};
        dynamics->spur_cycles_per_sample = check->under_dc ? 0 : dynamics->cycles_per_sample;
        dynamics->sfdr_is_bound = FALSE;
    }
}

static void check_tone(AfeDynamics *dynamics, const AfePeriodogram *periodogram, AfePowers *powers)
{
    guint period = locked_period(dynamics, powers);
    if (is_clipped(periodogram, sqrt(2 * powers->tone.value))) {
        double at_rails = (double)(periodogram->at_rail[0] + periodogram->at_rail[1]);
        refuse(dynamics, AFE_PROBLEM_CLIPPED,
               g_strdup_printf(_("The tone is clipped: %.3g %% of the samples lie at a rail. Lower "
                                 "it to about 1 dB under full scale, and centre it."),
                               100 * at_rails / (double)dynamics->samples));
    } else if (period > 0) {
        refuse(dynamics, AFE_PROBLEM_LOCKED,
               g_strdup_printf(_("The tone is locked to the clock: it repeats every %u samples, so "
                                 "noise and distortion cannot be separated. Move its frequency off "
                                 "a simple fraction of the sample rate."),
                               period));
    } else if (isnan(dynamics->harmonics[0].level_dbc) || isnan(dynamics->harmonics[1].level_dbc)) {
        refuse(dynamics, AFE_PROBLEM_BAD_TONE,
               g_strdup(_("The second or third harmonic aliases onto the tone, DC or the other "
                          "one. Change the frequency, or take a longer record.")));
    } else {
        AfeRecordCheck check = afe_record_check(periodogram, dynamics, powers);
        refuse(dynamics, check.problem, check.note);
        add_hidden(dynamics, powers, &check);
    }
}

static void analyse(AfeDynamics *dynamics, AfePeriodogram *periodogram)
{
    g_auto(AfeBins) bins;
    afe_bins_init(&bins, periodogram);
    gsize peak =
        periodogram->blocks == 1 ? periodogram->peak : afe_bins_peak(bins.power, bins.count);
    AfeLobe tone = afe_bins_take(&bins, (double)peak, AFE_FFT_LOBE);
    afe_bins_take(&bins, 0, AFE_FFT_LOBE - 1);
    dynamics->cycles_per_sample = tone.centre / (double)dynamics->length;
    double tails = tail_ratio(&bins, periodogram, dynamics->cycles_per_sample);
    AfePowers powers = share_out(&bins, dynamics, tone);
    powers.tail_ratio = tails;

    if (!(powers.tone.value > powers.noise.value)) {
        dynamics->cycles_per_sample = NAN;
        refuse(dynamics, AFE_PROBLEM_NO_TONE,
               g_strdup(_("No tone rises above the noise floor. Apply one steady sine, about 1 dB "
                          "under full scale, and check that the samples are evenly spaced.")));
    } else if (peak < 2 * AFE_FFT_LOBE || peak + AFE_FFT_LOBE >= bins.count) {
        refuse(dynamics, AFE_PROBLEM_BAD_TONE,
               g_strdup_printf(_("The tone lies too near DC or half the sample rate. Choose one at "
                                 "least %d cycles from both in %zu samples."),
                               2 * AFE_FFT_LOBE, dynamics->length));
    } else {
        check_tone(dynamics, periodogram, &powers);
        set_figures(dynamics, &powers);
    }
}

static void copy_power(AfeDynamics *dynamics, const AfePeriodogram *periodogram)
{
    double scale = periodogram->window.scale * periodogram->window.bandwidth /
                   (double)periodogram->blocks / full_scale_power(dynamics->bits);
    dynamics->length = periodogram->length;
    dynamics->bins = periodogram->length / 2 + 1;
    dynamics->power = g_new(float, dynamics->bins);
    const double *from = periodogram->power;
    float *to = dynamics->power;
    /* The compiler vectorises a loop that leaves nothing over. */
    gsize whole = dynamics->bins & ~(gsize)3;
    for (gsize bin = 0; bin < whole; bin++)
        to[bin] = (float)(from[bin] * scale);
    for (gsize bin = whole; bin < dynamics->bins; bin++)
        to[bin] = (float)(from[bin] * scale);
}

AfeDynamics *afe_periodogram_figures(AfePeriodogram *periodogram, guint bits)
{
    AfeDynamics *dynamics = afe_dynamics_new(bits);
    dynamics->samples = periodogram->stats.samples;
    if (periodogram->blocks == 0) {
        return refuse(dynamics, AFE_PROBLEM_TOO_FEW,
                      g_strdup_printf(_("There are too few samples for a spectrum. Take at least "
                                        "%d in one record; %d is a good length."),
                                      AFE_SPECTRUM_MIN_LENGTH, AFE_SPECTRUM_LENGTH));
    }

    copy_power(dynamics, periodogram);
    if (periodogram->stats.min == periodogram->stats.max) {
        return refuse(dynamics, AFE_PROBLEM_DEAD,
                      g_strdup_printf(_("Every sample reads code %u: the bus or the channel is "
                                        "dead, or no signal reaches it. Check the wiring, the "
                                        "clock and the generator."),
                                      periodogram->stats.min));
    }
    analyse(dynamics, periodogram);
    return dynamics;
}
