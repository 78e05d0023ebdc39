/* Other things that a table may be than what it was taken for. */
#pragma once

#include "io/capture/text/choice.h"

/* Two bare columns, the first counting up: an index and codes, or codes and their counts. */
gboolean afe_text_doubt_histogram(AfeTextTable *table, AfeTextLayout *layout, GError **error);
/* Refuses a table that has a row only where the code changes. */
gboolean afe_text_doubt_changes(AfeTextTable *table, const AfeTextLayout *layout, GError **error);
/* A first row may number the columns, or state how many samples follow. */
void afe_text_doubt_first_row(const AfeTextTable *table, AfeTextLayout *layout);
