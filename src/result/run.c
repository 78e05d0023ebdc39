#include "result/run.h"

#include "config.h"
#include "result/measurements.h"

static void free_measurement(gpointer data)
{
    AfeMeasurement *measurement = data;
    g_free(measurement->name);
    g_free(measurement->channel);
    g_free(measurement->unit);
    g_free(measurement->note);
    g_free(measurement->curve);
    g_free(measurement->interference);
    g_free(measurement);
}

static void free_curve(gpointer data)
{
    AfeCurve *curve = data;
    afe_curve_set_labels(curve, NULL, NULL, NULL, NULL, NULL);
    g_free(curve->name);
    g_free(curve->channel);
    g_free(curve->x);
    g_free(curve->y);
    g_array_unref(curve->marks);
    g_free(curve);
}

static void free_register(gpointer data)
{
    AfeRunRegister *reg = data;
    g_free(reg->test);
    g_free(reg->name);
    g_free(reg);
}

static void clear_run(gpointer data)
{
    AfeRun *run = data;
    char *strings[] = {run->uuid,          run->chip,    run->serial,   run->lot,
                       run->operator_name, run->station, run->note,     run->device,
                       run->generator,     run->version, run->plan,     run->plan_text,
                       run->chip_text,     run->message, run->bin_name, run->meter,
                       run->psu,           run->revision};
    for (gsize i = 0; i < G_N_ELEMENTS(strings); i++)
        g_free(strings[i]);
    afe_part_standing_unref(run->part);
    g_ptr_array_unref(run->measurements);
    g_ptr_array_unref(run->curves);
    g_ptr_array_unref(run->registers);
    g_ptr_array_unref(run->warnings);
    g_ptr_array_unref(run->alerts);
    g_clear_pointer(&run->writes, afe_write_log_unref);
}

AfeRun *afe_run_new_blank(void)
{
    AfeRun *run = g_atomic_rc_box_new0(AfeRun);
    run->duration_s = run->clock_hz = run->temperature_c = run->supply_v = NAN;
    run->measurements = g_ptr_array_new_with_free_func(free_measurement);
    run->curves = g_ptr_array_new_with_free_func(free_curve);
    run->registers = g_ptr_array_new_with_free_func(free_register);
    run->warnings = g_ptr_array_new_with_free_func(g_free);
    run->alerts = g_ptr_array_new_with_free_func(g_free);
    return run;
}

AfeRun *afe_run_new(void)
{
    AfeRun *run = afe_run_new_blank();
    run->uuid = g_uuid_string_random();
    run->started_us = g_get_real_time();
    run->version = g_strdup(AFE_VERSION);
    return run;
}

AfeRun *afe_run_ref(AfeRun *run)
{
    return g_atomic_rc_box_acquire(run);
}

void afe_run_unref(AfeRun *run)
{
    g_atomic_rc_box_release_full(run, clear_run);
}

AfeMeasurement *afe_run_add_measurement(AfeRun *run, const char *name, const char *channel,
                                        double value, double uncertainty)
{
    const AfeMeasurementInfo *info = afe_measurement_info(name);
    AfeMeasurement *measurement = g_new(AfeMeasurement, 1);
    *measurement = (AfeMeasurement){
        .name = g_strdup(name),
        .channel = g_strdup(channel),
        .unit = g_strdup(info ? info->unit : ""),
        .value = value,
        .uncertainty = uncertainty,
        .limit = AFE_LIMIT_NONE,
    };
    g_ptr_array_add(run->measurements, measurement);
    return measurement;
}

void afe_measurement_set_unit(AfeMeasurement *measurement, const char *unit)
{
    g_free(measurement->unit);
    measurement->unit = g_strdup(unit);
}

AfeCurve *afe_run_add_curve(AfeRun *run, const char *name, const char *channel, gsize length)
{
    AfeCurve *curve = g_new(AfeCurve, 1);
    *curve = (AfeCurve){
        .name = g_strdup(name),
        .channel = g_strdup(channel),
        .length = length,
        .x = g_new(double, length),
        .y = g_new(double, length),
        .low = NAN,
        .high = NAN,
        .marks = g_array_new(FALSE, FALSE, sizeof(AfeMark)),
    };
    for (gsize i = 0; i < length; i++) {
        curve->x[i] = (double)i;
        curve->y[i] = NAN;
    }
    g_ptr_array_add(run->curves, curve);
    return curve;
}

void afe_run_add_register(AfeRun *run, const char *test, const char *name, guint address,
                          guint value)
{
    AfeRunRegister *reg = g_new(AfeRunRegister, 1);
    *reg = (AfeRunRegister){g_strdup(test), g_strdup(name), address, value};
    g_ptr_array_add(run->registers, reg);
}

void afe_run_warn(AfeRun *run, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *warning = g_strdup_vprintf(format, args);
    va_end(args);

    if (!g_ptr_array_find_with_equal_func(run->warnings, warning, g_str_equal, NULL))
        g_ptr_array_add(run->warnings, g_steal_pointer(&warning));
}

static void replace(char **field, const char *text)
{
    char *copy = g_strdup(text);
    g_free(*field);
    *field = copy;
}

void afe_curve_set_labels(AfeCurve *curve, const char *title, const char *x_label,
                          const char *x_unit, const char *y_label, const char *y_unit)
{
    replace(&curve->title, title);
    replace(&curve->x_label, x_label);
    replace(&curve->x_unit, x_unit);
    replace(&curve->y_label, y_label);
    replace(&curve->y_unit, y_unit);
}

void afe_label_copy(char *buffer, gsize size, const char *label)
{
    g_strlcpy(buffer, label ? label : "", size);
    const char *end = NULL;
    g_utf8_validate(buffer, -1, &end);
    buffer[end - buffer] = '\0';
}

void afe_curve_add_mark(AfeCurve *curve, double x, double y, const char *label)
{
    AfeMark mark = {.x = x, .y = y};
    afe_label_copy(mark.label, sizeof mark.label, label);
    g_array_append_val(curve->marks, mark);
}

AfeMeasurement *afe_run_find_measurement(const AfeRun *run, const char *name, const char *channel)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        AfeMeasurement *measurement = run->measurements->pdata[i];
        if (g_str_equal(measurement->name, name) &&
            (!channel || g_strcmp0(measurement->channel, channel) == 0))
            return measurement;
    }
    return NULL;
}

AfeCurve *afe_run_find_curve(const AfeRun *run, const char *name, const char *channel)
{
    for (guint i = 0; i < run->curves->len; i++) {
        AfeCurve *curve = run->curves->pdata[i];
        if (g_str_equal(curve->name, name) && (!channel || g_strcmp0(curve->channel, channel) == 0))
            return curve;
    }
    return NULL;
}

gboolean afe_run_is_marginal(const AfeRun *run)
{
    for (guint i = 0; run->verdict == AFE_VERDICT_PASS && i < run->measurements->len; i++)
        if (((const AfeMeasurement *)run->measurements->pdata[i])->marginal)
            return TRUE;
    return FALSE;
}

void afe_run_conclude(AfeRun *run)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        run->verdict = MAX(run->verdict, measurement->verdict);
    }
    run->marginal = afe_run_is_marginal(run);
}

gboolean afe_run_is_attempt(const AfeRun *run)
{
    return run->serial && *run->serial && run->verdict != AFE_VERDICT_NONE && !run->reference &&
           g_strcmp0(run->plan, AFE_RUN_PLAN_SWEEP) != 0;
}

guint afe_run_occurrence(const AfeRun *run, guint index)
{
    const AfeMeasurement *measurement = run->measurements->pdata[index];
    guint occurrence = 1;
    for (guint i = 0; i < index; i++) {
        const AfeMeasurement *earlier = run->measurements->pdata[i];
        occurrence += g_str_equal(earlier->name, measurement->name) &&
                      g_strcmp0(earlier->channel, measurement->channel) == 0;
    }
    return occurrence;
}

char *afe_run_measurement_key(const AfeRun *run, guint index)
{
    const AfeMeasurement *measurement = run->measurements->pdata[index];
    g_autofree char *key = g_strjoin(":", measurement->name, measurement->channel, NULL);
    guint occurrence = afe_run_occurrence(run, index);
    return occurrence > 1 ? g_strdup_printf("%s#%u", key, occurrence) : g_steal_pointer(&key);
}
