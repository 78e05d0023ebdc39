#include "analysis/order/sparkle.h"

#include "base/i18n.h"

#define INPUT_RMS 5
#define OUTPUT_RMS 3
#define MOST_LEVELS 64
#define LEAST_HITS 3
/* Sparkle that must be larger than this share of the range to show is not measured. */
#define COARSEST 0.25

/* Whether the transfer curve gives such a code at a level that noise could have reached. Then the
 * sample shows INL or a reversal. */
static gboolean is_on_curve(const AfeTally *tally, const AfeStray *stray)
{
    float reach = INPUT_RMS * stray->noise_lsb + 1, top = (float)((1U << tally->bits) - 1);
    float slack = MAX(OUTPUT_RMS * stray->noise_lsb, 2);
    guint last = (guint)MIN(stray->level + reach + 0.5F, top);
    guint step = 1 + (guint)(2 * reach / MOST_LEVELS);
    for (guint bin = (guint)MAX(stray->level - reach + 0.5F, 0); bin <= last; bin += step) {
        AfeCell cell = afe_cell_table_get(&tally->by_level, bin, 1, LEAST_HITS, 0);
        if (cell[AFE_CELL_COUNT] >= LEAST_HITS &&
            fabsf((float)bin + cell[AFE_CELL_SUM] / cell[AFE_CELL_COUNT] - (float)stray->code) <
                slack)
            return TRUE;
    }
    return FALSE;
}

/* The upper side of a Poisson count's interval, which is the longer; 3 for no event. */
static double count_uncertainty(double count)
{
    return count == 0 ? 3 : AFE_Z95 * sqrt(count) + 2;
}

AfeOrderFigure afe_sparkle_rate(const AfeTally *tally)
{
    double checked = (double)tally->checked, distance = tally->distance_sum / checked;
    double count = 0;
    for (guint i = 0; i < tally->strays->len; i++)
        count += !is_on_curve(tally, &g_array_index(tally->strays, AfeStray, i));

    if (count == 0 && distance > COARSEST * (1U << tally->bits)) {
        return (AfeOrderFigure){
            AFE_ESTIMATE_NONE,
            g_strdup_printf(_("The samples scatter so widely about the fitted wave that an error "
                              "of %.0f LSB would not stand out."),
                            distance)};
    }
    double scale = (double)tally->stray_stride / checked;
    AfeOrderFigure figure = {{count * scale, count_uncertainty(count) * scale}, NULL};
    if (count > 0) {
        figure.note = g_strdup_printf(_("Samples more than %.0f LSB from where their neighbours "
                                        "put them: %.0f."),
                                      distance, count * (double)tally->stray_stride);
    }
    return figure;
}
