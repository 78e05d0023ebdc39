/* A text file whose titles state another length than its data has. */
#pragma once

#include "io/capture/text/table.h"

/* At the end of a file that was read whole. */
gboolean afe_text_check_length(const AfeTextTable *table, guint64 rows, guint64 samples,
                               GError **error);
