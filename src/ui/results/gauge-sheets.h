/* Shows gauge studies of the same runs, each on a tab. */
#pragma once

#include "ui/results/sheets.h"

/* `studies` holds AfeGauge. */
void afe_sheets_show_gauges(AfeSheets *sheets, const GPtrArray *studies);
