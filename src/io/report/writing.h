/* What every report does: start a document, fill it and write its file. */
#pragma once

#include "io/report/document.h"

/* `label` names the part or the lot. It and `chip` may be NULL. */
AfeDocument *afe_report_start(const char *title, const char *chip, const char *label,
                              gboolean simulated);

/* These take the grid or the facts. An empty grid adds nothing, and `remark` may be NULL. */
void afe_report_add_grid(AfeDocument *document, const char *heading, AfeGrid *grid,
                         const char *remark);
void afe_report_add_facts(AfeDocument *document, const char *heading, GPtrArray *facts);
void afe_report_add_warnings(AfeDocument *document, const GPtrArray *warnings);
/* Shows the document's plots here. */
void afe_report_add_figures(AfeDocument *document, const char *heading);

/* Takes the document, and writes it as io/report/report.h says. */
gboolean afe_report_publish(AfeDocument *owned, const char *path, GPtrArray *warnings,
                            GCancellable *cancellable, GError **error);
