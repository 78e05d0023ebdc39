/* How much of a step the next sample of a channel still lacks. */
#pragma once

#include "result/run.h"

typedef struct AfeLag AfeLag;

AfeLag *afe_lag_new(guint bits);
void afe_lag_free(AfeLag *lag);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeLag, afe_lag_free)

/* Each chunk follows the one before it in time, … */
void afe_lag_add(AfeLag *lag, const guint16 *samples, gsize count);
/* … unless this call comes between them. */
void afe_lag_next_record(AfeLag *lag);

/* Ends the record, and adds "lag". It is inconclusive without steps, or with too slow ones. */
void afe_run_add_lag(AfeRun *run, const char *channel, AfeLag *lag);
