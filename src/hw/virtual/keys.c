#include "hw/virtual/keys.h"

#include "base/i18n.h"
#include "base/number.h"

static gboolean parse_choice(const char *key, const char *value, const char *const *choices,
                             guint *index, GError **error)
{
    for (*index = 0; choices[*index]; ++*index) {
        if (g_ascii_strcasecmp(value, choices[*index]) == 0)
            return TRUE;
    }
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    return afe_fail(error, AFE_ERROR_INPUT, _("“%s” is not a value of %s. Use one of: %s."), value,
                    key, list);
}

static gboolean parse_amount(const char *key, const char *value, double least, double most,
                             const char *unit, double *amount, GError **error)
{
    if (afe_number_parse(value, amount) && *amount >= least && *amount <= most)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("“%s” is not a value of %s. Use a number from %g to %g, in %s."), value, key,
                    least, most, unit);
}

static gboolean parse_lab_key(const char *key, const char *value, AfeLabSpec *lab, GError **error)
{
    if (g_str_equal(key, "h2"))
        return parse_amount(key, value, -200, -20, "dBc", &lab->h2_dbc, error);
    if (g_str_equal(key, "h3"))
        return parse_amount(key, value, -200, -20, "dBc", &lab->h3_dbc, error);
    if (g_str_equal(key, "hum"))
        return parse_amount(key, value, 0, 1e4, "LSB", &lab->hum_lsb, error);
    if (g_str_equal(key, "drift"))
        return parse_amount(key, value, -2e4, 2e4, "ppm", &lab->drift_ppm, error);
    if (g_str_equal(key, "edge"))
        return parse_amount(key, value, 0, 1e4, "ns", &lab->edge_ns, error);
    if (!g_str_equal(key, "lab"))
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("The virtual board has no key “%s”. It takes seed, trial, noise, fault, input, "
              "light, scene, flicker, lab, bench, h2, h3, hum, drift and edge."),
            key);
    guint kind = 0;
    if (!parse_choice(key, value, (const char *const[]){"ideal", "typical", NULL}, &kind, error))
        return FALSE;
    lab->typical = kind == 1;
    return TRUE;
}

static gboolean parse_key(const char *key, const char *value, AfeVirtualKeys *keys, GError **error)
{
    static const char *const inputs[] = {"grounded", "dc", "ramp", "sine", "sensor", NULL};
    guint64 *seed = g_str_equal(key, "seed")    ? &keys->part.seed
                    : g_str_equal(key, "trial") ? &keys->trial
                    : g_str_equal(key, "bench") ? &keys->bench
                                                : NULL;
    if (seed) {
        gint64 number;
        if (!afe_number_parse_int(value, &number) || number < 0)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The seed “%s” is not a whole number from 0 up."), value);
        *seed = (guint64)number;
        return TRUE;
    }
    if (g_str_equal(key, "noise")) {
        double *noise = &keys->part.noise_lsb;
        if (!afe_number_parse(value, noise) || *noise < 0 || *noise > 1e4)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The noise “%s” is not a number of LSB from 0 to 10000."), value);
        return TRUE;
    }
    if (g_str_equal(key, "fault")) {
        const char *faults[AFE_N_FAULTS + 1] = {NULL};
        for (AfeFault fault = 0; fault < AFE_N_FAULTS; fault++)
            faults[fault] = afe_fault_name(fault);
        return parse_choice(key, value, faults, &keys->part.fault, error);
    }
    if (g_str_equal(key, "input"))
        return parse_choice(key, value, inputs, &keys->input, error);
    if (g_str_equal(key, "light"))
        return parse_amount(key, value, 0, 1e4, "×", &keys->light, error);
    if (g_str_equal(key, "scene"))
        return parse_choice(key, value, (const char *const[]){"chart", "flat", NULL}, &keys->scene,
                            error);
    if (g_str_equal(key, "flicker"))
        return parse_amount(key, value, 0, 100, "%", &keys->flicker, error);
    return parse_lab_key(key, value, &keys->lab, error);
}

gboolean afe_virtual_keys_parse(const char *text, AfeVirtualKeys *keys, GError **error)
{
    *keys = (AfeVirtualKeys){{.seed = 1, .noise_lsb = NAN},
                             AFE_LAB_SPEC_IDEAL,
                             .input = AFE_STIMULUS_SENSOR,
                             .light = 1};
    g_auto(GStrv) pairs = g_strsplit(text, ",", -1);
    for (GStrv pair = pairs; *pair; pair++) {
        g_auto(GStrv) parts = g_strsplit(*pair, "=", 2);
        if (g_strv_length(parts) != 2)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("“%s” is not of the form key=value, as in virtual:seed=3,noise=0.5."),
                            *pair);
        if (!parse_key(g_strstrip(parts[0]), g_strstrip(parts[1]), keys, error))
            return FALSE;
    }
    return TRUE;
}
