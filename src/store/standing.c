/* docs/run-log.md states this rule. The server's view `parts` must follow it too. */
#include "store/standing.h"

gboolean afe_standing_same_revision(gconstpointer a, gconstpointer b)
{
    const AfeAttempt *left = a, *right = b;
    return left->plan == right->plan && left->revision == right->revision;
}

guint afe_standing_count_misses(const AfeAttempt *first, const AfeAttempt *end, const char *plan,
                                const char *revision)
{
    guint misses = 0;
    for (const AfeAttempt *each = first; each != end; each = each->next)
        misses += (each->failed || each->verdict == AFE_VERDICT_INCONCLUSIVE) && !each->waived_by &&
                  (!end || each->sequence_us < end->sequence_us) &&
                  g_strcmp0(each->plan, plan) == 0 && g_strcmp0(each->revision, revision) == 0;
    return misses;
}

/* Whether `pass` would settle `attempt` if it came later. An undecided attempt may need an edited
 * plan, with longer records, and a cancelled one says nothing of the part. */
static gboolean answers(const AfeAttempt *pass, const AfeAttempt *attempt)
{
    if (pass->verdict != AFE_VERDICT_PASS || attempt->verdict == AFE_VERDICT_PASS)
        return FALSE;
    if (attempt->failed)
        return afe_standing_same_revision(pass, attempt);
    return attempt->verdict == AFE_VERDICT_ABORTED || pass->plan == attempt->plan;
}

/* The last pass of each plan's revision that counts, which settles all that the others would. */
static GPtrArray *find_last_passes(AfeAttempt *first)
{
    GPtrArray *passes = g_ptr_array_new();
    gboolean missed = FALSE;
    for (AfeAttempt *each = first; each; each = each->next) {
        missed |= each->verdict != AFE_VERDICT_PASS;
        if (!missed || each->verdict != AFE_VERDICT_PASS)
            continue;
        each->over_limit = each->attempt_limit &&
                           afe_standing_count_misses(first, each, each->plan, each->revision) >=
                               each->attempt_limit;
        if (each->over_limit)
            continue;
        guint index;
        if (g_ptr_array_find_with_equal_func(passes, each, afe_standing_same_revision, &index))
            passes->pdata[index] = each;
        else
            g_ptr_array_add(passes, each);
    }
    return passes;
}

static gboolean is_settled_by(const GPtrArray *passes, const AfeAttempt *attempt)
{
    for (guint i = 0; i < passes->len; i++) {
        const AfeAttempt *pass = passes->pdata[i];
        if (answers(pass, attempt) && pass->sequence_us > attempt->sequence_us)
            return TRUE;
    }
    return FALSE;
}

/* An attempt whose number is below its place was made in a log that lacked some of those before
 * it. That matters if the other order would settle, or unsettle, the last word on a plan. */
static gboolean is_decided_by_clock(const AfeAttempt *first)
{
    guint place = 1;
    for (const AfeAttempt *each = first; each; each = each->next, place++) {
        if (each->number >= place)
            continue;
        const AfeAttempt *again = each->next;
        while (again && !(afe_standing_same_revision(again, each) &&
                          (again->failed || again->verdict == AFE_VERDICT_PASS)))
            again = again->next;
        for (const AfeAttempt *earlier = first; !again && earlier != each; earlier = earlier->next)
            if ((answers(each, earlier) && !earlier->waived_by) ||
                (answers(earlier, each) && !each->waived_by))
                return TRUE;
    }
    return FALSE;
}

void afe_standing_decide(AfeAttempt *first)
{
    g_return_if_fail(first);
    g_autoptr(GPtrArray) passes = find_last_passes(first);
    AfeAttempt *deciding = first;
    const AfeAttempt *waived = NULL;
    for (AfeAttempt *each = first; each; each = each->next) {
        gboolean unsettled = each->verdict != AFE_VERDICT_PASS && !is_settled_by(passes, each);
        each->open = unsettled && !each->waived_by;
        if (unsettled && each->waived_by)
            waived = each;
        if (!deciding->open || (each->open && each->failed >= deciding->failed))
            deciding = each;
    }
    deciding->decides = TRUE;

    AfeVerdict standing = !deciding->open    ? AFE_VERDICT_PASS
                          : deciding->failed ? AFE_VERDICT_FAIL
                                             : deciding->verdict;
    gboolean by_clock = is_decided_by_clock(first);
    for (AfeAttempt *each = first; each; each = each->next) {
        each->standing = standing;
        each->waived = deciding->open ? NULL : waived;
        each->by_clock = by_clock;
    }
}
