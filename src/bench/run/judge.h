/* Limits and verdicts for a run's measurements. */
#pragma once

#include "bench/plan/plan.h"
#include "result/run.h"

/* Something that a good part may have, and that can move a measurement past a datasheet's limit. */
typedef struct {
    AfeMeasurement *measurement;
    double low; /* the values that it could have had without that cause */
    double high;
    char *cause;
} AfeExcuse;

/* Gives each measurement its limit, verdict and marginal flag, gives curves their limit lines, and
 * raises the run's verdict to the worst. The chip's limits are those for the run's clock; the
 * plan's win over them. Either of `chip` and `plan` may be NULL.
 *
 * A value inside its limit is inconclusive, not a pass, when its uncertainty both reaches the limit
 * and is wider than the room that the limit gives, or when its `unexplained` error reaches it.
 * A value that misses its limit only through its interference is inconclusive, whoever set the
 * limit. A measurement that is inconclusive or failed already keeps that verdict and its note. With
 * a chip, a faulty data bit fails, and its limits for a tone need one near full scale. */
void afe_judge_run(AfeRun *run, const AfeChip *chip, const AfePlan *plan);

/* The limit and the verdict of one measurement, by itself. */
void afe_judge_measurement(AfeMeasurement *measurement, const AfeChip *chip, const AfePlan *plan,
                           double clock_hz);

/* After that: makes a miss of the chip's limit, or of its guard band, inconclusive if the excuse
 * covers it. */
void afe_judge_excuse(const AfeExcuse *excuse, const AfeChip *chip, const AfePlan *plan,
                      double clock_hz);

/* Gives the curves the limit lines of their judged measurements. */
void afe_judge_curves(AfeRun *run);

/* Sets the run's bin to the first of the plan's that takes it. */
void afe_judge_assign_bin(AfeRun *run, const AfePlan *plan);
