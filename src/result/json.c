#include "result/json.h"

#include "result/describe.h"
#include "result/format.h"
#include "result/json-private.h"

static void add_text(JsonBuilder *builder, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid(text, -1) : NULL;
    if (valid)
        json_builder_add_string_value(builder, valid);
    else
        json_builder_add_null_value(builder);
}

static void add_real(JsonBuilder *builder, double value)
{
    /* Counts and codes should read as integers in every script's language. */
    if (!isfinite(value))
        json_builder_add_null_value(builder);
    else if (value == floor(value) && fabs(value) < 1e15)
        json_builder_add_int_value(builder, (gint64)value);
    else
        json_builder_add_double_value(builder, value);
}

void afe_json_add_string(JsonBuilder *builder, const char *name, const char *value)
{
    add_text(json_builder_set_member_name(builder, name), value);
}

void afe_json_add_number(JsonBuilder *builder, const char *name, double value)
{
    add_real(json_builder_set_member_name(builder, name), value);
}

void afe_json_add_int(JsonBuilder *builder, const char *name, gint64 value)
{
    json_builder_add_int_value(json_builder_set_member_name(builder, name), value);
}

void afe_json_add_bool(JsonBuilder *builder, const char *name, gboolean value)
{
    json_builder_add_boolean_value(json_builder_set_member_name(builder, name), value);
}

void afe_json_add_time(JsonBuilder *builder, const char *name, gint64 unix_us)
{
    g_autofree char *text = afe_format_iso_time(unix_us);
    afe_json_add_string(builder, name, text);
}

JsonBuilder *afe_json_begin_object(JsonBuilder *builder, const char *name)
{
    return json_builder_begin_object(json_builder_set_member_name(builder, name));
}

void afe_json_begin_array(JsonBuilder *builder, const char *name)
{
    json_builder_begin_array(json_builder_set_member_name(builder, name));
}

void afe_json_add_strings(JsonBuilder *builder, const char *name, const GPtrArray *strings)
{
    afe_json_begin_array(builder, name);
    for (guint i = 0; i < strings->len; i++)
        add_text(builder, strings->pdata[i]);
    json_builder_end_array(builder);
}

void afe_json_add_strv(JsonBuilder *builder, const char *name, const char *const *strings)
{
    afe_json_begin_array(builder, name);
    for (; *strings; strings++)
        add_text(builder, *strings);
    json_builder_end_array(builder);
}

static void add_numbers(JsonBuilder *builder, const char *name, const double *values, gsize length)
{
    afe_json_begin_array(builder, name);
    for (gsize i = 0; i < length; i++)
        add_real(builder, values[i]);
    json_builder_end_array(builder);
}

void afe_json_add_objects(JsonBuilder *builder, const char *name, const GPtrArray *items,
                          AfeJsonMembers add_members)
{
    afe_json_begin_array(builder, name);
    for (guint i = 0; i < items->len; i++) {
        add_members(json_builder_begin_object(builder), items->pdata[i]);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

void afe_json_add_limit(JsonBuilder *builder, const AfeLimit *limit)
{
    afe_json_add_number(builder, "low", limit->low);
    afe_json_add_number(builder, "high", limit->high);
    afe_json_add_number(builder, "typical", limit->typical);
    afe_json_add_string(builder, "origin", afe_origin_name(limit->origin));
}

static void add_measurement(JsonBuilder *builder, gconstpointer item)
{
    const AfeMeasurement *measurement = item;
    afe_json_add_string(builder, "name", measurement->name);
    afe_json_add_string(builder, "channel", measurement->channel);
    afe_json_add_number(builder, "value", measurement->value);
    afe_json_add_string(builder, "unit", measurement->unit);
    afe_json_add_number(builder, "uncertainty", measurement->uncertainty);
    afe_json_add_limit(builder, &measurement->limit);
    afe_json_add_string(builder, "verdict", afe_verdict_name(measurement->verdict));
    afe_json_add_bool(builder, "marginal", measurement->marginal);
    afe_json_add_string(builder, "note", measurement->note);
    afe_json_add_string(builder, "curve", measurement->curve);
}

static void add_register(JsonBuilder *builder, gconstpointer item)
{
    const AfeRunRegister *reg = item;
    afe_json_add_string(builder, "test", reg->test);
    afe_json_add_int(builder, "address", reg->address);
    afe_json_add_string(builder, "name", reg->name);
    afe_json_add_int(builder, "value", reg->value);
}

void afe_json_add_registers(JsonBuilder *builder, const AfeRun *run)
{
    afe_json_add_objects(builder, "registers", run->registers, add_register);
}

void afe_json_add_marks(JsonBuilder *builder, const AfeCurve *curve)
{
    afe_json_begin_array(builder, "marks");
    for (guint i = 0; i < curve->marks->len; i++) {
        const AfeMark *mark = &g_array_index(curve->marks, AfeMark, i);
        json_builder_begin_object(builder);
        afe_json_add_number(builder, "x", mark->x);
        afe_json_add_number(builder, "y", mark->y);
        afe_json_add_string(builder, "label", mark->label);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

static void add_curve(JsonBuilder *builder, gconstpointer item)
{
    const AfeCurve *curve = item;
    afe_json_add_string(builder, "name", curve->name);
    afe_json_add_string(builder, "channel", curve->channel);
    afe_json_add_string(builder, "title", curve->title);
    afe_json_add_string(builder, "x_label", curve->x_label);
    afe_json_add_string(builder, "x_unit", curve->x_unit);
    afe_json_add_string(builder, "y_label", curve->y_label);
    afe_json_add_string(builder, "y_unit", curve->y_unit);
    afe_json_add_number(builder, "low", curve->low);
    afe_json_add_number(builder, "high", curve->high);
    add_numbers(builder, "x", curve->x, curve->length);
    add_numbers(builder, "y", curve->y, curve->length);
    afe_json_add_marks(builder, curve);
}

void afe_json_add_curves(JsonBuilder *builder, const AfeRun *run)
{
    afe_json_add_objects(builder, "curves", run->curves, add_curve);
}

void afe_json_add_standing(JsonBuilder *builder, const AfePartStanding *part)
{
    afe_json_add_string(builder, "serial", part->serial);
    afe_json_add_string(builder, "verdict", afe_verdict_name(part->verdict));
    afe_json_add_int(builder, "attempts", part->attempts);
    afe_json_add_string(builder, "reason", part->reason);
    afe_json_add_string(builder, "lot", part->lot);
    afe_json_add_string(builder, "chip", part->chip);
    afe_json_add_string(builder, "plan", part->plan);
    afe_json_add_string(builder, "revision", part->revision);
    afe_json_add_string(builder, "station", part->station);
    afe_json_add_time(builder, "started", part->started_us);
    afe_json_add_int(builder, "run_id", part->run_id);
    afe_json_add_number(builder, "bin", part->bin ? (double)part->bin : NAN);
    afe_json_add_bool(builder, "marginal", part->marginal);
    afe_json_add_bool(builder, "waived", part->waived);
    afe_json_add_bool(builder, "by_clock", part->by_clock);
    afe_json_add_bool(builder, "simulated", part->simulated);
}

static void add_head(JsonBuilder *builder, const AfeRun *run)
{
    afe_json_add_number(builder, "id", run->id ? (double)run->id : NAN);
    afe_json_add_string(builder, "uuid", run->uuid);
    afe_json_add_time(builder, "started", run->started_us);
    afe_json_add_number(builder, "duration_s", run->duration_s);
    afe_json_add_string(builder, "chip", run->chip);
    afe_json_add_string(builder, "serial", run->serial);
    afe_json_add_string(builder, "lot", run->lot);
    afe_json_add_string(builder, "operator", run->operator_name);
    afe_json_add_string(builder, "station", run->station);
    afe_json_add_string(builder, "note", run->note);
    afe_json_add_string(builder, "device", run->device);
    afe_json_add_string(builder, "generator", run->generator);
    afe_json_add_string(builder, "meter", run->meter);
    afe_json_add_string(builder, "psu", run->psu);
    afe_json_add_bool(builder, "simulated", run->simulated);
    afe_json_add_number(builder, "clock_hz", run->clock_hz);
    afe_json_add_number(builder, "temperature_c", run->temperature_c);
    afe_json_add_number(builder, "supply_v", run->supply_v);
    afe_json_add_string(builder, "version", run->version);
    afe_json_add_string(builder, "plan", run->plan);
    afe_json_add_string(builder, "revision", run->revision);
    afe_json_add_bool(builder, "reference", run->reference);
    afe_json_add_string(builder, "verdict", afe_verdict_name(run->verdict));
    afe_json_add_bool(builder, "marginal", run->marginal);
    afe_json_add_bool(builder, "retest", run->retest);
    afe_json_add_string(builder, "message", run->message);
    afe_json_add_number(builder, "bin", run->bin ? (double)run->bin : NAN);
    afe_json_add_string(builder, "bin_name", run->bin_name);
}

static void add_write(JsonBuilder *builder, const AfeLoggedWrite *write)
{
    json_builder_begin_object(builder);
    afe_json_add_number(builder, "time_s", write->time_s);
    afe_json_add_number(builder, "position", write->position);
    if (write->address >= 0) {
        afe_json_add_int(builder, "address", write->address);
        afe_json_add_string(builder, "name", write->name);
        afe_json_add_int(builder, "value", write->value);
    }
    afe_json_add_string(builder, "meaning", write->meaning);
    afe_json_add_bool(builder, "doubtful", write->doubtful);
    if (write->section > 0)
        afe_json_add_int(builder, "starts_section", write->section);
    json_builder_end_object(builder);
}

void afe_json_add_writes(JsonBuilder *builder, const AfeWriteLog *log)
{
    afe_json_begin_array(builder, "register_writes");
    for (guint i = 0; i < log->writes->len; i++)
        add_write(builder, &g_array_index(log->writes, AfeLoggedWrite, i));
    json_builder_end_array(builder);
    afe_json_begin_array(builder, "sections");
    for (guint i = 0; i < log->sections->len; i++) {
        const AfeLoggedSection *section = &g_array_index(log->sections, AfeLoggedSection, i);
        json_builder_begin_object(builder);
        afe_json_add_number(builder, "start_s", section->start_s);
        afe_json_add_int(builder, "samples", (gint64)section->samples);
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
    if (log->section > 0)
        afe_json_add_int(builder, "section", (gint64)log->section);
}

void afe_json_add_run(JsonBuilder *builder, const AfeRun *run, AfeDetail detail)
{
    add_head(builder, run);
    if (detail >= AFE_DETAIL_MEASUREMENTS) {
        afe_json_add_objects(builder, "measurements", run->measurements, add_measurement);
        afe_json_add_registers(builder, run);
    }
    if (detail >= AFE_DETAIL_ALL) {
        afe_json_add_curves(builder, run);
        afe_json_add_string(builder, "plan_text", run->plan_text);
        afe_json_add_string(builder, "chip_text", run->chip_text);
    }
    afe_json_add_strings(builder, "warnings", run->warnings);
    if (run->alerts->len > 0)
        afe_json_add_strings(builder, "alerts", run->alerts);
    if (run->part) {
        /* A plain pass needs no reason, and its JSON is then the same in every language. */
        AfePartStanding part = *run->part;
        if (part.verdict == AFE_VERDICT_PASS && !part.waived && !part.by_clock)
            part.reason = NULL;
        afe_json_add_standing(afe_json_begin_object(builder, "standing"), &part);
        json_builder_end_object(builder);
    }
}

static void add_difference(JsonBuilder *builder, const AfeDifference *difference)
{
    const AfeMeasurement *either = difference->first ? difference->first : difference->second;
    afe_json_add_string(builder, "name", either->name);
    afe_json_add_string(builder, "channel", either->channel);
    afe_json_add_string(builder, "unit", either->unit);
    afe_json_add_number(builder, "first", difference->first ? difference->first->value : NAN);
    afe_json_add_number(builder, "second", difference->second ? difference->second->value : NAN);
    afe_json_add_number(builder, "change", difference->change);
    afe_json_add_number(builder, "uncertainty", difference->uncertainty);
}

void afe_json_add_comparison(JsonBuilder *builder, const AfeRun *first, const AfeRun *second)
{
    afe_json_add_run(afe_json_begin_object(builder, "first"), first, AFE_DETAIL_HEAD);
    json_builder_end_object(builder);
    afe_json_add_run(afe_json_begin_object(builder, "second"), second, AFE_DETAIL_HEAD);
    json_builder_end_object(builder);

    g_autoptr(GArray) differences = afe_describe_differences(first, second);
    afe_json_begin_array(builder, "differences");
    for (guint i = 0; i < differences->len; i++) {
        add_difference(json_builder_begin_object(builder),
                       &g_array_index(differences, AfeDifference, i));
        json_builder_end_object(builder);
    }
    json_builder_end_array(builder);
}

char *afe_json_to_text(JsonBuilder *builder, gboolean pretty)
{
    g_autoptr(JsonNode) root = json_builder_get_root(builder);
    g_autofree char *text = json_to_string(root, pretty);
    /* json-glib escapes only ASCII's controls. The others too can stand only inside a string. */
    GString *safe = g_string_new(NULL);
    const char *copied = text;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        if ((guchar)*at < 0x80 || !afe_format_is_unsafe(g_utf8_get_char(at)))
            continue;
        g_string_append_len(safe, copied, at - copied);
        g_string_append_printf(safe, "\\u%04x", g_utf8_get_char(at));
        copied = g_utf8_next_char(at);
    }
    return g_string_free(g_string_append(safe, copied), FALSE);
}

char *afe_json_finish(JsonBuilder *builder)
{
    return afe_json_to_text(json_builder_end_object(builder), FALSE);
}
