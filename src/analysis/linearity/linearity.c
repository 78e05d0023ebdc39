#include "analysis/linearity/linearity.h"

/* The share of the samples that an overdrive of 5 % at each end adds. */
#define OVERDRIVE 1.1

AfeLinearity *afe_linearity_new(AfeHistogram *histogram, AfeDensityShape shape, AfeInlLine line)
{
    AfeLinearity *linearity = g_new0(AfeLinearity, 1);
    linearity->bits = afe_histogram_bits(histogram);
    linearity->shape = shape;
    linearity->line = line;
    linearity->summary = afe_histogram_summarise(histogram);
    linearity->counts =
        g_memdup2(afe_histogram_counts(histogram), sizeof(guint64) << linearity->bits);
    linearity->hits_per_code = linearity->swing_lsb = linearity->source.stated_dbc = NAN;
    linearity->dnl_min = linearity->dnl_max = AFE_ESTIMATE_NONE;
    linearity->inl_min = linearity->inl_max = linearity->source.inl = AFE_ESTIMATE_NONE;
    linearity->missing_codes = linearity->narrow_codes = AFE_ESTIMATE_NONE;
    linearity->missing = g_array_new(FALSE, FALSE, sizeof(guint));
    return linearity;
}

gboolean afe_linearity_refuse(AfeLinearity *linearity, AfeProblem problem, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *sentence = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *before = linearity->note;
    linearity->note = before ? g_strconcat(before, " ", sentence, NULL) : g_strdup(sentence);
    if (!before)
        linearity->problem = problem;
    return FALSE;
}

void afe_linearity_free(AfeLinearity *linearity)
{
    if (!linearity)
        return;
    g_free(linearity->note);
    g_free(linearity->diagnosis);
    g_array_unref(linearity->missing);
    g_free(linearity->counts);
    g_free(linearity->dnl);
    g_free(linearity->inl);
    g_free(linearity->source.bend);
    g_free(linearity->source.failure);
    g_free(linearity);
}

guint afe_linearity_faulty_bits(const AfeLinearity *linearity)
{
    return linearity->stuck_low | linearity->stuck_high | linearity->bridged | linearity->swapped;
}

AfeBendAllowance afe_linearity_allowance(const AfeLinearity *linearity, double distortion_dbc,
                                         AfeInlLine line)
{
    /* They are 2·h·x² and 4·h·x³ of the amplitude, of which the converter sees the share `seen`. */
    double half = (1U << linearity->bits) / 2.0, seen = MIN(2 * half / linearity->swing_lsb, 1);
    double size = pow(10, distortion_dbc / 20) * half;
    double bow = 2 * size * seen * (line == AFE_INL_BEST_FIT ? 2.0 / 3 : 1);
    return (AfeBendAllowance){bow, bow + 4 * size * seen * seen * 0.4};
}

void afe_linearity_allow_for_source(AfeLinearity *linearity, double distortion_dbc)
{
    double bend = afe_linearity_allowance(linearity, distortion_dbc, linearity->line).whole;
    linearity->source.stated_dbc = distortion_dbc;
    linearity->source.stated_lsb = bend;
    linearity->inl_min.uncertainty += bend;
    linearity->inl_max.uncertainty += bend;
    if (fabs(linearity->bow_lsb) <= bend)
        linearity->bow_lsb = 0;
}

guint64 afe_density_samples_needed(guint bits, AfeDensityShape shape, double dnl_lsb)
{
    g_return_val_if_fail(dnl_lsb > 0, 0);

    /* A count of h is off by z·√h + z²/4 + 1.5 at most. Solved for an error of dnl·h. */
    double codes = 1U << bits, z = afe_normal_95_of(codes);
    double root = (z + sqrt(z * z + dnl_lsb * (z * z + 6))) / (2 * dnl_lsb);
    double samples = root * root * codes * OVERDRIVE * (shape == AFE_DENSITY_SINE ? G_PI / 2 : 1);
    return (guint64)ceil(MIN(samples, 1e18));
}
