/* Reads the limits and bins of a plan, which name what its tests measure. */
#include "bench/plan/plan-private.h"

#include "base/i18n.h"
#include "base/keys.h"
#include "base/number.h"
#include "base/text.h"
#include "bench/run/procedure.h"

/* STDF's largest bin number. */
#define MAX_BIN 32767

GStrv afe_plan_test_measurements(const AfePlanTest *test)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (const char *const *figure = test->procedure->figures; *figure; figure++) {
        g_autofree char *name = g_strjoin("_", *figure, test->suffix, NULL);
        g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

static GStrv list_measurements(const AfePlan *plan)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    for (guint i = 0; i < plan->n_tests; i++) {
        g_auto(GStrv) names = afe_plan_test_measurements(&plan->tests[i]);
        g_strv_builder_addv(all, (const char **)names);
    }
    return g_strv_builder_end(all);
}

static void check_limit_name(AfeKeys *keys, const char *section, const char *name,
                             const char *const *measured)
{
    if (g_strv_contains(measured, name))
        return;
    const char *nearest = afe_text_nearest(name, measured);
    if (nearest)
        afe_keys_fail(keys, section, NULL,
                      _("No test of this plan measures “%s”. Did you mean “%s”?"), name, nearest);
    else
        afe_keys_fail(keys, section, NULL, _("No test of this plan measures “%s”."), name);
}

static AfePlanLimit read_limit(AfeKeys *keys, const char *section, const char *const *measured)
{
    AfePlanLimit limit = {.name =
                              afe_keys_fold(keys, afe_keys_string(keys, section, "measurement",
                                                                  afe_keys_section_name(section)))};
    limit.chips = afe_keys_list(keys, section, "chips");
    limit.channels = afe_keys_list(keys, section, "channels");
    limit.low = afe_keys_double(keys, section, "low", -G_MAXDOUBLE, G_MAXDOUBLE, NAN);
    limit.high = afe_keys_double(keys, section, "high", -G_MAXDOUBLE, G_MAXDOUBLE, NAN);
    limit.high_percent = afe_keys_double(keys, section, "high_percent", 0, 100, NAN);
    limit.guard = afe_keys_double(keys, section, "guard", 0, G_MAXDOUBLE, 0);
    limit.fallback = afe_keys_bool(keys, section, "fallback", FALSE);
    limit.ignore = afe_keys_bool(keys, section, "ignore", FALSE);

    check_limit_name(keys, section, limit.name, measured);
    gboolean judges =
        !isnan(limit.low) || !isnan(limit.high) || !isnan(limit.high_percent) || limit.guard > 0;
    if (limit.low > limit.high)
        afe_keys_fail(keys, section, "low", _("The low limit is above the high one."));
    else if (judges == limit.ignore)
        afe_keys_fail(keys, section, NULL,
                      _("A limit needs “low”, “high” or “guard”, or else “ignore = true” alone."));
    return limit;
}

static void check_patterns(AfeKeys *keys, const char *section, const char *const *patterns,
                           const char *const *measured)
{
    for (; *patterns; patterns++) {
        gboolean matches = g_pattern_match_simple(*patterns, "offset_response") ||
                           g_pattern_match_simple(*patterns, "short_circuit");
        for (const char *const *name = measured; *name && !matches; name++)
            matches = g_pattern_match_simple(*patterns, *name);
        if (!matches)
            afe_keys_fail(keys, section, "measurements", _("No test of this plan measures “%s”."),
                          *patterns);
    }
}

static AfePlanBin read_bin(AfeKeys *keys, const char *section, const char *const *measured)
{
    AfePlanBin bin = {0};
    gint64 number = 0;
    if (!afe_number_parse_int(afe_keys_section_name(section), &number) || number < 1 ||
        number > MAX_BIN)
        afe_keys_fail(keys, section, NULL, _("A bin’s number must be from 1 to %d."), MAX_BIN);
    bin.number = (guint)number;
    afe_keys_require(keys, section, "name", "verdict", NULL);
    bin.name = afe_keys_prose(keys, section, "name", "");
    const char *verdict = afe_keys_fold(keys, afe_keys_string(keys, section, "verdict", "fail"));
    bin.marginal = g_str_equal(verdict, "marginal");
    if (!afe_verdict_parse(bin.marginal ? "pass" : verdict, &bin.verdict))
        afe_keys_fail(keys, section, "verdict",
                      _("“%s” is none of pass, marginal, fail, inconclusive, aborted, error and "
                        "none."),
                      verdict);
    bin.measurements = afe_keys_word_list(keys, section, "measurements");
    check_patterns(keys, section, bin.measurements, measured);
    return bin;
}

void afe_plan_read_limits_and_bins(AfePlan *plan)
{
    g_auto(GStrv) names = list_measurements(plan);
    const char *const *measured = (const char *const *)names;

    const char *const *sections = afe_keys_sections(plan->keys, "limit");
    plan->n_limits = g_strv_length((GStrv)sections);
    AfePlanLimit *limits = g_new(AfePlanLimit, plan->n_limits + 1);
    for (guint i = 0; i < plan->n_limits; i++)
        limits[i] = read_limit(plan->keys, sections[i], measured);
    plan->limits = limits;

    sections = afe_keys_sections(plan->keys, "bin");
    plan->n_bins = g_strv_length((GStrv)sections);
    AfePlanBin *bins = g_new(AfePlanBin, plan->n_bins + 1);
    for (guint i = 0; i < plan->n_bins; i++)
        bins[i] = read_bin(plan->keys, sections[i], measured);
    plan->bins = bins;
}
