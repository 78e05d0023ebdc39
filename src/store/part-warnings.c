/* Says what makes the standings of a set of parts doubtful. */
#include "base/i18n.h"
#include "store/lookalikes.h"

static void warn_of_clocks(const GArray *list, GPtrArray *warnings)
{
    g_autoptr(GString) serials = g_string_new(NULL);
    guint count = 0;
    for (guint i = 0; i < list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (attempt->first && attempt->by_clock)
            afe_attempts_add_name(serials, count++, attempt->serial);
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
                afe_attempts_add_name(names, count++, other->revision);
        }
        if (count > 1)
            g_ptr_array_add(warnings,
                            g_strdup_printf(_("These parts mix revisions of the plan %s: %s."),
                                            plan, names->str));
    }
}

static gboolean differ_in_setup(const AfeAttempt *a, const AfeAttempt *b)
{
    return (a->chip_file && b->chip_file && a->chip_file != b->chip_file) ||
           fabs(a->clock_hz - b->clock_hz) > AFE_STANDING_TOLERANCE * a->clock_hz;
}

/* Either changes the limits, and the plan's revision shows neither. */
static void warn_of_setups(const GArray *list, GPtrArray *warnings)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new(hash_revision, afe_standing_same_revision);
    for (guint i = 0; i < list->len; i++) {
        AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        const AfeAttempt *first = g_hash_table_lookup(firsts, attempt);
        if (!first) {
            g_hash_table_add(firsts, attempt);
        } else if (first->chip == attempt->chip && differ_in_setup(first, attempt)) {
            g_ptr_array_add(
                warnings, g_strdup_printf(
                              _("These parts mix chip files or clocks, as in runs %lld and %lld."),
                              (long long)first->id, (long long)attempt->id));
            return;
        }
    }
}

void afe_attempts_warn(const AfeAttempts *attempts, AfeStore *store, GPtrArray *warnings)
{
    warn_of_clocks(attempts->list, warnings);
    warn_of_revisions(attempts->list, warnings);
    warn_of_setups(attempts->list, warnings);
    afe_lookalikes_warn(attempts, warnings);
    afe_lookalikes_warn_of_failures(attempts, store, warnings);
    guint left_out = attempts->simulated_left_out;
    if (left_out > 0)
        g_ptr_array_add(warnings,
                        g_strdup_printf(ngettext("%u simulated part was left out.",
                                                 "%u simulated parts were left out.", left_out),
                                        left_out));
}
