/* Reads plan files. docs/plans.md describes them. */
#include "bench/plan/plan.h"

#include "base/command.h"
#include "base/i18n.h"
#include "base/keys.h"
#include "base/number.h"
#include "base/paths.h"
#include "bench/plan/plan-private.h"
#include "bench/run/procedure.h"

#include <string.h>

#define FORMAT 2
#define SUFFIX ".plan"
#define MIN_SAMPLES 1024
#define MAX_SAMPLES (G_GINT64_CONSTANT(1) << 30)
#define MAX_RETRIES 3
#define MAX_COUNT 1000
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyz0123456789_"

static const AfeProcedure *read_procedure(AfeKeys *keys, const char *section)
{
    const char *name = afe_keys_string(keys, section, "procedure", afe_keys_section_name(section));
    g_autoptr(GString) known = g_string_new(NULL);
    for (const AfeProcedure *const *procedure = afe_procedures; *procedure; procedure++) {
        if (g_ascii_strcasecmp(name, (*procedure)->name) == 0)
            return *procedure;
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", (*procedure)->name);
    }
    afe_keys_fail(keys, section, NULL,
                  _("There is no procedure “%s”. Name the section after one of these, or give it a "
                    "“procedure” key: %s."),
                  name, known->str);
    return afe_procedures[0];
}

/* Under other settings a datasheet's limits do not hold, so the results take other names. */
static const char *read_suffix(AfeKeys *keys, const char *section, const AfePlanTest *test)
{
    const char *suffix = afe_keys_fold(keys, afe_keys_string(keys, section, "suffix", NULL));
    if (!suffix && *test->settings)
        afe_keys_fail(keys, section, "set",
                      _("A test with its own settings needs a “suffix” for the names of its "
                        "results. Write “suffix = none” to judge them by the datasheet’s limits."));
    if (!suffix || g_str_equal(suffix, "none"))
        return NULL;
    if (!*suffix || suffix[strspn(suffix, NAME_LETTERS)])
        afe_keys_fail(keys, section, "suffix",
                      _("A suffix is made of lower-case letters, digits and “_”."));
    return suffix;
}

static double read_frequency(AfeKeys *keys, const char *section)
{
    const char *text = afe_keys_string(keys, section, "frequency", NULL);
    double hz = NAN;
    if (text && !(afe_number_parse_hz(text, &hz) && hz > 0))
        afe_keys_fail(keys, section, "frequency", _("“%s” is not a frequency such as 100 kHz."),
                      text);
    return hz;
}

static gboolean is_second(AfeKeys *keys, const char *section, const char *key, const char *first,
                          const char *second)
{
    return afe_keys_choice(keys, section, key, (const char *const[]){first, second, NULL}, 0) == 1;
}

static AfePlanTest read_test(AfeKeys *keys, const char *section)
{
    AfePlanTest test = {.name = afe_keys_section_name(section),
                        .procedure = read_procedure(keys, section),
                        .precision_lsb = NAN,
                        .frequency_hz = NAN};
    test.chips = afe_keys_list(keys, section, "chips");
    test.channels = afe_keys_list(keys, section, "channels");
    test.settings = afe_keys_list(keys, section, "set");
    test.suffix = read_suffix(keys, section, &test);
    test.supply_v = afe_keys_double(keys, section, "supply", 0.5, 100, 0);
    test.samples = (gsize)afe_keys_int(keys, section, "samples", MIN_SAMPLES, MAX_SAMPLES, 0);
    if (test.procedure->flags & AFE_TAKES_WAVE)
        test.frequency_hz = read_frequency(keys, section);
    if (test.procedure->flags & AFE_TAKES_CODES)
        test.every_code = is_second(keys, section, "codes", "few", "all");
    if (test.procedure->flags & AFE_TAKES_DENSITY) {
        test.ramp = is_second(keys, section, "stimulus", "sine", "ramp");
        test.end_point = is_second(keys, section, "inl", "best-fit", "end-point");
        test.precision_lsb = afe_keys_double(keys, section, "precision", 0.01, 1, NAN);
        test.most_samples =
            (gsize)afe_keys_int(keys, section, "most_samples", MIN_SAMPLES, MAX_SAMPLES, 0);
        if (test.samples && !isnan(test.precision_lsb))
            afe_keys_fail(keys, section, "precision",
                          _("Give “samples” or “precision”, not both."));
    }
    return test;
}

static gboolean lists_overlap(const char *const *a, const char *const *b)
{
    for (const char *const *name = a; *name; name++) {
        if (afe_plan_list_admits(b, *name))
            return TRUE;
    }
    return !*a;
}

static void read_tests(AfePlan *plan)
{
    const char *const *sections = afe_keys_sections(plan->keys, "test");
    plan->n_tests = g_strv_length((GStrv)sections);
    AfePlanTest *tests = g_new(AfePlanTest, plan->n_tests);
    plan->tests = tests;
    if (plan->n_tests == 0)
        afe_keys_fail(plan->keys, "plan", NULL, _("The plan has no [test NAME] section."));
    for (guint i = 0; i < plan->n_tests; i++) {
        tests[i] = read_test(plan->keys, sections[i]);
        for (const AfePlanTest *other = tests; other < tests + i; other++) {
            if (other->procedure == tests[i].procedure &&
                g_strcmp0(other->suffix, tests[i].suffix) == 0 &&
                lists_overlap(other->chips, tests[i].chips) &&
                lists_overlap(other->channels, tests[i].channels))
                afe_keys_fail(plan->keys, sections[i], NULL,
                              _("Its results would have the same names as those of the test “%s”. "
                                "Give it a “suffix”."),
                              other->name);
        }
    }
}

static void read_reference(AfeKeys *keys, AfePlanReference *reference)
{
    const char *section = "reference";
    afe_keys_require(keys, section, "serial", NULL);
    reference->serial = afe_keys_string(keys, section, "serial", NULL);
    reference->run = afe_keys_string(keys, section, "run", NULL);
    reference->tolerance_percent = afe_keys_double(keys, section, "tolerance_percent", 0, 100, 10);
    reference->hours = afe_keys_double(keys, section, "hours", 0.01, 1e4, 12);
    if (reference->serial && !*reference->serial)
        afe_keys_fail(keys, section, "serial", _("The serial number is blank."));
    if (reference->run && !g_uuid_string_is_valid(reference->run))
        afe_keys_fail(keys, section, "run",
                      _("Give the run’s uuid, which “runs show ID --json” prints."));
}

static void read_line(AfePlan *plan)
{
    AfeKeys *keys = plan->keys;
    plan->attempt_limit = (guint)(afe_keys_int(keys, "plan", "retests", 0, MAX_COUNT, -1) + 1);
    plan->failures_in_a_row =
        (guint)afe_keys_int(keys, "plan", "failures_in_a_row", 0, MAX_COUNT, 3);
    plan->command = afe_keys_verbatim(keys, "plan", "command", NULL);
    plan->command_timeout_s =
        afe_keys_double(keys, "plan", "command_timeout", AFE_COMMAND_MIN_TIMEOUT_S,
                        AFE_COMMAND_MAX_TIMEOUT_S, AFE_COMMAND_TIMEOUT_S);
    g_autoptr(GError) fault = NULL;
    if (plan->command && !afe_command_line_check(plan->command, &fault))
        afe_keys_fail(keys, "plan", "command", "%s", fault->message);
    if (afe_keys_has_section(keys, "reference"))
        read_reference(keys, &plan->reference);
}

static char *id_from_path(const char *path)
{
    char *id = g_filename_display_basename(path);
    g_autofree char *lower = g_ascii_strdown(id, -1);
    if (g_str_has_suffix(lower, SUFFIX) && strlen(id) > strlen(SUFFIX))
        id[strlen(id) - strlen(SUFFIX)] = '\0';
    return id;
}

static AfePlan *read_plan(AfeKeys *keys, const char *path, GError **error)
{
    if (!keys)
        return NULL;
    g_autoptr(AfePlan) plan = g_atomic_rc_box_new0(AfePlan);
    plan->keys = keys;
    plan->id = id_from_path(path);
    plan->text = afe_keys_text(keys);
    afe_keys_format(keys, "plan", FORMAT);
    if (g_str_equal(plan->id, AFE_RUN_PLAN_SWEEP))
        afe_keys_fail(keys, "plan", NULL,
                      _("The log keeps the name “%s” for sweeps, which do not count in yield. "
                        "Rename the file."),
                      plan->id);
    plan->title = afe_keys_prose(keys, "plan", "title", plan->id);
    plan->summary = afe_keys_prose(keys, "plan", "summary", "");
    plan->chips = afe_keys_list(keys, "plan", "chips");
    plan->settings = afe_keys_list(keys, "plan", "set");
    plan->stop_on_failure = afe_keys_bool(keys, "plan", "stop_on_failure", FALSE);
    plan->guard_fails = is_second(keys, "plan", "guard_band", "marginal", "fail");
    plan->retries = (guint)afe_keys_int(keys, "plan", "retries", 0, MAX_RETRIES, 1);
    read_line(plan);
    read_tests(plan);
    afe_plan_read_limits_and_bins(plan);
    return afe_keys_finish(keys, error) ? g_steal_pointer(&plan) : NULL;
}

AfePlan *afe_plan_parse(const char *text, const char *path, GError **error)
{
    return read_plan(afe_keys_parse(text, path, error), path, error);
}

GStrv afe_plan_list(void)
{
    return afe_paths_list("plans", SUFFIX);
}

AfePlan *afe_plan_load(const char *id_or_path, GError **error)
{
    const char *name = id_or_path ? id_or_path : AFE_PLAN_DEFAULT;
    gboolean is_path = strchr(name, G_DIR_SEPARATOR) || g_str_has_suffix(name, SUFFIX);
    g_autofree char *found = is_path ? NULL : afe_paths_find("plans", name, SUFFIX);
    const char *path = found ? found : name;
    if (found || is_path || g_file_test(name, G_FILE_TEST_IS_REGULAR))
        return read_plan(afe_keys_load(path, error), path, error);

    g_auto(GStrv) ids = afe_plan_list();
    g_autofree char *known = g_strjoinv(", ", ids);
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                _("There is no plan “%s”. Give a plan file’s path, or one of these: %s."), name,
                known);
    return NULL;
}

AfePlan *afe_plan_ref(const AfePlan *plan)
{
    return g_atomic_rc_box_acquire((AfePlan *)plan);
}

static void plan_clear(gpointer data)
{
    AfePlan *plan = data;
    g_free((gpointer)plan->id);
    g_free((gpointer)plan->tests);
    g_free((gpointer)plan->limits);
    g_free((gpointer)plan->bins);
    afe_keys_free(plan->keys);
}

void afe_plan_unref(AfePlan *plan)
{
    if (plan)
        g_atomic_rc_box_release_full(plan, plan_clear);
}
