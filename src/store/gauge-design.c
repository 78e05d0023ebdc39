#include "store/gauge-design.h"

#include "base/error.h"
#include "base/i18n.h"

#define MOST_APPRAISERS 64 /* a set of them is a word's bits */
#define ENOUGH_PARTS 5

/* Equal strings are one pointer. */
typedef struct {
    gint64 id;
    const char *part;
    const char *appraiser;
    const char *bystander; /* the operator in a study of stations, and the reverse */
} Candidate;

typedef struct {
    AfeGauge *gauge;
    GStringChunk *strings;
    GArray *runs;          /* Candidate */
    GPtrArray *appraisers; /* in the order met */
    GHashTable *sets;      /* by part, a guint64 of the appraisers that measured it */
} Design;

static const char *shared_name(Design *design, AfeSqlRow *row)
{
    const char *text = afe_sql_text(row);
    return g_string_chunk_insert_const(design->strings, text ? text : "–");
}

static void warn(Design *design, char *text)
{
    g_ptr_array_add(design->gauge->warnings, text);
}

/* Another chip, plan or revision is another gauge. A part that was only retested after one or two
 * misses is no part of a study: it was picked for a bad reading, which overstates the spread. */
static void read_candidates(Design *design, AfeStore *store, const AfeFilter *filter)
{
    g_autofree char *where = afe_sql_where(filter);
    g_autofree char *sql = g_strdup_printf(
        "WITH done AS (SELECT id, started_us, station, operator, simulated, lower(chip) AS chip,"
        "  verdict = 'pass' AS passed, quote(lot) || quote(serial) AS part,"
        "  simulated || quote(lower(chip)) || quote(plan) || quote(plan_text_id) AS kind"
        "  FROM runs WHERE %s AND " AFE_SQL_ATTEMPT " AND verdict NOT IN ('aborted', 'error')),"
        " counted AS (SELECT *, count(*) OVER same AS times, sum(passed) OVER same AS passes,"
        "  first_value(passed) OVER (same ORDER BY started_us DESC, id DESC) AS passed_last"
        "  FROM done WINDOW same AS (PARTITION BY kind, part)),"
        " studied AS (SELECT * FROM counted WHERE passes > passed_last OR times - passes > 2)"
        " SELECT id, part, station, operator, simulated, chip,"
        "  (SELECT count(*) FROM counted WHERE times > 1)"
        " FROM studied WHERE kind = (SELECT kind FROM studied GROUP BY kind"
        "  ORDER BY min(simulated), count(*) DESC, max(id) DESC) ORDER BY started_us, id",
        where);
    AfeGauge *gauge = design->gauge;
    guint repeated = 0;
    for (sqlite3_stmt *rows = afe_sql_query(store, sql, ""); afe_sql_next(store, rows);) {
        AfeSqlRow row = {rows, 0};
        Candidate run = {.id = afe_sql_int(&row)};
        run.part = shared_name(design, &row);
        run.appraiser = shared_name(design, &row);
        run.bystander = shared_name(design, &row);
        g_array_append_val(design->runs, run);
        gauge->simulated = afe_sql_int(&row) != 0;
        g_free(gauge->chip);
        gauge->chip = g_strdup(afe_sql_text(&row));
        repeated = (guint)afe_sql_int(&row);
    }
    if (repeated > design->runs->len)
        warn(design, g_strdup_printf(_("Repeated runs that were left out, as retests of a failure, "
                                       "simulated, or of another chip, plan or revision: %u."),
                                     repeated - design->runs->len));
}

static guint64 bit_of(Design *design, const char *appraiser)
{
    guint index = design->appraisers->len;
    if (!g_ptr_array_find(design->appraisers, appraiser, &index))
        g_ptr_array_add(design->appraisers, (gpointer)appraiser);
    return index < MOST_APPRAISERS ? G_GUINT64_CONSTANT(1) << index : 0;
}

static guint64 set_of(const Design *design, const Candidate *run)
{
    return *(guint64 *)g_hash_table_lookup(design->sets, run->part);
}

static guint count_parts_of(const Design *design, guint64 appraisers)
{
    GHashTableIter iter;
    guint parts = 0;
    g_hash_table_iter_init(&iter, design->sets);
    for (gpointer set; g_hash_table_iter_next(&iter, NULL, &set);)
        parts += (*(guint64 *)set & appraisers) == appraisers;
    return parts;
}

/* The most appraisers that share enough parts; failing that, the most cells. 0 if none share two.
 */
static guint64 choose_appraisers(Design *design)
{
    g_ptr_array_set_size(design->appraisers, 0);
    g_hash_table_remove_all(design->sets);
    for (guint i = 0; i < design->runs->len; i++) {
        const Candidate *run = &g_array_index(design->runs, Candidate, i);
        if (!g_hash_table_contains(design->sets, run->part))
            g_hash_table_insert(design->sets, (gpointer)run->part, g_new0(guint64, 1));
        *(guint64 *)g_hash_table_lookup(design->sets, run->part) |= bit_of(design, run->appraiser);
    }

    g_autoptr(GHashTable) tried = g_hash_table_new(g_int64_hash, g_int64_equal);
    guint64 best = 0, best_score = 0;
    for (guint i = 0; i < design->runs->len; i++) {
        guint64 *set =
            g_hash_table_lookup(design->sets, g_array_index(design->runs, Candidate, i).part);
        if (!g_hash_table_add(tried, set))
            continue;
        guint64 size = (guint64)__builtin_popcountll(*set), parts = count_parts_of(design, *set);
        guint64 score = (parts >= ENOUGH_PARTS ? size << 40 : 0) + parts * size;
        if (parts >= 2 && score > best_score) {
            best = *set;
            best_score = score;
        }
    }
    return best;
}

static guint64 choose_operators(Design *design)
{
    design->gauge->by = AFE_GAUGE_BY_OPERATOR;
    for (guint i = 0; i < design->runs->len; i++) {
        Candidate *run = &g_array_index(design->runs, Candidate, i);
        *run = (Candidate){run->id, run->part, run->bystander, run->appraiser};
    }
    return choose_appraisers(design);
}

static guint64 choose_factor(Design *design)
{
    AfeGauge *gauge = design->gauge;
    guint64 stations = choose_appraisers(design);
    if (gauge->by == AFE_GAUGE_BY_OPERATOR ||
        (gauge->by == AFE_GAUGE_BY_EITHER && design->appraisers->len < 2))
        return choose_operators(design);
    gauge->by = AFE_GAUGE_BY_STATION;
    return stations;
}

static void name_appraisers(Design *design, guint64 chosen)
{
    g_autoptr(GString) others = g_string_new(NULL);
    for (guint i = 0; i < design->appraisers->len; i++) {
        const char *name = design->appraisers->pdata[i];
        if (bit_of(design, name) & chosen)
            g_ptr_array_add(design->gauge->appraisers, g_strdup(name));
        else
            g_string_append_printf(others, "%s%s", others->len ? ", " : "", name);
    }
    if (others->len)
        warn(design, g_strdup_printf(_("Left out for testing too few of the same parts: %s."),
                                     others->str));
    if (design->gauge->appraisers->len == 1)
        warn(design, g_strdup(_("This is repeatability alone. For reproducibility, test the same "
                                "parts on another station or with another operator.")));
}

static GArray *list_trials(Design *design, guint64 chosen)
{
    AfeGauge *gauge = design->gauge;
    GArray *trials = g_array_new(FALSE, FALSE, sizeof(AfeGaugeTrial));
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL); /* of the parts, from 1 */
    g_autoptr(GHashTable) bystanders = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < design->runs->len; i++) {
        const Candidate *run = &g_array_index(design->runs, Candidate, i);
        guint64 bit = bit_of(design, run->appraiser);
        if (!(bit & chosen) || (set_of(design, run) & chosen) != chosen)
            continue;
        if (!g_hash_table_contains(numbers, run->part))
            g_hash_table_insert(numbers, (gpointer)run->part, GUINT_TO_POINTER(++gauge->parts));
        AfeGaugeTrial trial = {run->id,
                               GPOINTER_TO_UINT(g_hash_table_lookup(numbers, run->part)) - 1,
                               (guint)__builtin_popcountll(chosen & (bit - 1))};
        g_array_append_val(trials, trial);
        g_hash_table_add(bystanders, (gpointer)run->bystander);
    }
    gauge->runs = trials->len;

    guint left_out = g_hash_table_size(design->sets) - gauge->parts;
    if (left_out > 0)
        warn(design, g_strdup_printf(_("Repeated parts that were left out, because not every "
                                       "station or operator tested them: %u."),
                                     left_out));
    if (g_hash_table_size(bystanders) > 1)
        warn(design, g_strdup(gauge->by == AFE_GAUGE_BY_STATION
                                  ? _("The operators differ too, and are part of these figures.")
                                  : _("The stations differ too, and are part of these figures.")));
    return trials;
}

GArray *afe_gauge_design(AfeGauge *gauge, AfeStore *store, const AfeFilter *filter)
{
    g_autoptr(GStringChunk) strings = g_string_chunk_new(4096);
    g_autoptr(GArray) runs = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_autoptr(GPtrArray) appraisers = g_ptr_array_new();
    g_autoptr(GHashTable) sets = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    Design design = {gauge, strings, runs, appraisers, sets};
    gauge->lot = g_strdup(filter->lot);
    read_candidates(&design, store, filter);
    guint64 chosen = choose_factor(&design);
    if (!chosen && !store->fault)
        g_set_error(
            &store->fault, AFE_ERROR, AFE_ERROR_INPUT,
            _("Too few of these parts were tested repeatedly. For a gauge study, test the "
              "same 10 parts 3 times on each station, or with each operator, under one plan."));
    name_appraisers(&design, chosen);
    return list_trials(&design, chosen);
}
