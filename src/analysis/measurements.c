#include "analysis/measurements.h"

#include "analysis/core/figure-group.h"
#include "base/i18n.h"

void afe_run_add_summary(AfeRun *run, const char *channel, const AfeHistogramSummary *summary)
{
    /* The samples of a waveform are not independent, so their mean gets no uncertainty. */
    afe_figure_add_level(&(AfeFigureGroup){run, channel, NULL, NULL}, summary->samples,
                         (AfeEstimate){summary->mean, NAN}, summary->min, summary->max);
}
