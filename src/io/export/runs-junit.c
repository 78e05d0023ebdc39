/* Runs as JUnit XML: a test suite for each run, and a test case for each judged measurement. */
#include "io/export/escape.h"
#include "io/export/format.h"
#include "result/describe.h"
#include "result/format.h"

static void begin(AfeExportFile *file)
{
    file->state = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"afebench\">\n",
          file->out);
}

static void put_attribute(FILE *out, const char *name, const char *value)
{
    fprintf(out, " %s=\"", name);
    afe_write_markup(out, value);
    fputc('"', out);
}

static void put_property(FILE *out, const char *name, const char *value)
{
    if (!value)
        return;
    fprintf(out, "      <property name=\"%s\"", name);
    put_attribute(out, "value", value);
    fputs("/>\n", out);
}

static void put_properties(FILE *out, const AfeRun *run)
{
    fputs("    <properties>\n", out);
    put_property(out, "uuid", run->uuid);
    put_property(out, "chip", run->chip);
    put_property(out, "serial", run->serial);
    put_property(out, "lot", run->lot);
    put_property(out, "operator", run->operator_name);
    put_property(out, "plan", run->plan);
    put_property(out, "device", run->device);
    put_property(out, "simulated", run->simulated ? "true" : "false");
    put_property(out, "retest", run->retest ? "true" : "false");
    put_property(out, "verdict", afe_verdict_name(run->verdict));
    put_property(out, "part_verdict", run->part ? afe_verdict_name(run->part->verdict) : NULL);
    put_property(out, "note", run->note);
    fputs("    </properties>\n", out);
}

/* What is inconclusive counts as an error, because a skipped case would leave a build green. */
static void put_case(FILE *out, const char *class, const char *name, AfeVerdict verdict,
                     const char *message)
{
    fputs("    <testcase", out);
    put_attribute(out, "classname", class);
    put_attribute(out, "name", name);
    if (verdict == AFE_VERDICT_PASS) {
        fputs("><system-out>", out);
        afe_write_markup(out, message);
        fputs("</system-out></testcase>\n", out);
        return;
    }
    if (verdict == AFE_VERDICT_NONE)
        fputs("><skipped", out);
    else
        fprintf(out, "><%s type=\"%s\"", verdict == AFE_VERDICT_FAIL ? "failure" : "error",
                afe_verdict_name(verdict));
    put_attribute(out, "message", message);
    fputs("/></testcase>\n", out);
}

static void put_measurement(FILE *out, const char *class, const AfeRun *run, guint index)
{
    const AfeMeasurement *measurement = run->measurements->pdata[index];
    if (measurement->verdict == AFE_VERDICT_NONE)
        return;
    g_autofree char *name = afe_run_measurement_key(run, index);
    g_autofree char *message = afe_describe_measurement(measurement);
    put_case(out, class, name, measurement->verdict, message);
}

static void put_suite_head(FILE *out, const char *suite, const AfeRun *run, const guint *cases)
{
    guint errors =
        cases[AFE_VERDICT_INCONCLUSIVE] + cases[AFE_VERDICT_ABORTED] + cases[AFE_VERDICT_ERROR];
    guint tests =
        cases[AFE_VERDICT_NONE] + cases[AFE_VERDICT_PASS] + cases[AFE_VERDICT_FAIL] + errors;
    /* JUnit's time stamps have no fraction and no zone. */
    g_autofree char *started = afe_format_iso_time(run->started_us);
    fputs("  <testsuite", out);
    put_attribute(out, "name", suite);
    put_attribute(out, "hostname", run->station ? run->station : "localhost");
    fprintf(out,
            " id=\"%lld\" timestamp=\"%.19s\" time=\"%.3f\" tests=\"%u\" failures=\"%u\""
            " errors=\"%u\" skipped=\"%u\">\n",
            (long long)run->id, started, isfinite(run->duration_s) ? run->duration_s : 0, tests,
            cases[AFE_VERDICT_FAIL], errors, cases[AFE_VERDICT_NONE]);
}

/* Distinct within the file, because some tools keep only one of the cases that share all names. */
static char *name_suite(GHashTable *uses, const char *class, const AfeRun *run)
{
    char *name = g_strjoin(".", class, run->serial, NULL);
    guint use = GPOINTER_TO_UINT(g_hash_table_lookup(uses, name)) + 1;
    char *suite = use == 1 ? g_strdup(name) : g_strdup_printf("%s#%u", name, use);
    g_hash_table_insert(uses, name, GUINT_TO_POINTER(use));
    return suite;
}

static gboolean add(AfeExportFile *file, const AfeRun *run, G_GNUC_UNUSED GError **error)
{
    guint cases[AFE_VERDICT_ERROR + 1] = {0};
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        cases[measurement->verdict] += measurement->verdict != AFE_VERDICT_NONE;
    }
    /* A verdict that no measurement accounts for gets a case of its own. */
    gboolean own_case = cases[run->verdict] == 0;
    cases[run->verdict] += own_case;

    /* CI tools follow a test by these names, so they hold nothing that changes from run to run. */
    g_autofree char *class =
        g_strdup_printf("%s%s.%s", run->simulated ? "simulated." : "",
                        run->chip ? run->chip : "file", run->plan ? run->plan : "analyze");
    g_autofree char *suite = name_suite(file->state, class, run);
    put_suite_head(file->out, suite, run, cases);
    put_properties(file->out, run);
    for (guint i = 0; i < run->measurements->len; i++)
        put_measurement(file->out, class, run, i);
    if (own_case)
        put_case(file->out, class, "run", run->verdict, run->message);
    fputs("  </testsuite>\n", file->out);
    return TRUE;
}

static gboolean end(AfeExportFile *file, G_GNUC_UNUSED GError **error)
{
    fputs("</testsuites>\n", file->out);
    return TRUE;
}

const AfeExportFormat afe_export_junit = {
    .begin = begin, .add = add, .end = end, .free_state = (GDestroyNotify)g_hash_table_unref};
