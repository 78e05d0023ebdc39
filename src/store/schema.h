/* Private to the store: the log's tables, and how an older log gets them. */
#pragma once

#include "store/sql.h"

/* PRAGMA application_id: "AFEB". */
#define AFE_SCHEMA_APPLICATION_ID 0x41464542

/* Step N is the SQL that takes a log from version N to N + 1; an empty file has version 0.
 * NULL-terminated. A released step never changes: add one, and a fixture in tests/store. */
extern const char *const afe_schema_steps[];

guint afe_schema_version(void);

/* Within a transaction: the log's version. One above `newest`, or a foreign database, is a fault.
 */
guint afe_schema_read_version(AfeStore *store, guint newest);

/* The same from the file's first bytes, before SQLite has locked, recovered or changed anything. */
void afe_schema_check_header(AfeStore *store);

/* Within a transaction that has read: a file that is shorter than its header says is a fault. */
void afe_schema_check_size(AfeStore *store);

/* Applies the steps that the log lacks: all of them, or none. */
gboolean afe_schema_upgrade(AfeStore *store, const char *const *steps, GError **error);
