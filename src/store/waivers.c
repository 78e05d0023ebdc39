/* Waivers: a named person accepts a part in spite of a run. */
#include "store/parts.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/text.h"
#include "store/attempts.h"

static gboolean was_judged(const GArray *list)
{
    for (guint i = 0; i < list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (attempt->failed || attempt->verdict < AFE_VERDICT_ABORTED)
            return TRUE;
    }
    return FALSE;
}

static const AfeAttempt *find_open(const GArray *list, const AfeRun *run, GError **error)
{
    const AfeAttempt *found = NULL;
    for (guint i = 0; i < list->len; i++)
        if (g_array_index(list, AfeAttempt, i).id == run->id)
            found = &g_array_index(list, AfeAttempt, i);
    if (!found || !found->open)
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("Run %lld does not stand against a part, so there is nothing to waive."),
                    (long long)run->id);
    else if (!was_judged(list))
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                            _("No test of this part was finished. Test it again."));
    else
        return found;
    return NULL;
}

/* A waiver names each run that it covers, so it never covers one that a merge brings later. */
static void add_waivers(AfeStore *store, const AfeRun *run, const char *name, const char *reason)
{
    g_auto(AfeAttempts) attempts = {0};
    afe_attempts_read_part(&attempts, store, run);
    const AfeAttempt *last = store->fault ? NULL : find_open(attempts.list, run, &store->fault);
    gint64 now_us = g_get_real_time();
    for (const AfeAttempt *each = (AfeAttempt *)attempts.list->data; last && each <= last; each++) {
        if (!each->open || !afe_standing_same_revision(each, last))
            continue;
        g_autofree char *uuid = g_uuid_string_random();
        afe_sql_run(store,
                    "INSERT INTO waivers (uuid, run_uuid, logged_us, name, reason)"
                    " SELECT ?, uuid, ?, ?, ? FROM runs WHERE id = ?",
                    "sissi", uuid, now_us, name, reason, each->id);
    }
}

static char *copy_if_valid(const char *text)
{
    return text && g_utf8_validate(text, -1, NULL) ? afe_text_dup_trimmed(text) : NULL;
}

AfeRun *afe_store_waive(AfeStore *store, gint64 id, const char *name, const char *reason,
                        GError **error)
{
    g_autofree char *who = copy_if_valid(name);
    g_autofree char *why = copy_if_valid(reason);
    if (!who || !why) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                            _("A waiver needs a name and a reason."));
        return NULL;
    }
    g_autoptr(AfeRun) run = afe_store_load(store, id, AFE_DETAIL_HEAD, error);
    if (!run)
        return NULL;
    afe_sql_begin_adding(store);
    add_waivers(store, run, who, why);
    afe_attempts_set_part(store, run);
    return afe_sql_end(store, error) ? g_steal_pointer(&run) : NULL;
}
