/* DNL, INL, and the missing and narrow codes, from the transition levels of one or two records. */
#include "analysis/linearity/evidence.h"
#include "analysis/linearity/extremes.h"
#include "analysis/linearity/faults.h"

#define MISSING_DNL (-0.99 + 1e-9)
#define NARROW_DNL (-0.9 + 1e-9)
/* With this many hits per code, a code of more than half an LSB cannot be narrow by chance. */
#define SUSPECT_DNL (-0.5)
#define AMPLE_HITS 64
/* How often a code that is not narrow may go without a hit, and so pass for surely missing. */
#define NO_HIT_RISK 0.001

typedef struct {
    const AfeEvidence *evidence;
    guint count;
    const AfeLinearity *linearity;
    guint low; /* the codes that the rails give */
    guint high;
    double weight[2];
    AfeInlProfile errors[2];
    const AfeInlProfile *doubt;
    double inl_bias;
} Records;

/* Noise blurs the edge of the stimulus's density, which moves the transitions next to a rail that
 * is barely overdriven. `depth` is a transition's distance from that edge. */
typedef struct {
    double dnl;
    double inl;
} Blur;

static Blur blur_at(const AfeEvidence *evidence, double depth)
{
    double sigma = evidence->noise_lsb;
    if (evidence->transfer->shape == AFE_DENSITY_SINE)
        return (Blur){pow(sigma / depth, 2) / 4, sigma * sigma / depth / 4};
    double z = depth / sigma - 0.4;
    return z > 10 ? (Blur){0, 0} : (Blur){afe_normal_share(-z), sigma * afe_normal_density(z)};
}

static AfeCodePoint dnl_point(gconstpointer data, guint output)
{
    const Records *records = data;
    AfeCodePoint point = {records->linearity->dnl[output], .is_width = TRUE};
    guint code = afe_swap_bits(output, records->linearity->swapped);
    if (code <= records->low || code >= records->high)
        return point;

    double width = point.value + 1;
    for (guint i = 0; i < records->count; i++) {
        const AfeEvidence *evidence = &records->evidence[i];
        const AfeTransitions *transfer = evidence->transfer;
        double hits = afe_transfer_hits_in(transfer, code), weight = records->weight[i];
        double depth = MIN(transfer->overdrive_lsb[0] + (code - transfer->low - 1),
                           transfer->overdrive_lsb[1] + (transfer->high - 1 - code));

        /* Even sampling steadies a narrow code's count less: noise decides more of its hits. */
        double dispersion = evidence->dispersion;
        dispersion = MAX(dispersion, MIN(dispersion / CLAMP(width, 0.2, 1), 1));
        double bias = (evidence->width_bias + blur_at(evidence, depth).dnl) * MAX(width, 0.2);
        point.scatter += weight * weight * dispersion / hits;
        point.bias += weight * (bias + evidence->dnl_bias_lsb + weight * 0.5 / hits);
    }
    return point;
}

static double profile_at(const AfeInlProfile *profile, const Records *records, guint code)
{
    double along = (double)(code - records->low - 1) / (records->high - records->low - 1);
    return profile ? profile->lsb[(guint)(along * (profile->knots - 1) + 0.5)] : 0;
}

static AfeCodePoint inl_point(gconstpointer data, guint output)
{
    const Records *records = data;
    guint code = afe_swap_bits(output, records->linearity->swapped);
    double variance = 0;
    for (guint i = 0; i < records->count; i++)
        variance += pow(records->weight[i] * profile_at(&records->errors[i], records, code), 2);
    return (AfeCodePoint){records->linearity->inl[output], sqrt(variance),
                          records->inl_bias + profile_at(records->doubt, records, code), FALSE};
}

typedef struct {
    double found;
    double sure;
    double possible; /* of those not found */
} CodeCount;

/* With none that is sure, the interval must reach beyond 0, or a limit of 0 would fail. */
static AfeEstimate estimate_count(CodeCount count)
{
    double doubt = count.found == 0 ? count.possible
                   : count.sure > 0 ? count.found - count.sure
                                    : MAX(count.found + 1, count.possible);
    return (AfeEstimate){count.found, doubt};
}

static void count_code(CodeCount *count, const AfeCodePoint *point, double threshold, gboolean sure)
{
    if (point->value <= threshold) {
        count->found++;
        count->sure += sure;
    } else {
        count->possible += afe_code_point_bound(point, -AFE_Z95) <= threshold;
    }
}

static void find_missing(const Records *records, AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits, suspects = 1;
    const double *dnl = linearity->dnl;
    for (guint code = 0; code < codes; code++)
        suspects += dnl[code] < SUSPECT_DNL && linearity->counts[code] > 0;
    /* One side of the interval is all that matters here. */
    double z = -afe_normal_quantile(0.05 / suspects);
    double z_no_hit = fmax(z, -afe_normal_quantile(NO_HIT_RISK));
    gboolean ample = linearity->hits_per_code >= AMPLE_HITS;

    CodeCount missing = {0}, narrow = {0};
    for (guint code = 0; code < codes; code++) {
        gboolean cut_off = !linearity->partial && (code < records->low || code > records->high);
        if (!cut_off && (ample ? !(dnl[code] < SUSPECT_DNL) : isnan(dnl[code])))
            continue;
        AfeCodePoint point = cut_off ? (AfeCodePoint){.value = -1} : dnl_point(records, code);
        gboolean certain = cut_off || afe_faults_hide_code(linearity, code);
        double widest = afe_code_point_bound(&point, z);
        /* A short record cannot show a width under 0.01 LSB. There, no hit is what counts. */
        gboolean never_hit =
            linearity->counts[code] == 0 && afe_code_point_bound(&point, z_no_hit) <= NARROW_DNL;
        count_code(&missing, &point, MISSING_DNL, certain || never_hit || widest <= MISSING_DNL);
        count_code(&narrow, &point, NARROW_DNL, certain || widest <= NARROW_DNL);
        if (point.value <= MISSING_DNL)
            g_array_append_val(linearity->missing, code);
    }
    linearity->missing_codes = estimate_count(missing);
    linearity->narrow_codes = estimate_count(narrow);
}

/* Swapped bits put a code where another belongs. */
static void swap_back(double *values, const AfeLinearity *linearity, gboolean is_level)
{
    for (guint code = 0; linearity->swapped && code < 1U << linearity->bits; code++) {
        guint output = afe_swap_bits(code, linearity->swapped);
        if (output <= code)
            continue;
        double own = values[code], distance = is_level ? output - code : 0;
        values[code] = values[output] + distance;
        values[output] = own - distance;
    }
}

static void find_curves(const Records *records, AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits, low = records->low, high = records->high;
    double *inl = linearity->inl = g_new(double, codes),
           *dnl = linearity->dnl = g_new(double, codes);
    const double *first = records->evidence[0].transfer->level;
    const double *last = records->evidence[records->count - 1].transfer->level;
    double weight = 1 - records->weight[0];
    for (guint code = low + 1; code <= high; code++)
        inl[code] = first[code] + weight * (last[code] - first[code]);
    for (guint code = low + 1; code < high; code++)
        dnl[code] = inl[code + 1] - inl[code] - 1;
    afe_line_remove(linearity->line, inl + low + 1, high - low);

    double outside = linearity->partial ? NAN : -1;
    for (guint code = 0; code <= low; code++) {
        inl[code] = NAN;
        dnl[code] = outside;
    }
    for (guint code = high + 1; code < codes; code++) {
        inl[code] = NAN;
        dnl[code] = outside;
    }
    dnl[0] = dnl[low] = dnl[high] = dnl[codes - 1] = NAN;
}

void afe_figures_find(const AfeEvidence *evidence, guint count, const AfeInlProfile *doubt,
                      AfeLinearity *linearity)
{
    g_return_if_fail(count == 1 || count == 2);

    Records records = {.evidence = evidence,
                       .count = count,
                       .linearity = linearity,
                       .low = evidence->transfer->low,
                       .high = evidence->transfer->high,
                       .doubt = doubt,
                       .inl_bias = 0.5 / linearity->hits_per_code};
    for (guint i = 0; i < count; i++) {
        const AfeTransitions *transfer = evidence[i].transfer;
        double depth = MIN(transfer->overdrive_lsb[0], transfer->overdrive_lsb[1]);
        records.weight[i] = afe_transfer_fewest_hits(transfer) / linearity->hits_per_code;
        records.inl_bias +=
            records.weight[i] * (evidence[i].inl_bias_lsb + blur_at(&evidence[i], depth).inl);
        afe_scatter_inl(&evidence[i], &records.errors[i]);
    }
    find_curves(&records, linearity);
    AfeCurvature curvature =
        afe_curvature_find(linearity->inl + records.low + 1, records.high - records.low);
    swap_back(linearity->dnl, linearity, FALSE);
    swap_back(linearity->inl, linearity, TRUE);

    AfeCodeCurve dnl = {linearity->dnl, 1U << linearity->bits, dnl_point, &records};
    AfeCodeCurve inl = {linearity->inl, 1U << linearity->bits, inl_point, &records};
    linearity->dnl_min = afe_extreme_find(&dnl, -1, &linearity->dnl_min_code);
    linearity->dnl_max = afe_extreme_find(&dnl, 1, &linearity->dnl_max_code);
    linearity->inl_min = afe_extreme_find(&inl, -1, &linearity->inl_min_code);
    linearity->inl_max = afe_extreme_find(&inl, 1, &linearity->inl_max_code);
    find_missing(&records, linearity);

    double vague = MAX(linearity->inl_min.uncertainty, linearity->inl_max.uncertainty);
    if (curvature.bow_rms > 0.9 * curvature.rms && fabs(curvature.bow) > MAX(vague, 1))
        linearity->bow_lsb = curvature.bow;
}
