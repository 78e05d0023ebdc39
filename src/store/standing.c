/* docs/run-log.md states this rule. The server's view `parts` must follow it too. */
#include "store/standing.h"

#include <math.h>

gboolean afe_standing_same_revision(gconstpointer a, gconstpointer b)
{
    const AfeAttempt *left = a, *right = b;
    return left->plan == right->plan && left->revision == right->revision;
}

static gboolean is_near(double value, double known)
{
    return isnan(known) || fabs(value - known) <= AFE_STANDING_TOLERANCE * fabs(known);
}

static double temperature_of(const AfeAttempt *attempt)
{
    return isnan(attempt->temperature_c) ? AFE_STANDING_ROOM_C : attempt->temperature_c;
}

/* A plan's text does not fix these, and each can make the same plan easier to pass. */
gboolean afe_standing_same_conditions(const AfeAttempt *later, const AfeAttempt *attempt)
{
    return (!attempt->chip_file || later->chip_file == attempt->chip_file) &&
           is_near(later->clock_hz, attempt->clock_hz) &&
           is_near(later->supply_v, attempt->supply_v) &&
           fabs(temperature_of(later) - temperature_of(attempt)) <= AFE_STANDING_TOLERANCE_C;
}

static gboolean repeats(const AfeAttempt *later, const AfeAttempt *attempt)
{
    return afe_standing_same_revision(later, attempt) &&
           afe_standing_same_conditions(later, attempt);
}

static gboolean is_same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static gboolean is_same_test(gconstpointer a, gconstpointer b)
{
    const AfeAttempt *left = a, *right = b;
    return afe_standing_same_revision(left, right) && left->chip_file == right->chip_file &&
           is_same_number(left->clock_hz, right->clock_hz) &&
           is_same_number(left->supply_v, right->supply_v) &&
           temperature_of(left) == temperature_of(right);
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
        return repeats(pass, attempt);
    return attempt->verdict == AFE_VERDICT_ABORTED || pass->plan == attempt->plan;
}

/* The last pass that counts of each revision and set of conditions, which settles all that the
 * others would. */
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
        if (g_ptr_array_find_with_equal_func(passes, each, is_same_test, &index))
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
        while (again &&
               !(repeats(again, each) && (again->failed || again->verdict == AFE_VERDICT_PASS)))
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
