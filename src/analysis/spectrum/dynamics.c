#include "analysis/spectrum/dynamics.h"

/* The source may explain all of the distortion, which is then any distance away in dB. Judging
 * takes AFE_BOUND_UNCERTAINTY_DB itself to be wide on the good side only, and this is not. */
#define FURTHEST_DB (AFE_BOUND_UNCERTAINTY_DB + 1)
/* Under a poor source, the interval must still reach down to what a good part gives. */
#define GOOD_PART_DBC (-70)

AfeDynamics *afe_dynamics_new(guint bits)
{
    AfeDynamics *d = g_new0(AfeDynamics, 1);
    d->bits = bits;
    d->cycles_per_sample = d->cycles_per_sample_uncertainty = d->spur_cycles_per_sample = NAN;
    d->source_dbc = NAN;
    d->amplitude = d->tone_dbfs = AFE_ESTIMATE_NONE;
    d->snr = d->sinad = d->thd = d->sfdr = d->enob = AFE_ESTIMATE_NONE;
    d->snr_full_scale = d->sinad_full_scale = AFE_ESTIMATE_NONE;
    d->sfdr_full_scale = d->enob_full_scale = AFE_ESTIMATE_NONE;
    for (guint i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        d->harmonics[i] = (AfeHarmonic){i + 2, NAN, NAN};
    return d;
}

void afe_dynamics_free(AfeDynamics *dynamics)
{
    if (!dynamics)
        return;
    g_free(dynamics->note);
    g_free(dynamics->power);
    g_free(dynamics);
}

static double amplitude_of(double decibels)
{
    return pow(10, decibels / 20);
}

static double better_db(double now, double least)
{
    return MIN(20 * log10(now / least), MAX(FURTHEST_DB, 20 * log10(now) - GOOD_PART_DBC));
}

/* How far the root of `rest`² + `measured`² moves, in dB, when `measured` is off by `source`.
 * A harmonic of the source adds to the part's own or cancels it, so it is amplitudes that add. */
static double reach_db(double measured, double source, double rest)
{
    double now = hypot(measured, rest);
    double worse = 20 * log10(hypot(measured + source, rest) / now);
    return MAX(worse, better_db(now, hypot(MAX(measured - source, 0), rest)));
}

/* A level that is lost in the noise is a bound already, and stays one unless the source counts. */
static void widen(AfeEstimate *figure, double reach)
{
    if (figure->uncertainty != AFE_BOUND_UNCERTAINTY_DB)
        figure->uncertainty += reach;
    else if (reach > 3)
        figure->uncertainty = MAX(reach + 6, FURTHEST_DB);
}

/* The spur may be the source's, or a harmonic that the source has cancelled may be larger. */
static double sfdr_reach_db(const AfeDynamics *dynamics, double source)
{
    double spur = amplitude_of(-dynamics->sfdr.value), most = spur, least = spur;
    for (guint i = 0; i < 2; i++) {
        double harmonic = fmin(amplitude_of(dynamics->harmonics[i].level_dbc), spur);
        double apart = dynamics->harmonics[i].cycles_per_sample - dynamics->spur_cycles_per_sample;
        most = MAX(most, harmonic + source);
        if (fabs(apart) * (double)dynamics->length < 1)
            least = MAX(spur - source, 0);
    }
    return MAX(20 * log10(most / spur), better_db(spur, least));
}

void afe_dynamics_allow_for_source(AfeDynamics *dynamics, double distortion_dbc)
{
    double each = amplitude_of(distortion_dbc), both = G_SQRT2 * each;
    dynamics->source_dbc = distortion_dbc;
    if (!(each > 0) || isnan(dynamics->sinad.value))
        return;
    double thd = amplitude_of(dynamics->thd.value);
    double sinad = reach_db(thd, both, amplitude_of(-dynamics->snr.value));
    double sfdr = sfdr_reach_db(dynamics, each);
    widen(&dynamics->thd, reach_db(thd, both, 0));
    widen(&dynamics->sfdr, sfdr);
    widen(&dynamics->sfdr_full_scale, sfdr);
    widen(&dynamics->sinad, sinad);
    widen(&dynamics->sinad_full_scale, sinad);
    dynamics->enob.uncertainty = dynamics->sinad.uncertainty / 6.02;
    dynamics->enob_full_scale.uncertainty = dynamics->sinad_full_scale.uncertainty / 6.02;
}
