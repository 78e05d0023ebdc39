#include "store/gauge.h"

#include "analysis/core/anova.h"
#include "base/error.h"
#include "base/i18n.h"
#include "result/measurements.h"
#include "store/checksum.h"
#include "store/gauge-design.h"

typedef struct {
    AfeGauge *gauge;
    GHashTable *places; /* among the results, from 1, by the measurement's key */
    GPtrArray *cells;   /* for each result, an AfeSpread for each part and appraiser */
} Study;

/* Reads the key, name, channel, unit and occurrence. */
static guint find_result(Study *study, AfeStore *store, AfeSqlRow *row)
{
    const char *key = afe_sql_name(store, row), *name = afe_sql_name(store, row);
    const char *channel = afe_sql_text(row), *unit = afe_sql_text(row);
    guint occurrence = (guint)afe_sql_int(row);
    GArray *results = study->gauge->results;
    if (!g_hash_table_contains(study->places, key)) {
        AfeGaugeResult result = {.name = g_strdup(name),
                                 .channel = g_strdup(channel),
                                 .unit = g_strdup(unit),
                                 .occurrence = occurrence};
        g_array_append_val(results, result);
        g_ptr_array_add(study->cells, g_new0(AfeSpread, (gsize)study->gauge->parts *
                                                            study->gauge->appraisers->len));
        g_hash_table_insert(study->places, g_strdup(key), GUINT_TO_POINTER(results->len));
    }
    return GPOINTER_TO_UINT(g_hash_table_lookup(study->places, key)) - 1;
}

static void read_trial(Study *study, AfeStore *store, const AfeGaugeTrial *trial)
{
    AfeGauge *gauge = study->gauge;
    afe_checksums_verify(store, trial->id, AFE_RUN_HEAD | AFE_RUN_MEASUREMENTS);
    sqlite3_stmt *rows = afe_sql_query(
        store,
        "SELECT name, quote(name) || quote(channel) || quote(unit) || occurrence, name, channel,"
        " unit, occurrence, low, high, typical, origin, value"
        " FROM measurements JOIN specs ON specs.id = spec_id"
        " WHERE run_id = ? AND coalesce(low, high) NOT NULL ORDER BY position",
        "i", trial->id);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow row = {rows, 0};
        if (afe_measurement_is_count(afe_sql_name(store, &row)))
            continue;
        guint place = find_result(study, store, &row);
        g_array_index(gauge->results, AfeGaugeResult, place).limit = afe_sql_limit(store, &row);
        double value = afe_sql_double(&row);
        AfeSpread *cells = study->cells->pdata[place];
        if (isfinite(value))
            afe_spread_add(&cells[trial->part * gauge->appraisers->len + trial->appraiser], value);
    }
}

/* Moves the parts without an empty cell to the front, and counts them. */
static guint keep_whole_parts(AfeSpread *cells, gsize parts, gsize appraisers)
{
    guint kept = 0;
    for (gsize part = 0; part < parts; part++) {
        gboolean whole = TRUE;
        for (gsize i = 0; i < appraisers; i++) {
            cells[kept * appraisers + i] = cells[part * appraisers + i];
            whole &= cells[part * appraisers + i].count > 0;
        }
        kept += whole;
    }
    return kept;
}

static void analyse(const AfeGauge *gauge, AfeGaugeResult *result, AfeSpread *cells)
{
    guint appraisers = gauge->appraisers->len;
    guint parts = result->parts = keep_whole_parts(cells, gauge->parts, appraisers);
    AfeAnova anova = {NAN, NAN, NAN, NAN, NAN, 0};
    result->mean = NAN;
    if (parts >= 2) {
        anova = afe_anova(cells, parts, appraisers);
        result->means = g_new0(double, appraisers);
        result->mean = 0;
        for (guint i = 0; i < parts * appraisers; i++) {
            result->means[i % appraisers] += cells[i].mean / parts;
            result->mean += cells[i].mean / (parts * appraisers);
        }
    }
    result->repeatability = anova.repeatability;
    result->reproducibility = anova.reproducibility;
    result->gauge = anova.gauge;
    result->part = anova.part;
    result->interaction_p = anova.interaction_p;
    result->freedom = anova.freedom;
}

static void warn_of_counts(AfeGauge *gauge, const GArray *trials)
{
    guint n_cells = gauge->parts * gauge->appraisers->len, least = G_MAXUINT, most = 0;
    g_autofree guint *counts = g_new0(guint, n_cells);
    for (guint i = 0; i < trials->len; i++) {
        const AfeGaugeTrial *trial = &g_array_index(trials, AfeGaugeTrial, i);
        counts[trial->part * gauge->appraisers->len + trial->appraiser]++;
    }
    for (guint i = 0; i < n_cells; i++) {
        least = MIN(least, counts[i]);
        most = MAX(most, counts[i]);
    }
    if (most == 1)
        g_ptr_array_add(gauge->warnings,
                        g_strdup(_("Each station or operator tested each part once, so "
                                   "repeatability cannot be told from reproducibility.")));
    else if (least < most)
        g_ptr_array_add(gauge->warnings,
                        g_strdup_printf(_("The study is unbalanced: a station or operator tested a "
                                          "part between %u and %u times."),
                                        least, most));
}

AfeGauge *afe_store_gauge(AfeStore *store, const AfeFilter *filter, AfeGaugeFactor by,
                          GError **error)
{
    g_autoptr(AfeGauge) gauge = afe_gauge_new();
    g_autoptr(GHashTable) places = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    Study study = {gauge, places, cells};
    AfeFilter any_verdict = *filter;
    any_verdict.verdicts = 0;
    gauge->by = by;

    afe_sql_begin_read(store);
    g_autoptr(GArray) trials = afe_gauge_design(gauge, store, &any_verdict);
    for (guint i = 0; i < trials->len; i++)
        read_trial(&study, store, &g_array_index(trials, AfeGaugeTrial, i));
    if (cells->len == 0 && !store->fault)
        g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_INPUT,
                    _("These runs have no measurement with a limit, other than counts."));
    if (!afe_sql_end(store, error))
        return NULL;

    for (guint i = 0; i < cells->len; i++)
        analyse(gauge, &g_array_index(gauge->results, AfeGaugeResult, i), cells->pdata[i]);
    warn_of_counts(gauge, trials);
    afe_gauge_conclude(gauge);
    return g_steal_pointer(&gauge);
}
