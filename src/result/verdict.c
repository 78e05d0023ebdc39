#include "result/verdict.h"

#include "base/i18n.h"

typedef struct {
    const char *name;
    const char *label;
} Word;

static const Word verdicts[] = {
    [AFE_VERDICT_NONE] = {"none", NC_("verdict", "Not judged")},
    [AFE_VERDICT_PASS] = {"pass", NC_("verdict", "Pass")},
    [AFE_VERDICT_INCONCLUSIVE] = {"inconclusive", NC_("verdict", "Inconclusive")},
    [AFE_VERDICT_FAIL] = {"fail", NC_("verdict", "Fail")},
    [AFE_VERDICT_ABORTED] = {"aborted", NC_("verdict", "Aborted")},
    [AFE_VERDICT_ERROR] = {"error", NC_("verdict", "Error")},
};

static const Word origins[] = {
    [AFE_ORIGIN_NONE] = {NULL, NULL},
    [AFE_ORIGIN_GUARANTEED] = {"guaranteed", NC_("limit origin", "guaranteed")},
    [AFE_ORIGIN_DERIVED] = {"derived", NC_("limit origin", "derived")},
    [AFE_ORIGIN_USER] = {"user", NC_("limit origin", "user")},
};

static int find_word(const Word *words, gsize count, const char *name)
{
    for (gsize i = 0; i < count; i++)
        if (g_strcmp0(words[i].name, name) == 0)
            return (int)i;
    return -1;
}

const char *afe_verdict_name(AfeVerdict verdict)
{
    return verdicts[verdict].name;
}

const char *afe_verdict_label(AfeVerdict verdict)
{
    return g_dpgettext2(GETTEXT_PACKAGE, "verdict", verdicts[verdict].label);
}

char *afe_verdict_with_sign(AfeVerdict verdict, const char *word)
{
    static const char *const signs[] = {
        [AFE_VERDICT_NONE] = "",   [AFE_VERDICT_PASS] = "✓ ",    [AFE_VERDICT_INCONCLUSIVE] = "? ",
        [AFE_VERDICT_FAIL] = "✗ ", [AFE_VERDICT_ABORTED] = "■ ", [AFE_VERDICT_ERROR] = "! ",
    };
    return g_strconcat(signs[verdict], word, NULL);
}

gboolean afe_verdict_parse(const char *name, AfeVerdict *verdict)
{
    int index = find_word(verdicts, G_N_ELEMENTS(verdicts), name);
    if (index >= 0)
        *verdict = (AfeVerdict)index;
    return index >= 0;
}

const char *afe_origin_name(AfeOrigin origin)
{
    return origins[origin].name;
}

const char *afe_origin_label(AfeOrigin origin)
{
    if (origin == AFE_ORIGIN_NONE)
        return "";
    return g_dpgettext2(GETTEXT_PACKAGE, "limit origin", origins[origin].label);
}

gboolean afe_origin_parse(const char *name, AfeOrigin *origin)
{
    int index = find_word(origins, G_N_ELEMENTS(origins), name);
    if (index >= 0)
        *origin = (AfeOrigin)index;
    return index >= 0;
}

gboolean afe_limit_has_bound(const AfeLimit *limit)
{
    return !isnan(limit->low) || !isnan(limit->high);
}

AfeVerdict afe_limit_judge(const AfeLimit *limit, double value, double uncertainty)
{
    if (!afe_limit_has_bound(limit))
        return AFE_VERDICT_NONE;
    if (isnan(value))
        return AFE_VERDICT_INCONCLUSIVE;

    /* A comparison with an absent bound or uncertainty is false. */
    if (value < limit->low)
        return limit->low - value < uncertainty ? AFE_VERDICT_INCONCLUSIVE : AFE_VERDICT_FAIL;
    if (value > limit->high)
        return value - limit->high < uncertainty ? AFE_VERDICT_INCONCLUSIVE : AFE_VERDICT_FAIL;
    return AFE_VERDICT_PASS;
}

static gboolean same_bound(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

gboolean afe_limit_same_bounds(const AfeLimit *a, const AfeLimit *b)
{
    return same_bound(a->low, b->low) && same_bound(a->high, b->high);
}
