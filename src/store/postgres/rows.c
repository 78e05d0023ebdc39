#include "store/postgres/rows.h"

#include <math.h>

#define DIGEST_DIGITS 32

static void separate(GString *json)
{
    char last = json->len ? json->str[json->len - 1] : '[';
    if (last != '[' && last != '{' && last != ':')
        g_string_append_c(json, ',');
}

static GString *add_raw(GString *json, const char *text)
{
    separate(json);
    return g_string_append(json, text);
}

static GString *key(GString *json, const char *name)
{
    return g_string_append(g_string_append(add_raw(json, "\""), name), "\":");
}

void afe_rows_add_text(GString *array, const char *text)
{
    add_raw(array, text ? "\"" : "null");
    if (!text)
        return;
    /* One stray byte would make the server refuse this run, and all after it, for ever. */
    g_autofree char *mended = g_utf8_validate(text, -1, NULL) ? NULL : g_utf8_make_valid(text, -1);
    for (const char *at = mended ? mended : text; *at; at++)
        if ((guchar)*at < ' ' || *at == '"' || *at == '\\')
            g_string_append_printf(array, "\\u%04x", (guint)*at);
        else
            g_string_append_c(array, *at);
    g_string_append_c(array, '"');
}

static void add_double(GString *json, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    if (isfinite(value))
        add_raw(json, g_ascii_dtostr(digits, sizeof digits, value));
    else
        add_raw(json, isnan(value) ? "null" : value > 0 ? "\"Infinity\"" : "\"-Infinity\"");
}

static void add_int(GString *json, gint64 value)
{
    g_string_append_printf(add_raw(json, ""), "%lld", (long long)value);
}

const char *afe_rows_close(GString *array)
{
    return g_string_append_c(array, ']')->str;
}

char *afe_rows_digest(const GString *text)
{
    char *digest =
        g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guint8 *)text->str, text->len);
    digest[DIGEST_DIGITS] = '\0';
    return digest;
}

static char *name_spec_set(const AfeRun *run)
{
    g_autoptr(GString) values = g_string_new(NULL);
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *each = run->measurements->pdata[i];
        const double limits[] = {each->limit.low, each->limit.high, each->limit.typical,
                                 each->limit.origin};
        afe_rows_add_text(values, each->name);
        afe_rows_add_text(values, each->channel);
        afe_rows_add_text(values, each->unit);
        g_string_append_len(values, (const char *)limits, sizeof limits);
    }
    return afe_rows_digest(values);
}

static void add_specs(GString *json, const AfeRun *run, const char *set)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *each = run->measurements->pdata[i];
        add_raw(json, "{");
        afe_rows_add_text(key(json, "spec_set"), set);
        add_int(key(json, "position"), i + 1);
        afe_rows_add_text(key(json, "name"), each->name);
        afe_rows_add_text(key(json, "channel"), each->channel);
        afe_rows_add_text(key(json, "unit"), each->unit);
        add_double(key(json, "low"), each->limit.low);
        add_double(key(json, "high"), each->limit.high);
        add_double(key(json, "typical"), each->limit.typical);
        afe_rows_add_text(key(json, "origin"), afe_origin_name(each->limit.origin));
        g_string_append_c(json, '}');
    }
}

static void add_measurements(GString *json, const AfeRun *run)
{
    static const char *const names[] = {"figures", "uncertainties", "verdicts", "marginals",
                                        "notes"};
    GString *arrays[G_N_ELEMENTS(names)];
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        arrays[i] = g_string_new("[");
    gboolean any_failed = FALSE;
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *each = run->measurements->pdata[i];
        add_double(arrays[0], each->value);
        add_double(arrays[1], each->uncertainty);
        afe_rows_add_text(arrays[2], afe_verdict_name(each->verdict));
        add_raw(arrays[3], each->marginal ? "1" : "0");
        afe_rows_add_text(arrays[4], each->note);
        any_failed |= each->verdict == AFE_VERDICT_FAIL;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        add_raw(key(json, names[i]), afe_rows_close(arrays[i]));
        g_string_free(arrays[i], TRUE);
    }
    gboolean broken_off = run->verdict == AFE_VERDICT_ABORTED || run->verdict == AFE_VERDICT_ERROR;
    add_int(key(json, "failed"), broken_off ? any_failed : run->verdict == AFE_VERDICT_FAIL);
}

static void add_part(GString *json, const AfeRun *run)
{
    g_autofree char *chip = run->chip ? g_ascii_strdown(run->chip, -1) : NULL;
    g_autoptr(GString) name = g_string_new(NULL);
    afe_rows_add_text(name, chip);
    afe_rows_add_text(name, run->lot);
    afe_rows_add_text(name, run->serial);
    add_int(name, run->simulated);
    g_autofree char *digest = afe_rows_digest(name);
    afe_rows_add_text(key(json, "part"), digest);
}

static void add_head(GString *json, const AfeRun *run)
{
    const char *const texts[][2] = {
        {"uuid", run->uuid},
        {"chip", run->chip},
        {"serial", run->serial},
        {"lot", run->lot},
        {"operator", run->operator_name},
        {"station", run->station},
        {"note", run->note},
        {"device", run->device},
        {"generator", run->generator},
        {"meter", run->meter},
        {"psu", run->psu},
        {"version", run->version},
        {"plan", run->plan},
        {"revision", run->revision},
        {"verdict", afe_verdict_name(run->verdict)},
        {"message", run->message},
        {"bin_name", run->bin_name},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        afe_rows_add_text(key(json, texts[i][0]), texts[i][1]);
    add_int(key(json, "started_us"), run->started_us);
    add_int(key(json, "sequence_us"), run->sequence_us);
    add_int(key(json, "attempt"), run->attempt);
    add_int(key(json, "simulated"), run->simulated);
    add_int(key(json, "reference"), run->reference);
    add_int(key(json, "marginal"), run->marginal);
    add_int(key(json, "retest"), run->retest);
    add_double(key(json, "duration_s"), run->duration_s);
    add_double(key(json, "clock_hz"), run->clock_hz);
    add_double(key(json, "temperature_c"), run->temperature_c);
    add_double(key(json, "supply_v"), run->supply_v);
    if (run->attempt_limit)
        add_int(key(json, "attempt_limit"), run->attempt_limit);
    if (run->bin)
        add_int(key(json, "bin"), run->bin);

    /* To the second, as in the log's view `results`. */
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(run->started_us / G_USEC_PER_SEC);
    g_autofree char *started = time ? g_date_time_format_iso8601(time) : NULL;
    afe_rows_add_text(key(json, "started"), started ? started : "epoch");
}

void afe_rows_add_run(GString *runs, GString *specs, GHashTable *sent, const AfeRun *run,
                      const char *chip_file)
{
    g_autofree char *set = name_spec_set(run);
    if (g_hash_table_add(sent, g_strdup(set)))
        add_specs(specs, run, set);

    add_head(add_raw(runs, "{"), run);
    if (afe_run_is_attempt(run))
        add_part(runs, run);
    afe_rows_add_text(key(runs, "chip_file"), chip_file);
    afe_rows_add_text(key(runs, "spec_set"), set);
    add_measurements(runs, run);
    add_raw(key(runs, "warnings"), "[");
    for (guint i = 0; i < run->warnings->len; i++)
        afe_rows_add_text(runs, run->warnings->pdata[i]);
    g_string_append(runs, "]}");
}
