/* Private to the store: transactions and statements.
 *
 * Inside a transaction nothing returns an error. The first fault is kept, all later statements do
 * nothing, and afe_sql_end() rolls back and reports it. */
#pragma once

#include "store/store.h"

#include <sqlite3.h>

struct AfeStore {
    sqlite3 *db;
    char *path;
    guint patience_ms;
    gint64 waiting_since_us;
    GHashTable *statements;   /* by their text, until the transaction ends */
    GHashTable *standings;    /* AfePartStanding of parts with many attempts, or NULL */
    gint64 standings_edition; /* the state of the log for which they hold */
    GError *fault;
    gboolean damaged; /* the fault lies in the file's contents */
};

/* A log of any version, without an upgrade. To `salvage`, it may be cut short. */
AfeStore *afe_sql_open_as_is(const char *path, gboolean salvage, GError **error);
/* A database with no journal, in a `file` that is empty, or in a scratch file for "". Messages call
 * it `name`. */
AfeStore *afe_sql_open_blank(const char *file, const char *name, GError **error);

/* SQLite's own descriptor, or NULL: closing one of ours would drop the locks that this process's
 * other connections hold on the file. */
sqlite3_file *afe_sql_file(AfeStore *store);
gint64 afe_sql_file_size(AfeStore *store);

/* Work on the whole of a larger log could hold a lock for longer than a station waits. */
#define AFE_SQL_LARGE_BYTES (64 << 20)
/* Long work ends its transaction this often, and then gives way to other programs. */
#define AFE_SQL_TURN_US (250 * G_TIME_SPAN_MILLISECOND)
void afe_sql_give_way(void);
/* Ends a read transaction, gives way, and begins another. A fault stays. */
void afe_sql_take_turns(AfeStore *store);

void afe_sql_begin_read(AfeStore *store);
void afe_sql_begin_write(AfeStore *store);
gboolean afe_sql_end(AfeStore *store, GError **error);

/* Keeps the connection's last error as the fault, unless `code` tells of success. */
gboolean afe_sql_check(AfeStore *store, int code);
/* Keeps the fault that a row holds what no afebench wrote. */
void afe_sql_damaged(AfeStore *store);
/* Clears the fault if it is one of damage, and says whether it did. */
gboolean afe_sql_forget_damage(AfeStore *store);

/* Starts a statement, binding one argument for each letter of `types`: s a string, n an int or an
 * enum, i a gint64, d a double, b a GBytes. NULL and NAN bind NULL. NULL after a fault. */
sqlite3_stmt *afe_sql_query(AfeStore *store, const char *sql, const char *types, ...);
/* Whether there is another row. `statement` may be NULL. */
gboolean afe_sql_next(AfeStore *store, sqlite3_stmt *statement);
/* The first row's first column, or 0. */
gint64 afe_sql_first(AfeStore *store, sqlite3_stmt *statement);

#define afe_sql_run(store, ...) afe_sql_first((store), afe_sql_query((store), __VA_ARGS__))

/* NAN for what is no number. */
double afe_sql_value(sqlite3_value *value);

/* A row's columns, read from left to right. */
typedef struct {
    sqlite3_stmt *statement;
    int column;
} AfeSqlRow;

const char *afe_sql_text(AfeSqlRow *row); /* borrowed until the next row */
double afe_sql_double(AfeSqlRow *row);
gint64 afe_sql_int(AfeSqlRow *row);
const guint8 *afe_sql_blob(AfeSqlRow *row, gsize *size);
/* Text that cannot be absent, and is "" in a damaged log. */
const char *afe_sql_name(AfeStore *store, AfeSqlRow *row);
AfeVerdict afe_sql_verdict(AfeStore *store, AfeSqlRow *row);
/* Four columns: low, high, typical, origin. */
AfeLimit afe_sql_limit(AfeStore *store, AfeSqlRow *row);

/* The condition on the table `runs` for a filter, which may be NULL. */
char *afe_sql_where(const AfeFilter *filter);

/* The condition that afe_run_is_attempt() tests. */
#define AFE_SQL_ATTEMPT                                                                            \
    "serial NOT NULL AND verdict <> 'none' AND NOT reference AND plan IS NOT '" AFE_RUN_PLAN_SWEEP \
    "'"

/* The columns of a waiver that are the same in every log. */
#define AFE_SQL_WAIVER "uuid, run_uuid, logged_us, name, reason"

typedef enum {
    AFE_RUN_HEAD = 1 << 0,
    AFE_RUN_WARNINGS = 1 << 1,
    AFE_RUN_MEASUREMENTS = 1 << 2,
    AFE_RUN_REGISTERS = 1 << 3,
    AFE_RUN_CURVES = 1 << 4,
    AFE_RUN_TEXTS = 1 << 5,
    AFE_RUN_CHECKSUMS = 1 << 6, /* the other pieces are verified */
    AFE_RUN_WHOLE = (1 << 7) - 1,
} AfeRunPieces;

/* Within a transaction: a run's head and these pieces, without its part's standing. NULL if there
 * is no such run, or after a fault. */
AfeRun *afe_sql_read_run(AfeStore *store, gint64 id, AfeRunPieces pieces);

/* Begins a write transaction on a log that is still of this program's version. */
void afe_sql_begin_adding(AfeStore *store);
/* Within it, adds a run from elsewhere and flags the retests that it shows up. */
void afe_sql_adopt_run(AfeStore *store, const AfeRun *run);
