/* A run's recorded supply and temperature against the chip's operating conditions. */
#pragma once

#include "chip/chip.h"
#include "result/run.h"

/* Outside them the datasheet promises nothing: the run gets a warning, and each pass against one of
 * the chip's limits becomes inconclusive. A plan's own limits stand. */
void afe_conditions_judge(AfeRun *run, const AfeChip *chip, double supply_v);
