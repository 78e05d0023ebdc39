/* What the terminal, the window and the reports all say about a run or a lot. */
#pragma once

#include "result/lot.h"

typedef struct {
    const char *label; /* translated */
    char *text;
} AfeFact;

/* AfeFact: who tested what, when, and under which conditions. What is absent is left out. */
GPtrArray *afe_describe_run(const AfeRun *run);
GPtrArray *afe_describe_lot(const AfeLot *lot);

/* The first few of `names` (char), with commas between them. */
char *afe_describe_names(const GPtrArray *names);

/* "1 (Good)". `name` may be NULL. */
char *afe_describe_bin(guint number, const char *name);

/* The measurement that best explains a verdict other than a clean pass, or NULL. */
const AfeMeasurement *afe_describe_culprit(const AfeRun *run);

/* Why a run did not pass, or passed only marginally: its worst measurement, or else its message.
 * NULL when there is nothing to say. */
char *afe_describe_reason(const AfeRun *run);

/* "DNL, highest (red): 1.93 ± 0.03 LSB, limit ≤ 1.5", and then its note. */
char *afe_describe_measurement(const AfeMeasurement *measurement);

/* One measurement in two runs, which own it. One side is NULL when only the other has it. */
typedef struct {
    const AfeMeasurement *first;
    const AfeMeasurement *second;
    double change;      /* second − first */
    double uncertainty; /* of the change */
} AfeDifference;

/* AfeDifference, in the first run's order. */
GArray *afe_describe_differences(const AfeRun *first, const AfeRun *second);
