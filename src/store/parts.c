/* Puts a part's standing into words, and says what makes it doubtful. */
#include "store/parts.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/attempts.h"

#define MOST_NAMED 5

static void add_name(GString *list, guint index, const char *name)
{
    if (index <= MOST_NAMED)
        g_string_append_printf(list, "%s%s", index ? ", " : "", index < MOST_NAMED ? name : "…");
}

/* The measurements of a run that have this verdict, or else the run's message, or NULL. */
static char *find_cause(AfeStore *store, gint64 id, AfeVerdict verdict)
{
    g_autoptr(GString) names = g_string_new(NULL);
    sqlite3_stmt *rows =
        afe_sql_query(store,
                      "SELECT name FROM measurements JOIN specs ON id = spec_id WHERE run_id = ?"
                      " AND verdict = ? GROUP BY name ORDER BY min(position)",
                      "is", id, afe_verdict_name(verdict));
    for (guint i = 0; afe_sql_next(store, rows); i++)
        add_name(names, i, afe_sql_name(store, &(AfeSqlRow){rows, 0}));
    if (names->len)
        return g_strdup(names->str);
    rows = afe_sql_query(store, "SELECT rtrim(message, '.') FROM runs WHERE id = ?", "i", id);
    return afe_sql_next(store, rows) ? g_strdup(afe_sql_text(&(AfeSqlRow){rows, 0})) : NULL;
}

static void add_attempt(GString *text, AfeStore *store, const AfeAttempt *attempt)
{
    AfeVerdict verdict = attempt->failed ? AFE_VERDICT_FAIL : attempt->verdict;
    g_autofree char *plan = afe_revision_label(attempt->plan, attempt->revision);
    long long id = attempt->id;
    if (verdict == AFE_VERDICT_PASS) {
        g_string_append_printf(text, _("Passed %s in run %lld"), plan, id);
        return;
    }
    if (verdict == AFE_VERDICT_FAIL)
        g_string_append_printf(text, _("Failed %s in run %lld"), plan, id);
    else
        g_string_append_printf(text, _("Left undecided by %s in run %lld"), plan, id);
    g_autofree char *cause = find_cause(store, id, verdict);
    if (cause)
        g_string_append_printf(text, ": %s", cause);
}

static char *explain(AfeStore *store, const AfeAttempt *deciding)
{
    GString *text = g_string_new(NULL);
    const AfeAttempt *waived = deciding->waived, *pass = NULL;
    add_attempt(text, store, waived ? waived : deciding);
    for (const AfeAttempt *later = deciding->next; later; later = later->next)
        if (later->verdict == AFE_VERDICT_PASS)
            pass = later;

    if (waived)
        g_string_append_printf(g_string_append(text, "; "), _("waived by %s: %s"),
                               waived->waived_by, waived->waived_for);
    else if (pass && pass->over_limit)
        g_string_append_printf(g_string_append(text, "; "),
                               _("the pass in run %lld was over the retest limit"),
                               (long long)pass->id);
    else if (pass && !afe_standing_same_revision(pass, deciding))
        g_string_append_printf(g_string_append(text, "; "),
                               _("the pass in run %lld was under another plan or revision"),
                               (long long)pass->id);
    if (deciding->by_clock)
        g_string_append_printf(text, "; %s", _("the stations’ clocks decide the order"));
    return g_string_free(text, FALSE);
}

AfePartStanding *afe_attempts_describe_part(AfeStore *store, const AfeAttempt *first)
{
    const AfeAttempt *deciding = first;
    guint attempts = 0;
    gint64 last_miss_us = G_MININT64;
    for (const AfeAttempt *each = first; each; each = each->next, attempts++) {
        if (each->decides)
            deciding = each;
        if (each->verdict != AFE_VERDICT_PASS)
            last_miss_us = each->sequence_us;
    }
    gboolean binned = deciding->verdict == deciding->standing;
    AfePartStanding *part = g_atomic_rc_box_new(AfePartStanding);
    *part = (AfePartStanding){
        .log_path = g_strdup(store->path),
        .serial = g_strdup(first->serial),
        .lot = g_strdup(first->lot),
        .chip = g_strdup(first->chip),
        .simulated = first->simulated,
        .verdict = first->standing,
        .reason = explain(store, deciding),
        .attempts = attempts,
        .first_verdict = first->verdict,
        .waived = first->waived != NULL,
        .by_clock = first->by_clock,
        .last_miss_us = last_miss_us,
        .run_id = deciding->id,
        .started_us = deciding->started_us,
        .station = g_strdup(deciding->station),
        .plan = g_strdup(deciding->plan),
        .revision = g_strdup(deciding->revision),
        .bin = binned ? deciding->bin : 0,
        .bin_name = binned ? g_strdup(deciding->bin_name) : NULL,
        .marginal = deciding->marginal,
    };
    return part;
}

GPtrArray *afe_attempts_list_parts(const AfeAttempts *attempts, AfeStore *store)
{
    GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)afe_part_standing_unref);
    for (guint i = 0; i < attempts->list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(attempts->list, AfeAttempt, i);
        if (attempt->first)
            g_ptr_array_add(parts, afe_attempts_describe_part(store, attempt));
    }
    return parts;
}

static void warn_of_clocks(const GArray *list, GPtrArray *warnings)
{
    g_autoptr(GString) serials = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (attempt->first && attempt->by_clock)
            add_name(serials, count++, attempt->serial);
    }
    if (count)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("Only the stations’ clocks say which verdict came last "
                                          "for: %s. Check the clocks, or test again."),
                                        serials->str));
}

static guint hash_revision(gconstpointer attempt)
{
    return g_direct_hash(((const AfeAttempt *)attempt)->revision);
}

static void warn_of_revisions(const GArray *list, GPtrArray *warnings)
{
    g_autoptr(GPtrArray) seen = g_ptr_array_new();
    g_autoptr(GHashTable) revisions = g_hash_table_new(hash_revision, afe_standing_same_revision);
    for (guint i = 0; i < list->len; i++) {
        AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (attempt->revision && g_hash_table_add(revisions, attempt))
            g_ptr_array_add(seen, attempt);
    }
    g_autoptr(GHashTable) plans = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < seen->len; i++) {
        const char *plan = ((const AfeAttempt *)seen->pdata[i])->plan;
        if (!plan || !g_hash_table_add(plans, (gpointer)plan))
            continue;
        g_autoptr(GString) names = g_string_new(NULL);
        guint count = 0;
        for (guint k = i; k < seen->len; k++) {
            const AfeAttempt *other = seen->pdata[k];
            if (other->plan == plan)
                add_name(names, count++, other->revision);
        }
        if (count > 1)
            g_ptr_array_add(warnings,
                            g_strdup_printf(_("These parts mix revisions of the plan %s: %s."),
                                            plan, names->str));
    }
}

/* Caps Lock or a stray space makes a second part of one. They are not joined, since a pass of one
 * part would then settle the failure of another wherever letter case does tell them apart. */
static void warn_of_lookalikes(const GArray *list, GPtrArray *warnings)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) pairs = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < list->len; i++) {
        AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (!attempt->first)
            continue;
        GString *key = g_string_new(attempt->serial);
        g_string_replace(g_string_ascii_down(key), " ", "", 0);
        g_string_append_printf(key, " %p %p", attempt->lot, attempt->chip);
        const AfeAttempt *other = g_hash_table_lookup(seen, key->str);
        g_hash_table_insert(seen, g_string_free(key, FALSE), attempt);
        if (other) {
            g_autofree char *pair = g_strdup_printf("“%s” / “%s”", other->serial, attempt->serial);
            add_name(pairs, count++, pair);
        }
    }
    if (count)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("These serial numbers differ only in letter case or "
                                          "spaces, and count as separate parts: %s."),
                                        pairs->str));
}

void afe_attempts_warn(const AfeAttempts *attempts, GPtrArray *warnings)
{
    warn_of_clocks(attempts->list, warnings);
    warn_of_revisions(attempts->list, warnings);
    warn_of_lookalikes(attempts->list, warnings);
    guint left_out = attempts->simulated_left_out;
    if (left_out > 0)
        g_ptr_array_add(warnings,
                        g_strdup_printf(ngettext("%u simulated part was left out.",
                                                 "%u simulated parts were left out.", left_out),
                                        left_out));
}

static GPtrArray *keep_verdicts(GPtrArray *parts, guint verdicts)
{
    GPtrArray *kept = g_ptr_array_new_with_free_func((GDestroyNotify)afe_part_standing_unref);
    for (guint i = 0; i < parts->len; i++)
        if (!verdicts || verdicts & AFE_VERDICT_BIT(((AfePartStanding *)parts->pdata[i])->verdict))
            g_ptr_array_add(kept, g_steal_pointer(&parts->pdata[i]));
    return kept;
}

GPtrArray *afe_store_parts(AfeStore *store, const AfeFilter *filter, GPtrArray *warnings,
                           GError **error)
{
    g_auto(AfeAttempts) attempts = {0};
    afe_sql_begin_read(store);
    afe_attempts_read(&attempts, store, filter);
    afe_attempts_verify(&attempts, store);
    g_autoptr(GPtrArray) parts = afe_attempts_list_parts(&attempts, store);
    if (!afe_sql_end(store, error))
        return NULL;
    if (parts->len == 0) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("No part in %s matches. Only judged runs with a serial number count as "
                      "parts."),
                    store->path);
        return NULL;
    }
    if (warnings)
        afe_attempts_warn(&attempts, warnings);
    return keep_verdicts(parts, filter ? filter->verdicts : 0);
}
