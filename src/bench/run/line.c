#include "bench/run/line.h"

#include "base/command.h"
#include "base/i18n.h"
#include "bench/run/judge.h"
#include "bench/run/reference.h"
#include "result/describe.h"
#include "store/line.h"

gboolean afe_line_admit(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error)
{
    if (!plan)
        return TRUE;
    run->revision = afe_revision_of(plan->text);
    run->attempt_limit = plan->attempt_limit;
    return afe_reference_admit(store, plan, run, error) &&
           (run->reference || afe_store_check_retest(store, run, error));
}

static gboolean alert_of_streak(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error)
{
    guint parts = 0;
    if (run->verdict != AFE_VERDICT_FAIL || !plan->failures_in_a_row)
        return TRUE;
    if (!afe_store_count_streak(store, run, &parts, error))
        return FALSE;
    if (parts < plan->failures_in_a_row)
        return TRUE;
    g_autofree char *bin = run->bin ? afe_describe_bin(run->bin, run->bin_name) : NULL;
    g_ptr_array_add(
        run->alerts,
        bin ? g_strdup_printf(_("Parts failed in a row in bin %s: %u. Check the socket and the "
                                "instruments."),
                              bin, parts)
            : g_strdup_printf(_("Parts failed in a row: %u. Check the socket and the instruments."),
                              parts));
    return TRUE;
}

static void run_command(const AfePlan *plan, const AfeRunOptions *options, AfeRun *run)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_MEASUREMENTS);
    g_autofree char *json = afe_json_finish(builder);
    g_autofree char *line = g_strconcat(json, "\n", NULL);
    double timeout_s = options->command_timeout_s > 0 ? options->command_timeout_s
                       : plan                         ? plan->command_timeout_s
                                                      : AFE_COMMAND_TIMEOUT_S;
    g_autoptr(GError) fault = NULL;
    if (!afe_command_line_run(options->command, line, timeout_s, &fault))
        g_ptr_array_add(run->alerts, g_strdup(fault->message));
}

gboolean afe_line_log(AfeStore *store, const AfePlan *plan, const AfeRunOptions *options,
                      AfeRun *run, GError **error)
{
    if (plan && run->reference && !afe_reference_judge(store, plan, run, error))
        return FALSE;
    /* A handler must not sort the reference part in with the lot. */
    if (plan && !run->reference)
        afe_judge_assign_bin(run, plan);
    gboolean counts = plan && afe_run_is_attempt(run);
    g_autofree char *other = NULL;
    if ((counts && !afe_store_other_revision(store, run, &other, error)) ||
        !afe_store_add(store, run, error))
        return FALSE;

    /* The verdict is in the log, so nothing from here on may fail the run. */
    g_autoptr(GError) fault = NULL;
    if (other)
        g_ptr_array_add(run->alerts,
                        g_strdup_printf(_("Lot %s now mixes revisions of the plan %s: %s and %s."),
                                        run->lot, run->plan, other, run->revision));
    if (counts && !(alert_of_streak(store, plan, run, &fault) &&
                    afe_store_warn_of_lookalike(store, run, run->alerts, &fault)))
        g_ptr_array_add(run->alerts, g_strdup(fault->message));
    if (options->command)
        run_command(plan, options, run);
    return TRUE;
}
