/* Columns that are not decimal, above all in what an FPGA's logic analyser exports. */
#pragma once

#include "io/capture/text/table.h"

/* Finds the header of Vivado's ILA, ChipScope or SignalTap. If there is one, sets the head's
 * separator, `header`, `first_data` and the bases that a row of radixes states. */
gboolean afe_radix_find_header(AfeTextHead *head, const AfeReadOptions *options);
/* Sets the bases that the cells leave no doubt of. */
void afe_radix_guess(AfeTextHead *head);
/* Refuses used columns that may be in another base than they would be read in. */
gboolean afe_radix_check(AfeTextTable *table, GError **error);
