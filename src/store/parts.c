/* Puts a part's standing into words. */
#include "store/parts.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/attempts.h"

#define MOST_NAMED 5

void afe_attempts_add_name(GString *list, guint index, const char *name)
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
        afe_attempts_add_name(names, i, afe_sql_name(store, &(AfeSqlRow){rows, 0}));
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
    else if (pass && !afe_standing_same_conditions(pass, deciding))
        g_string_append_printf(
            g_string_append(text, "; "),
            _("the pass in run %lld had another chip file, clock, supply or temperature"),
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
    if (warnings)
        afe_attempts_warn(&attempts, store, warnings);
    if (!afe_sql_end(store, error))
        return NULL;
    if (parts->len == 0) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("No part in %s matches. Only judged runs with a serial number count as "
                      "parts."),
                    store->path);
        return NULL;
    }
    return keep_verdicts(parts, filter ? filter->verdicts : 0);
}
