#include "result/describe.h"

#include "base/i18n.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "result/measurements.h"

#define MAX_LISTED 8

static void free_fact(gpointer data)
{
    AfeFact *fact = data;
    g_free(fact->text);
    g_free(fact);
}

static void take_fact(GPtrArray *facts, const char *label, char *text)
{
    if (!text || !*text) {
        g_free(text);
        return;
    }
    AfeFact *fact = g_new(AfeFact, 1);
    fact->label = label;
    fact->text = text;
    g_ptr_array_add(facts, fact);
}

static void add_fact(GPtrArray *facts, const char *label, const char *text)
{
    take_fact(facts, label, g_strdup(text));
}

static void add_quantity(GPtrArray *facts, const char *label, double value, const char *unit)
{
    if (isfinite(value))
        take_fact(facts, label, g_strdup_printf("%.6g %s", value, unit));
}

static void add_chip(GPtrArray *facts, const char *chip)
{
    take_fact(facts, _("Chip"), chip ? g_ascii_strup(chip, -1) : NULL);
}

char *afe_describe_bin(guint number, const char *name)
{
    if (!name)
        return g_strdup_printf("%u", number);
    return g_strdup_printf("%u (%s)", number, afe_translate(name));
}

GPtrArray *afe_describe_run(const AfeRun *run)
{
    GPtrArray *facts = g_ptr_array_new_with_free_func(free_fact);
    if (run->id)
        take_fact(facts, _("Run"), g_strdup_printf("%lld", (long long)run->id));
    add_chip(facts, run->chip);
    add_fact(facts, _("Serial number"), run->serial);
    add_fact(facts, _("Lot"), run->lot);
    if (run->retest)
        add_fact(facts, _("Attempt"), _("Retest"));
    if (run->reference)
        add_fact(facts, _("Attempt"), _("Reference part"));
    if (run->part && (run->part->attempts > 1 || run->part->waived))
        take_fact(facts, _("Standing"),
                  g_strdup_printf("%s. %s", afe_standing_label(run->part), run->part->reason));
    if (run->bin)
        take_fact(facts, _("Bin"), afe_describe_bin(run->bin, run->bin_name));
    add_fact(facts, _("Plan"), run->plan);
    add_fact(facts, _("Revision"), run->revision);
    take_fact(facts, _("Started"), afe_format_time(run->started_us));
    add_quantity(facts, _("Duration"), round(run->duration_s * 100) / 100, "s");
    add_fact(facts, _("Station"), run->station);
    add_fact(facts, _("Operator"), run->operator_name);
    add_fact(facts, _("Device"), run->device);
    add_fact(facts, _("Generator"), run->generator);
    add_fact(facts, _("Multimeter"), run->meter);
    add_fact(facts, _("Power supply"), run->psu);
    if (run->clock_hz < 1e6)
        add_quantity(facts, _("Clock"), run->clock_hz / 1e3, "kHz");
    else
        add_quantity(facts, _("Clock"), run->clock_hz / 1e6, "MHz");
    add_quantity(facts, _("Temperature"), run->temperature_c, "°C");
    add_quantity(facts, _("Supply"), run->supply_v, "V");
    if (run->version)
        take_fact(facts, _("Program"), g_strconcat("afebench ", run->version, NULL));
    if (run->pruned)
        add_fact(facts, _("Plots"), _("Pruned: the curves are gone from the log"));
    add_fact(facts, _("Note"), run->note);
    return facts;
}

char *afe_describe_names(const GPtrArray *names)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < MIN(names->len, MAX_LISTED); i++)
        g_string_append_printf(text, "%s%s", i ? ", " : "", (const char *)names->pdata[i]);
    if (names->len > MAX_LISTED)
        g_string_append_printf(text, ", … (%u)", names->len);
    return g_string_free(text, FALSE);
}

static void add_share(GPtrArray *facts, const char *label, guint part, guint whole)
{
    g_autofree char *share = afe_format_share(part, whole);
    take_fact(facts, label, g_strdup_printf(_("%s (%u of %u)"), share, part, whole));
}

static void add_count(GPtrArray *facts, const char *label, guint count)
{
    if (count > 0)
        take_fact(facts, label, g_strdup_printf("%u", count));
}

GPtrArray *afe_describe_lot(const AfeLot *lot)
{
    GPtrArray *facts = g_ptr_array_new_with_free_func(free_fact);
    const AfeYield *yield = &lot->yield;
    take_fact(facts, _("Lot"), afe_describe_names(lot->lots));
    add_chip(facts, lot->chip);
    take_fact(facts, _("Plan"), afe_describe_names(lot->revisions));
    take_fact(facts, _("First run"), afe_format_time(lot->first_us));
    take_fact(facts, _("Last run"), afe_format_time(lot->last_us));
    take_fact(facts, _("Station"), afe_describe_names(lot->stations));
    take_fact(facts, _("Operator"), afe_describe_names(lot->operators));
    add_count(facts, _("Runs"), yield->attempts);
    add_share(facts, _("First-pass yield"), yield->first_passed, yield->parts);
    add_share(facts, _("Final yield"), yield->final[AFE_VERDICT_PASS], yield->parts);
    add_count(facts, _("Parts retested"), yield->retested);
    add_count(facts, _("Marginal passes"), yield->marginal);
    add_count(facts, _("Parts failed"), yield->final[AFE_VERDICT_FAIL]);
    add_count(facts, _("Parts inconclusive"), yield->final[AFE_VERDICT_INCONCLUSIVE]);
    add_count(facts, _("Parts unfinished"),
              yield->final[AFE_VERDICT_ABORTED] + yield->final[AFE_VERDICT_ERROR]);
    return facts;
}

char *afe_describe_measurement(const AfeMeasurement *measurement)
{
    g_autofree char *title = afe_measurement_title(measurement->name, measurement->channel);
    g_autofree char *number = afe_format_measurement(measurement);
    g_autofree char *value = g_strchomp(g_strjoin(" ", number, measurement->unit, NULL));
    g_autofree char *limit = afe_format_limit(&measurement->limit);
    g_autofree char *text =
        *limit ? g_strdup_printf(C_("measurement", "%s: %s, limit %s"), title, value, limit)
               : g_strdup_printf(C_("measurement", "%s: %s"), title, value);
    if (!measurement->note)
        return g_steal_pointer(&text);
    return g_strdup_printf(C_("measurement and note", "%s. %s"), text, measurement->note);
}

/* A cause tells more than its effects, and a diagnosis more than a bare number. */
static guint rank_as_reason(const AfeMeasurement *measurement)
{
    static const char *const causes[] = {"missing_codes", "faulty_bits", "offset_response",
                                         "short_circuit"};
    for (guint i = 0; i < G_N_ELEMENTS(causes); i++)
        if (g_str_has_prefix(measurement->name, causes[i]))
            return i + 2;
    return measurement->note != NULL;
}

const AfeMeasurement *afe_describe_culprit(const AfeRun *run)
{
    const AfeMeasurement *culprit = NULL;
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (measurement->verdict != run->verdict || run->verdict == AFE_VERDICT_NONE ||
            (run->verdict == AFE_VERDICT_PASS && !measurement->marginal))
            continue;
        if (!culprit || rank_as_reason(measurement) > rank_as_reason(culprit))
            culprit = measurement;
    }
    return culprit;
}

char *afe_describe_reason(const AfeRun *run)
{
    const AfeMeasurement *culprit = afe_describe_culprit(run);
    if (!culprit)
        return g_strdup(run->message);
    /* A pass's message says what it does not cover, which a marginal value must not hide. */
    g_autofree char *reason = afe_describe_measurement(culprit);
    return g_strjoin(" ", reason, run->verdict == AFE_VERDICT_PASS ? run->message : NULL, NULL);
}

/* The measurement of `other` that stands for the one at `index` of `run`. */
static const AfeMeasurement *find_twin(const AfeRun *run, guint index, const AfeRun *other)
{
    const AfeMeasurement *measurement = run->measurements->pdata[index];
    guint occurrence = afe_run_occurrence(run, index);
    for (guint i = 0; i < other->measurements->len; i++) {
        const AfeMeasurement *twin = other->measurements->pdata[i];
        if (g_str_equal(twin->name, measurement->name) &&
            g_strcmp0(twin->channel, measurement->channel) == 0 && --occurrence == 0)
            return g_strcmp0(twin->unit, measurement->unit) == 0 ? twin : NULL;
    }
    return NULL;
}

static void add_difference(GArray *differences, const AfeMeasurement *first,
                           const AfeMeasurement *second)
{
    AfeDifference difference = {first, second, NAN, NAN};
    if (first && second) {
        difference.change = second->value - first->value;
        difference.uncertainty = hypot(first->uncertainty, second->uncertainty);
    }
    g_array_append_val(differences, difference);
}

GArray *afe_describe_differences(const AfeRun *first, const AfeRun *second)
{
    GArray *differences = g_array_new(FALSE, FALSE, sizeof(AfeDifference));
    for (guint i = 0; i < first->measurements->len; i++)
        add_difference(differences, first->measurements->pdata[i], find_twin(first, i, second));
    for (guint i = 0; i < second->measurements->len; i++)
        if (!find_twin(second, i, first))
            add_difference(differences, NULL, second->measurements->pdata[i]);
    return differences;
}
