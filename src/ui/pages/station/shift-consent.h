/* What a station checks and asks before a shift: that the log can be written, whether the lot may
 * mix revisions of the plan, and whether the plan may run its command. */
#pragma once

#include "ui/pages/part-job.h"

#include <gtk/gtk.h>

/* Gets the job back if the shift may start, and else NULL, with an error unless the user said no.
 */
typedef void (*AfeShiftConsentDone)(gpointer page, AfePartJob *job, const GError *error);

/* Takes the job. `slot` is as for afe_work_start(), and must live as long as `page` does. */
void afe_shift_consent_ask(GCancellable **slot, GtkWidget *page, AfeWorkspace *workspace,
                           AfePartJob *job, AfeShiftConsentDone done);
