/* Whether a plan fits a chip. */
#include "base/i18n.h"
#include "bench/run/run-test.h"

/* A misspelt id would silently drop a test or a limit. */
static gboolean check_chips(const char *const *ids, const AfeChip *chip, GError **error)
{
    if (!ids || afe_plan_list_admits(ids, chip->id))
        return TRUE;
    g_auto(GStrv) known = afe_chip_list();
    for (; *ids; ids++) {
        if (!afe_plan_list_admits((const char *const *)known, *ids))
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("There is no chip “%s”. Correct it, or put its file in your data "
                              "folder."),
                            *ids);
    }
    return TRUE;
}

static gboolean check_section(const AfePlan *plan, const char *kind, const AfePlanTest *part,
                              const AfeChip *chip, GError **error)
{
    if (check_chips(part->chips, chip, error) &&
        (!afe_plan_list_admits(part->chips, chip->id) || afe_trial_check_test(part, chip, error)))
        return TRUE;
    g_autofree char *section = g_strjoin(" ", kind, part->name, NULL);
    /* Translators: a plan's name and a section of its file; the fault follows. */
    g_prefix_error(error, _("Plan “%s”, [%s]: "), plan->id, section);
    return FALSE;
}

gboolean afe_plan_check(const AfePlan *plan, const AfeChip *chip, GError **error)
{
    if (!afe_plan_list_admits(plan->chips, chip->id)) {
        g_autofree char *chips = g_strjoinv(", ", (GStrv)plan->chips);
        return afe_fail(error, AFE_ERROR_INPUT, _("The plan “%s” is not for the %s, but for: %s."),
                        plan->id, chip->name, chips);
    }
    if (!check_section(plan, "plan", &(AfePlanTest){.settings = plan->settings}, chip, error))
        return FALSE;
    for (guint i = 0; i < plan->n_tests; i++) {
        if (!check_section(plan, "test", &plan->tests[i], chip, error))
            return FALSE;
    }
    for (const AfePlanLimit *limit = plan->limits; limit < plan->limits + plan->n_limits; limit++) {
        AfePlanTest scope = {
            .name = limit->name, .chips = limit->chips, .channels = limit->channels};
        if (!check_section(plan, "limit", &scope, chip, error))
            return FALSE;
    }
    return TRUE;
}
