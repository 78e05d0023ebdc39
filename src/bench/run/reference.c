#include "bench/run/reference.h"

#include "base/error.h"
#include "base/i18n.h"
#include "result/describe.h"
#include "result/format.h"
#include "store/line.h"

/* Of the 95 % uncertainty of a change: four sigma, since a plan judges dozens of values. */
#define COVERAGE 2

static gboolean check_stored_run(AfeStore *store, const AfePlanReference *reference,
                                 const AfeRun *run, GError **error)
{
    gint64 id = 0;
    if (!afe_store_find_stored_reference(store, run, reference->serial, reference->run, &id, error))
        return FALSE;
    if (id || !reference->run)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("This log has no run %s of the reference part %s. Merge the log that has it, "
                      "or correct the plan."),
                    reference->run, reference->serial);
}

gboolean afe_reference_admit(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error)
{
    const AfePlanReference *reference = &plan->reference;
    if (!reference->serial || !run->serial)
        return TRUE;
    run->reference = g_str_equal(run->serial, reference->serial);
    if (run->reference)
        return check_stored_run(store, reference, run, error);

    gint64 id = 0;
    if (!afe_store_find_last_reference(store, run, reference->serial, &id, error))
        return FALSE;
    g_autoptr(AfeRun) last = id ? afe_store_load(store, id, AFE_DETAIL_HEAD, error) : NULL;
    if (id && !last)
        return FALSE;
    if (last && last->verdict != AFE_VERDICT_PASS)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The reference part %s did not pass in run %lld. Check the station, and "
                          "test it again."),
                        reference->serial, (long long)id);
    if (!last || g_strcmp0(last->revision, run->revision) != 0 ||
        fabs((double)run->started_us - (double)last->started_us) >
            reference->hours * G_TIME_SPAN_HOUR)
        return afe_fail(error, AFE_ERROR_INPUT, _("Test the reference part %s first."),
                        reference->serial);
    return TRUE;
}

/* A one-sided limit counts as if the stored value lay in the middle of a two-sided one. */
static double limit_width(const AfeLimit *limit, double stored)
{
    if (isnan(limit->low))
        return 2 * fabs(limit->high - stored);
    return isnan(limit->high) ? 2 * fabs(stored - limit->low) : limit->high - limit->low;
}

static void judge_change(AfeMeasurement *now, const AfeDifference *difference, double tolerance,
                         gint64 stored_id)
{
    double allowed = tolerance * limit_width(&now->limit, difference->first->value);
    if (isfinite(difference->uncertainty))
        allowed = MAX(allowed, COVERAGE * difference->uncertainty);
    if (fabs(difference->change) <= allowed || now->verdict == AFE_VERDICT_FAIL)
        return;
    g_autofree char *change = afe_format_number(difference->change);
    g_autofree char *most = afe_format_number(allowed);
    now->verdict = AFE_VERDICT_FAIL;
    now->marginal = FALSE;
    g_free(now->note);
    now->note = g_strdup_printf(_("The reference part has moved by %s since run %lld, and may move "
                                  "by %s. Check the socket and the instruments."),
                                change, (long long)stored_id, most);
}

static void compare(AfeRun *run, const AfeRun *stored, double tolerance)
{
    g_autoptr(GArray) differences = afe_describe_differences(stored, run);
    guint compared = 0;
    for (guint i = 0; i < differences->len; i++) {
        const AfeDifference *difference = &g_array_index(differences, AfeDifference, i);
        AfeMeasurement *now = (AfeMeasurement *)difference->second;
        if (!isfinite(difference->change) || !afe_limit_has_bound(&now->limit))
            continue;
        judge_change(now, difference, tolerance, stored->id);
        compared++;
    }
    if (compared == 0 && run->verdict == AFE_VERDICT_PASS) {
        run->verdict = AFE_VERDICT_INCONCLUSIVE;
        g_free(run->message);
        run->message = g_strdup_printf(_("Run %lld of the reference part has none of these values. "
                                         "Name another in the plan."),
                                       (long long)stored->id);
    }
    afe_run_conclude(run);
}

gboolean afe_reference_judge(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error)
{
    const AfePlanReference *reference = &plan->reference;
    gint64 id = 0;
    if (!afe_store_find_stored_reference(store, run, reference->serial, reference->run, &id, error))
        return FALSE;
    if (!id) {
        if (run->verdict == AFE_VERDICT_PASS)
            afe_run_warn(run, _("This is the reference part’s first pass. Later runs are compared "
                                "with it."));
        return TRUE;
    }
    g_autoptr(AfeRun) stored = afe_store_load(store, id, AFE_DETAIL_MEASUREMENTS, error);
    if (stored)
        compare(run, stored, reference->tolerance_percent / 100);
    return stored != NULL;
}
