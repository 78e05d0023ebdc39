#include "sample.h"

void sample_set(char **member, const char *text)
{
    g_free(*member);
    *member = g_strdup(text);
}

AfeMeasurement *sample_judge(AfeRun *run, const char *name, const char *channel, double value,
                             double low, double high)
{
    AfeMeasurement *measurement = afe_run_add_measurement(run, name, channel, value, 0.03);
    measurement->limit = (AfeLimit){low, high, 0.5, AFE_ORIGIN_GUARANTEED};
    measurement->verdict = afe_limit_judge(&measurement->limit, value, measurement->uncertainty);
    afe_run_conclude(run);
    return measurement;
}

AfeRun *sample_part(const char *serial, double dnl_max)
{
    AfeRun *run = afe_run_new();
    run->chip = g_strdup("lm98501");
    run->lot = g_strdup("L1");
    run->serial = g_strdup(serial);
    sample_judge(run, "dnl_max", "red", dnl_max, NAN, 1.5);
    return run;
}

static void add_curves(AfeRun *run)
{
    static const double dnl[] = {NAN, 0.25, -0.48, 1.93, -1, 0.1234567, 0, NAN};
    static const double counts[] = {0, 3, 65535, 12};
    static const double uneven[] = {1, 2, 5};
    static const double large[] = {16777217, 0.1, 4e9};

    AfeCurve *curve = afe_run_add_curve(run, "dnl", "red", G_N_ELEMENTS(dnl));
    afe_curve_set_labels(curve, "DNL", "Code", NULL, "DNL", "LSB");
    afe_curve_add_mark(curve, 3, 1.93, "worst");
    curve->low = -1;
    curve->high = 1.5;
    for (gsize i = 0; i < G_N_ELEMENTS(dnl); i++)
        curve->y[i] = dnl[i];

    curve = afe_run_add_curve(run, "histogram", "red", G_N_ELEMENTS(counts));
    afe_curve_set_labels(curve, "Histogram", "Code", NULL, "Samples", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(counts); i++) {
        curve->x[i] = 100 + 2 * (double)i;
        curve->y[i] = counts[i];
    }

    curve = afe_run_add_curve(run, "sweep", NULL, G_N_ELEMENTS(uneven));
    for (gsize i = 0; i < G_N_ELEMENTS(uneven); i++) {
        curve->x[i] = uneven[i];
        curve->y[i] = large[i];
    }
}

AfeRun *sample_full_run(void)
{
    AfeRun *run = sample_part("A-0042", 1.93);
    sample_set(&run->uuid, "3f2b8c1e-5d47-4a9b-8e60-7c1d2f9a4b55");
    sample_set(&run->version, "0.1.0");
    run->started_us = G_GINT64_CONSTANT(1773480413589793); /* 2026-03-14T09:26:53.589793Z */
    run->duration_s = 2.5;
    run->operator_name = g_strdup("op 7");
    run->station = g_strdup("line-2");
    run->note = g_strdup(HOSTILE_TEXT);
    run->device = g_strdup("fpga:FT1234");
    run->generator = g_strdup("manual");
    run->clock_hz = 27e6;
    run->temperature_c = 23.5;
    run->supply_v = 3.3;
    run->plan = g_strdup("production");
    run->plan_text = g_strdup("[plan]\nformat = 1\n");
    run->chip_text = g_strdup("[chip]\nformat = 1\n");
    run->message = g_strdup("Stopped at the first failure.");
    run->bin = 7;
    run->bin_name = g_strdup("Linearity");

    AfeMeasurement *failed = run->measurements->pdata[0];
    failed->note = g_strdup("Code 3 is too wide.");
    failed->curve = g_strdup("dnl");
    sample_judge(run, "inl_max", "red", 1.99, -2, 2)->marginal = TRUE;
    sample_judge(run, "noise_rms", NULL, NAN, 0.1, NAN);
    afe_measurement_set_unit(afe_run_add_measurement(run, "samples", NULL, 1048576, NAN), NULL);
    afe_run_add_register(run, NULL, "gain", 2, 32);
    afe_run_add_register(run, "linearity", "gain", 2, 0);
    afe_run_warn(run, "The clock is below the datasheet’s range.");
    add_curves(run);
    return run;
}
