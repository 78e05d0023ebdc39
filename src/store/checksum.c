#include "store/checksum.h"

#include <string.h>

/* In the order of the columns of the table `checksums`. */
static const struct {
    AfeRunPieces piece;
    const char *rows;
} sums[] = {
    {AFE_RUN_HEAD, "SELECT * FROM runs WHERE id = ?"},
    {AFE_RUN_MEASUREMENTS, "SELECT s.*, m.* FROM measurements m LEFT JOIN specs s"
                           " ON s.id = m.spec_id WHERE run_id = ? ORDER BY position"},
    {AFE_RUN_WARNINGS, "SELECT * FROM warnings WHERE run_id = ? ORDER BY position"},
    {AFE_RUN_CURVES, "SELECT * FROM curves WHERE run_id = ? ORDER BY position"},
};

/* FNV-1a, 64 bits. */
#define FNV_BASIS G_GUINT64_CONSTANT(0xcbf29ce484222325)
#define FNV_PRIME G_GUINT64_CONSTANT(0x100000001b3)

static guint64 add_bytes(guint64 sum, const guint8 *bytes, gsize size)
{
    for (gsize i = 0; i < size; i++)
        sum = (sum ^ bytes[i]) * FNV_PRIME;
    return sum;
}

static guint64 add_number(guint64 sum, guint64 number)
{
    guint64 bytes = GUINT64_TO_LE(number);
    return add_bytes(sum, (const guint8 *)&bytes, sizeof bytes);
}

static guint64 add_value(guint64 sum, sqlite3_value *value)
{
    if (sqlite3_value_type(value) == SQLITE_INTEGER)
        return add_number(sum, (guint64)sqlite3_value_int64(value));
    if (sqlite3_value_type(value) != SQLITE_FLOAT) {
        const guint8 *bytes = sqlite3_value_blob(value);
        return add_bytes(sum, bytes, (gsize)sqlite3_value_bytes(value));
    }
    /* Seven digits, because a dump as text may change the last bit. Adding 0 turns −0 into 0. */
    float single = (float)(sqlite3_value_double(value) + 0);
    guint32 bits;
    memcpy(&bits, &single, sizeof bits);
    return add_number(sum, bits);
}

/* NULLs are left out, so that a later version can add columns. So are the flags that change. */
static gboolean counts(sqlite3_stmt *row, int column, AfeRunPieces piece)
{
    if (sqlite3_column_type(row, column) == SQLITE_NULL)
        return FALSE;
    if (piece != AFE_RUN_HEAD)
        return TRUE;
    const char *name = sqlite3_column_name(row, column);
    return !g_str_equal(name, "retest") && !g_str_equal(name, "pruned");
}

static gint64 compute(AfeStore *store, gint64 id, gsize which)
{
    guint64 sum = FNV_BASIS;
    sqlite3_stmt *rows = afe_sql_query(store, sums[which].rows, "i", id);
    while (afe_sql_next(store, rows))
        for (int i = 0; i < sqlite3_column_count(rows); i++)
            if (counts(rows, i, sums[which].piece))
                sum = add_value(sum * FNV_PRIME, sqlite3_column_value(rows, i));
    return (gint64)sum;
}

void afe_checksums_write(AfeStore *store, gint64 id)
{
    gint64 values[G_N_ELEMENTS(sums)];
    for (gsize i = 0; i < G_N_ELEMENTS(sums); i++)
        values[i] = compute(store, id, i);
    afe_sql_run(store, "INSERT OR REPLACE INTO checksums VALUES (?, ?, ?, ?, ?)", "iiiii", id,
                values[0], values[1], values[2], values[3]);
}

static void verify_texts(AfeStore *store, gint64 id, const char *sql)
{
    sqlite3_stmt *rows = afe_sql_query(store, sql, "i", id);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        const char *stored = afe_sql_name(store, row);
        g_autofree char *hash =
            g_compute_checksum_for_string(G_CHECKSUM_SHA256, afe_sql_name(store, row), -1);
        if (!g_str_equal(hash, stored))
            afe_sql_damaged(store);
    }
}

#define TEXT_OF(column)                                                                            \
    "SELECT sha256, text FROM runs r LEFT JOIN texts t ON t.id = " column                          \
    " WHERE r.id = ?1 AND " column " NOT NULL"

void afe_checksums_verify(AfeStore *store, gint64 id, AfeRunPieces pieces)
{
    sqlite3_stmt *stored = afe_sql_query(
        store, "SELECT head, measurements, warnings, curves FROM checksums WHERE run_id = ?", "i",
        id);
    gboolean found = afe_sql_next(store, stored);
    for (int i = 0; found && i < (int)G_N_ELEMENTS(sums); i++)
        if (pieces & sums[i].piece && sqlite3_column_type(stored, i) != SQLITE_NULL &&
            compute(store, id, (gsize)i) != sqlite3_column_int64(stored, i))
            afe_sql_damaged(store);
    if (pieces & AFE_RUN_REGISTERS)
        verify_texts(store, id, TEXT_OF("registers_id"));
    if (pieces & AFE_RUN_TEXTS)
        verify_texts(store, id, TEXT_OF("plan_text_id") " UNION ALL " TEXT_OF("chip_text_id"));
}
