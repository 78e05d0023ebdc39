/* Private to the plan's reader. */
#pragma once

#include "bench/plan/plan.h"

/* After the tests have been read. A fault stays in the plan's keys. */
void afe_plan_read_limits_and_bins(AfePlan *plan);
