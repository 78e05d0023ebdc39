#include "fixture.h"

#include "result/describe.h"

#include <string.h>

const char *const shipped_chips[] = {"lm98501", "lm98503",  "lm98513", "lm9810",
                                     "lm9820",  "xrd98l23", NULL};

AfeChip *load_chip(const char *id, ...)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path =
        g_str_equal(id, "afe14")
            ? g_build_filename(g_getenv("AFE_SOURCE_DIR"), "tests", "bench", "afe14.chip", NULL)
            : g_strdup(id);
    g_autoptr(AfeChip) original = afe_chip_load(path, &error);
    g_assert_no_error(error);

    g_autoptr(GString) text = g_string_new(original->text);
    va_list pairs;
    va_start(pairs, id);
    for (const char *from; (from = va_arg(pairs, const char *));)
        g_assert_cmpuint(g_string_replace(text, from, va_arg(pairs, const char *), 1), ==, 1);
    va_end(pairs);

    g_autofree char *name = g_strconcat(id, ".chip", NULL);
    AfeChip *chip = afe_chip_parse(text->str, name, &error);
    g_assert_no_error(error);
    return chip;
}

static AfeDevice *open_with(const AfeChip *chip, const char *keys)
{
    g_autofree char *name = g_strconcat("virtual:", keys, NULL);
    g_autoptr(GError) error = NULL;
    AfeDevice *device = afe_device_open(chip, &(AfeDeviceOptions){.name = name}, NULL, &error);
    g_assert_no_error(error);
    return device;
}

AfeDevice *open_faulty(const AfeChip *chip, guint seed, const char *lab, AfeFault fault)
{
    g_autofree char *keys = g_strdup_printf("seed=%u,lab=%s", seed, lab);
    AfeDevice *device = open_with(chip, keys);
    afe_virtual_set_fault(device, fault);
    return device;
}

AfeDevice *open_virtual(const AfeChip *chip, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *keys = g_strdup_vprintf(format, args);
    va_end(args);
    return open_with(chip, keys);
}

AfePlan *make_plan(const char *body)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strconcat("[plan]\nformat=1\n", body, NULL);
    AfePlan *plan = afe_plan_parse(text, "made.plan", &error);
    g_assert_no_error(error);
    return plan;
}

AfePlan *shipped_plan(const char *id)
{
    g_autoptr(GError) error = NULL;
    AfePlan *plan = afe_plan_load(id, &error);
    g_assert_no_error(error);
    return plan;
}

AfeRun *run_plan(AfeDevice *device, const AfePlan *plan, const AfeRunOptions *options)
{
    g_autoptr(GError) error = NULL;
    AfeRun *run =
        afe_runner_test_part(device, plan, options ? options : &AFE_RUN_OPTIONS_INIT, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpint(run->id, >, 0);
    return run;
}

const AfeMeasurement *measured(const AfeRun *run, const char *name, const char *channel)
{
    const AfeMeasurement *measurement = afe_run_find_measurement(run, name, channel);
    if (!measurement)
        g_error("%s on %s has no %s for channel %s", run->chip, run->device, name, channel);
    return measurement;
}

void check_verdict(const AfeRun *run, AfeVerdict expected)
{
    if (run->verdict != expected)
        g_error("%s on %s: %s, not %s: %s", run->chip, run->device, afe_verdict_name(run->verdict),
                afe_verdict_name(expected), afe_describe_reason(run));
}

void check_contains(const char *text, const char *piece)
{
    if (!text || !strstr(text, piece))
        g_error("“%s” lacks “%s”", text, piece);
}
