/* A run's curves of one name, for one channel or for all. It has no widgets. */
#pragma once

#include "result/plot.h"

/* `second` is overlaid unless it is NULL. All channels show when `channel` is NULL, or has no such
 * curve. NULL when no channel has one. */
AfePlot *afe_run_plot(const AfeRun *run, const AfeRun *second, const char *name,
                      const char *channel);
