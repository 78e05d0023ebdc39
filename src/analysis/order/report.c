/* Turns the checks of order in time into a run's measurements. */
#include "analysis/order/order.h"

#include "base/i18n.h"

/* Some samples at the ends of records and beside gaps always go unchecked. */
#define NEARLY_ALL 0.9

static void add(AfeRun *run, const char *name, const char *channel, const AfeOrderFigure *figure,
                const char *extent)
{
    AfeEstimate estimate = figure->estimate;
    gboolean absent = isnan(estimate.value);
    AfeMeasurement *measurement =
        afe_run_add_measurement(run, name, channel, estimate.value, estimate.uncertainty);
    measurement->note = figure->note && !absent ? g_strjoin(" ", figure->note, extent, NULL)
                                                : g_strdup(absent ? figure->note : extent);
}

void afe_run_add_order(AfeRun *run, const char *channel, const AfeOrderResult *result)
{
    g_autofree char *extent = NULL;
    if ((double)result->checked < NEARLY_ALL * (double)result->samples) {
        extent = g_strdup_printf(_("%llu of the %llu samples were checked."),
                                 (unsigned long long)result->checked,
                                 (unsigned long long)result->samples);
    }
    add(run, "code_reversals", channel, &result->reversals, extent);
    add(run, "sparkle_rate", channel, &result->sparkle_rate, extent);
    add(run, "hysteresis", channel, &result->hysteresis, extent);
}
