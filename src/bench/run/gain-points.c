/* No one stimulus suits 32 dB of gain, so the points are measured in ranges. Within a range two
 * fixed levels serve every point, and each range starts at the point where the last one ended. The
 * source's own error therefore cancels in every ratio of gains. */
#include "bench/run/gain-points.h"

#include "analysis/core/fit.h"
#include "base/i18n.h"
#include "bench/run/input-level.h"
#include "bench/run/input-range.h"

/* A range's greatest gain over its least. Wider ranges save changes and cost resolution. */
#define RANGE 3.3
#define RANGE_BY_HAND 6.5
/* As shares of full scale, at a range's greatest gain: the two levels, how near they must be, and
 * how far one retreats from a rail that another point touches. */
#define LOW_LEVEL 0.18
#define HIGH_LEVEL 0.86
#define TOLERANCE 0.05
#define RETREAT 0.11
#define MAX_RETREATS 3
#define LEAST_SPAN_LSB 8
/* A ratio of spans that scatter by more than this share has no normal error. */
#define MOST_SCATTER 0.2
/* Of a nominal gain, at 95 %. */
#define NOMINAL_UNCERTAINTY 0.05
/* INL that swamps a gain unless it has been measured, as a share of full scale. */
#define LARGE_INL 0.01

guint afe_probe_gain_code(const AfeProbe *probe)
{
    return afe_field_get(probe->channel->gain, &probe->registers);
}

void afe_probe_set_gain(AfeProbe *probe, guint code)
{
    afe_field_set(probe->channel->gain, &probe->registers, code);
}

static void add_point(GArray *points, const AfeProbe *probe, guint code)
{
    for (guint i = 0; i < points->len; i++) {
        if (g_array_index(points, AfeGainPoint, i).code == code)
            return;
    }
    AfeGainPoint point = {.code = code, .boost = 1};
    point.nominal = afe_field_to_gain(probe->channel->gain, &probe->registers, code, &point.boost);
    g_array_append_val(points, point);
}

static gint by_gain(gconstpointer a, gconstpointer b)
{
    double difference = ((const AfeGainPoint *)a)->nominal - ((const AfeGainPoint *)b)->nominal;
    return (difference > 0) - (difference < 0);
}

GArray *afe_gain_points(const AfeProbe *probe, guint count)
{
    const AfeField *field = probe->channel->gain;
    const AfeScale *scale = afe_field_scale(field, &probe->registers);
    guint boost = scale->boost_bit >= 0 ? 1u << scale->boost_bit : 0;
    int min = 0;
    int max = (int)boost - 1;
    if (!boost)
        afe_field_step_range(field, &probe->registers, &min, &max);

    GArray *points = g_array_new(FALSE, FALSE, sizeof(AfeGainPoint));
    int intervals = (int)MIN(count - 1, (guint)(max - min));
    for (int i = 0; i <= intervals; i++) {
        int steps = min + (int)lround((double)(max - min) * i / intervals);
        guint code = boost ? (guint)steps : afe_field_from_steps(field, &probe->registers, steps);
        add_point(points, probe, code);
        if (count == AFE_EVERY_CODE || i == 0 || i == intervals)
            add_point(points, probe, code | boost);
    }
    add_point(points, probe, afe_probe_gain_code(probe));
    g_array_sort(points, by_gain);
    return points;
}

AfeGainPoint afe_gain_point_extreme(const AfeProbe *probe, gboolean greatest)
{
    g_autoptr(GArray) points = afe_gain_points(probe, 2);
    return g_array_index(points, AfeGainPoint, greatest ? points->len - 1 : 0);
}

AfeEstimate afe_gain_input_mv_per_lsb(const AfeProbe *probe)
{
    return afe_estimate_widen((AfeEstimate){1000 / afe_probe_codes_per_v(probe), 0},
                              NOMINAL_UNCERTAINTY);
}

double afe_gain_scale_error(const AfeProbe *probe)
{
    const AfeRig *rig = probe->rig;
    /* A meter's error is in each slope already. */
    return hypot(rig->meter ? 0 : rig->source->level_error,
                 rig->transfers[probe->channel->adc].scale_error);
}

typedef struct {
    AfeTrial *trial;
    AfeProbe *probes;
    guint count;
    const GArray *points;
    guint first; /* the range's points, inclusive */
    guint last;
} Range;

/* One of a range's two levels. */
typedef struct {
    AfeEstimate setting;       /* volts, or offset steps; only a meter's error is counted here */
    double reached;            /* at the range's greatest gain */
    AfeLevelReading *readings; /* laid out as the slopes are */
} Level;

static const AfeGainPoint *point_at(const Range *range, guint index)
{
    return &g_array_index(range->points, AfeGainPoint, index);
}

static gboolean aim(const Range *range, double target, Level *level, GError **error)
{
    AfeProbe *probe = &range->probes[0];
    afe_probe_set_gain(probe, point_at(range, range->last)->code);
    AfeLevelReading reading;
    AfeAim dc = {target, TOLERANCE * afe_probe_full_scale(probe), 0};
    if (!(probe->driven ? afe_input_range_seek(probe, &dc, &reading, error)
                        : afe_probe_lift(probe, target, &reading, error)))
        return FALSE;
    level->setting =
        (AfeEstimate){probe->driven ? probe->rig->stimulus.level_v : afe_probe_offset(probe), 0};
    level->reached = reading.level;
    return !probe->driven || !probe->rig->meter ||
           afe_input_level_read(probe, &level->setting, error);
}

/* `rail` gets −1 or 1 at the first reading that is clipped, and otherwise 0. */
static gboolean read_points(const Range *range, Level *level, int *rail, GError **error)
{
    gsize samples = afe_trial_samples(range->trial, AFE_READING_SAMPLES);
    *rail = 0;
    for (guint p = 0; p < range->count && !*rail; p++) {
        for (guint i = range->first; i <= range->last && !*rail; i++) {
            AfeLevelReading *reading = &level->readings[p * range->points->len + i];
            afe_probe_set_gain(&range->probes[p], point_at(range, i)->code);
            if (!afe_probe_measure(&range->probes[p], samples, reading, error))
                return FALSE;
            if (reading->clipped)
                *rail = reading->codes.low_share > reading->codes.high_share ? -1 : 1;
        }
    }
    return TRUE;
}

static gboolean read_level(const Range *range, double share, double scale, Level *level,
                           GError **error)
{
    for (int retreats = 0, rail = 0; retreats <= MAX_RETREATS; retreats++) {
        share -= rail * RETREAT;
        if (!aim(range, share * scale, level, error) || !read_points(range, level, &rail, error))
            return FALSE;
        if (!rail)
            return TRUE;
    }
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("No level keeps gain codes %u to %u clear of the rails. The offset or the "
                      "noise is too large; check the board’s input."),
                    point_at(range, range->first)->code, point_at(range, range->last)->code);
}

static gboolean chain_row(const Range *range, const Level *low, const Level *high, guint row,
                          AfeGainSlope *slopes, GError **error)
{
    AfeEstimate input = {fabs(high->setting.value - low->setting.value),
                         high->setting.uncertainty + low->setting.uncertainty};
    for (guint i = range->first; i <= range->last; i++) {
        guint at = row * range->points->len + i;
        const AfeLevelReading *a = &low->readings[at];
        const AfeLevelReading *b = &high->readings[at];
        AfeEstimate span = afe_probe_rise(&range->probes[row], a, b);
        if (span.value < LEAST_SPAN_LSB || !(input.value > 0))
            return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                            _("At gain code %u, channel %s moves by only %.1f LSB between two "
                              "levels. Check that the signal reaches its input."),
                            point_at(range, i)->code, range->probes[row].channel->name, span.value);
        double scatter = hypot(a->scatter, b->scatter);
        if (scatter > MOST_SCATTER * span.value)
            return afe_fail(
                error, AFE_ERROR_INCONCLUSIVE,
                _("At gain code %u, the level of channel %s wanders by %.1f LSB, and the signal is "
                  "only %.1f LSB. Look for hum or banding with the noise test."),
                point_at(range, i)->code, range->probes[row].channel->name, scatter, span.value);
        if (i == range->first && i > 0) {
            input = afe_estimate_ratio(span, slopes[at].slope);
            continue;
        }
        slopes[at].slope = afe_estimate_ratio(span, input);
        slopes[at].step_uncertainty = hypot(a->resolution, b->resolution) / input.value;
        slopes[at].scatter = scatter / input.value;
    }
    return TRUE;
}

static gboolean measure_range(const Range *range, AfeGainSlope *slopes, GError **error)
{
    g_autofree AfeLevelReading *readings =
        g_new0(AfeLevelReading, 2 * range->count * range->points->len);
    Level low = {.readings = readings};
    Level high = {.readings = readings + range->count * range->points->len};
    double full_scale = afe_probe_full_scale(range->probes);
    /* An offset DAC reaches only part of the way up, so the low level goes by the high one. */
    if (!read_level(range, HIGH_LEVEL, full_scale, &high, error) ||
        !read_level(range, LOW_LEVEL, high.reached / HIGH_LEVEL, &low, error))
        return FALSE;
    for (guint row = 0; row < range->count; row++) {
        if (!chain_row(range, &low, &high, row, slopes, error))
            return FALSE;
    }
    return TRUE;
}

gboolean afe_gain_measure_slopes(AfeTrial *trial, const AfeProbe *probes, guint count,
                                 const GArray *points, AfeGainSlope *slopes, GError **error)
{
    g_autofree AfeProbe *copies = g_memdup2(probes, count * sizeof *probes);
    Range range = {.trial = trial, .probes = copies, .count = count, .points = points};
    if (!probes->driven && !afe_probe_ground(copies, error))
        return FALSE;
    const AfeTransferCurve *transfer = &trial->rig->transfers[probes->channel->adc];
    if (!transfer->centres && transfer->inl_lsb > LARGE_INL * afe_probe_full_scale(probes))
        afe_run_warn(trial->rig->run, _("This converter’s INL makes the gains uncertain. A "
                                        "linearity test earlier in the plan corrects for it."));
    double width = probes->driven && trial->rig->source->by_hand ? RANGE_BY_HAND : RANGE;
    while (range.last + 1 < points->len) {
        range.first = range.last++;
        while (range.last + 1 < points->len && point_at(&range, range.last + 1)->nominal <=
                                                   width * point_at(&range, range.first)->nominal)
            range.last++;
        if (!measure_range(&range, slopes, error))
            return FALSE;
        afe_rig_progress(trial->rig, (double)range.last / points->len);
    }
    return TRUE;
}
