/* Private to the push: rows for the server's tables, as the JSON arrays that its
 * json_populate_recordset() reads. json-glib would take longer than all the rest of a push. */
#pragma once

#include "result/run.h"

/* Each function adds to an array that starts as "[", and that afe_rows_close() ends. */
void afe_rows_add_text(GString *array, const char *text);

/* Adds the run to `runs`, and its names and limits to `specs` unless they are in `sent`, a set of
 * strings. `chip_file` is the digest of that file, or NULL. */
void afe_rows_add_run(GString *runs, GString *specs, GHashTable *sent, const AfeRun *run,
                      const char *chip_file);

const char *afe_rows_close(GString *array);

/* 128 bits of the text's SHA-256, which the server takes as a uuid. */
char *afe_rows_digest(const GString *text);
