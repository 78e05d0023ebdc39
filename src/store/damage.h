/* Private to the store: puts damage into sentences, and adds them to a list of char. */
#pragma once

#include "store/sql.h"

/* Opens a log to read. Why a file cannot be read as one is a sentence, and no error. */
AfeStore *afe_damage_open(const char *path, GPtrArray *damage, GError **error);

/* `sentence` has a %s for the `ids` (gint64), which become "3, 7–19". No ids give no sentence. */
void afe_damage_list_runs(GPtrArray *damage, const char *sentence, GArray *ids);
