#include "store/lookalikes.h"

#include "base/i18n.h"

/* The name under which a run failed. */
typedef struct {
    const char *serial;
    const char *lot;
    guint next; /* the place, from 1, of another with a like serial number, or 0 */
} FailedName;

static char next_letter(const char **text)
{
    while (**text == ' ')
        ++*text;
    return **text ? g_ascii_tolower(*(*text)++) : '\0';
}

static guint hash_name(gconstpointer name)
{
    const char *text = name;
    guint hash = 0;
    for (char letter; (letter = next_letter(&text));)
        hash = hash * 33 + (guchar)letter;
    return hash;
}

static gboolean look_alike(gconstpointer a, gconstpointer b)
{
    const char *left = a, *right = b;
    for (char letter; (letter = next_letter(&left)) == next_letter(&right);)
        if (!letter)
            return TRUE;
    return FALSE;
}

static guint hash_part_name(gconstpointer key)
{
    const AfeAttempt *attempt = key;
    return hash_name(attempt->serial) + g_direct_hash(attempt->lot) * 131071;
}

static gboolean parts_look_alike(gconstpointer a, gconstpointer b)
{
    const AfeAttempt *left = a, *right = b;
    return left->lot == right->lot && left->chip == right->chip &&
           look_alike(left->serial, right->serial);
}

void afe_lookalikes_warn(const AfeAttempts *attempts, GPtrArray *warnings)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(hash_part_name, parts_look_alike);
    g_autoptr(GString) pairs = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < attempts->list->len; i++) {
        AfeAttempt *attempt = &g_array_index(attempts->list, AfeAttempt, i);
        if (!attempt->first)
            continue;
        const AfeAttempt *other = g_hash_table_lookup(seen, attempt);
        if (other) {
            g_autofree char *pair = g_strdup_printf("“%s” / “%s”", other->serial, attempt->serial);
            afe_attempts_add_name(pairs, count++, pair);
        } else {
            g_hash_table_add(seen, attempt);
        }
    }
    if (count)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("These serial numbers differ only in letter case or "
                                          "spaces, and count as separate parts: %s."),
                                        pairs->str));
}

/* Gives a table of the place in `names`, from 1, at which each serial number's chain starts. */
static GHashTable *read_failed_names(AfeStore *store, GStringChunk *strings, GArray *names)
{
    GHashTable *starts = g_hash_table_new(hash_name, look_alike);
    sqlite3_stmt *rows = afe_sql_query(
        store, "SELECT DISTINCT serial, lot FROM runs WHERE verdict = 'fail' AND serial NOT NULL",
        "");
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        char *serial = g_string_chunk_insert(strings, afe_sql_name(store, row));
        const char *lot = afe_sql_text(row);
        FailedName name = {serial, lot ? g_string_chunk_insert_const(strings, lot) : NULL,
                           GPOINTER_TO_UINT(g_hash_table_lookup(starts, serial))};
        g_array_append_val(names, name);
        g_hash_table_insert(starts, serial, GUINT_TO_POINTER(names->len));
    }
    return starts;
}

/* The run in which another part, with this name like that of `part`, stands as failed, or 0.
 * Serial numbers may start afresh in each lot, so other lots do not count. */
static gint64 find_failure(AfeStore *store, const AfeAttempt *part, const FailedName *name)
{
    if ((part->lot && name->lot && !look_alike(part->lot, name->lot)) ||
        (g_str_equal(part->serial, name->serial) && g_strcmp0(part->lot, name->lot) == 0))
        return 0;
    g_auto(AfeAttempts) other = {0};
    afe_attempts_read(
        &other, store,
        &(AfeFilter){.chip = part->chip ? part->chip : "",
                     .lot = name->lot ? name->lot : "",
                     .serial = name->serial,
                     .source = part->simulated ? AFE_RUN_SOURCE_SIMULATED : AFE_RUN_SOURCE_REAL});
    for (guint i = 0; i < other.list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(other.list, AfeAttempt, i);
        if (attempt->decides && attempt->standing == AFE_VERDICT_FAIL)
            return attempt->id;
    }
    return 0;
}

void afe_lookalikes_warn_of_failures(const AfeAttempts *attempts, AfeStore *store,
                                     GPtrArray *warnings)
{
    g_autoptr(GStringChunk) strings = g_string_chunk_new(4096);
    g_autoptr(GArray) names = g_array_new(FALSE, FALSE, sizeof(FailedName));
    g_autoptr(GHashTable) starts = read_failed_names(store, strings, names);
    g_autoptr(GString) found = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < attempts->list->len; i++) {
        const AfeAttempt *part = &g_array_index(attempts->list, AfeAttempt, i);
        if (!part->first || part->standing != AFE_VERDICT_PASS)
            continue;
        long long id = 0;
        for (guint at = GPOINTER_TO_UINT(g_hash_table_lookup(starts, part->serial)); at && !id;
             at = g_array_index(names, FailedName, at - 1).next)
            id = find_failure(store, part, &g_array_index(names, FailedName, at - 1));
        if (id) {
            g_autofree char *entry = g_strdup_printf(_("%s in run %lld"), part->serial, id);
            afe_attempts_add_name(found, count++, entry);
        }
    }
    if (count)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("A passed part may have failed with its serial number or "
                                          "lot typed differently: %s."),
                                        found->str));
}
