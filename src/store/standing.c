/* docs/run-log.md states this rule. The server's view `parts` must follow it too. */
#include "store/standing.h"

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
        return pass->plan == attempt->plan && pass->revision == attempt->revision;
    return attempt->verdict == AFE_VERDICT_ABORTED || pass->plan == attempt->plan;
}

static gboolean is_settled_by_pass(const AfeAttempt *attempt)
{
    for (const AfeAttempt *later = attempt->next; later; later = later->next)
        if (answers(later, attempt) && !later->over_limit &&
            later->sequence_us > attempt->sequence_us)
            return TRUE;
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
        while (again && !(again->plan == each->plan && again->revision == each->revision &&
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
    for (AfeAttempt *each = first; each; each = each->next)
        each->over_limit = each->verdict == AFE_VERDICT_PASS && each->attempt_limit &&
                           afe_standing_count_misses(first, each, each->plan, each->revision) >=
                               each->attempt_limit;

    AfeAttempt *deciding = first;
    const AfeAttempt *waived = NULL;
    for (AfeAttempt *each = first; each; each = each->next) {
        gboolean unsettled = each->verdict != AFE_VERDICT_PASS && !is_settled_by_pass(each);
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
