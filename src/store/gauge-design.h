/* Private to the store: which runs of a log make a crossed study. */
#pragma once

#include "result/gauge.h"
#include "store/sql.h"

typedef struct {
    gint64 id;
    guint part;      /* below the gauge's `parts` */
    guint appraiser; /* among the gauge's `appraisers` */
} AfeGaugeTrial;

/* Within a transaction. Gives AfeGaugeTrial, the oldest first, and fills in all of `gauge` but its
 * results. `gauge->by` must be set. */
GArray *afe_gauge_design(AfeGauge *gauge, AfeStore *store, const AfeFilter *filter);
