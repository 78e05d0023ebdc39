/* Decides which of a table's cells are the samples, and in what order. */
#pragma once

#include "io/capture/text/choice.h"

/* Marks the info's columns as used, and sets the source's line length. */
gboolean afe_text_layout_choose(AfeTextTable *table, AfeTextLayout *layout, GError **error);
