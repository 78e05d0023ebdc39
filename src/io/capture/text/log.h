/* A serial monitor's log, as "14:02:00.010 -> ADC=1502 counts": its lines as rows of a table. */
#pragma once

#include "io/capture/text/head.h"

/* If the head's rows are a log, sets its `log`, and turns them into the table's. Fails if lines of
 * several kinds could hold the samples. */
gboolean afe_text_log_recognise(AfeTextHead *head, AfeFileSource *source, GError **error);
void afe_text_log_free(struct AfeTextLog *log);

/* The line's numbers between tabs, which hold until the next call. A damaged line comes back as it
 * is, and a line about something else with a NULL `start`. */
AfeTextSpan afe_text_log_convert(struct AfeTextLog *log, AfeTextSpan text,
                                 const AfeTextLines *lines);
/* Adds a column's samples from the next lines, as long as they are like the first, and returns how
 * many. */
gsize afe_text_log_scan(struct AfeTextLog *log, guint column, AfeTextLines *lines, AfeChunk *chunk);
/* Tells of the lines that were passed over. */
void afe_text_log_warn(const struct AfeTextLog *log, AfeFileInfo *info);
