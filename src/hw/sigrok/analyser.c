#include "hw/sigrok/analyser.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

/* libsigrok keeps each driver's state for the whole process, so one analyser is open at a time. */
static AfeAnalyser *open_analyser;

gboolean afe_analyser_check(const AfeAnalyser *analyser, int status, GError **error)
{
    g_autofree char *cause = afe_sigrok_take_cause(status);
    return status == SR_OK ||
           afe_fail(error, AFE_ERROR_DEVICE, _("%s: libsigrok reports: %s"), analyser->name, cause);
}

static gboolean find_driver(AfeAnalyser *analyser, const char *name, GError **error)
{
    for (struct sr_dev_driver **driver = analyser->sr->driver_list(analyser->context); *driver;
         driver++) {
        if (g_ascii_strcasecmp((*driver)->name, name) == 0) {
            analyser->driver = *driver;
            return afe_analyser_check(analyser,
                                      analyser->sr->driver_init(analyser->context, *driver), error);
        }
    }
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("libsigrok has no driver “%s”. Write sigrok:DRIVER[:key=value,…], as in "
                      "sigrok:fx2lafw; “sigrok-cli -L” lists the drivers."),
                    name);
}

/* "1.4", or "0.8-2". */
static GVariant *parse_range(const char *text)
{
    char *end = NULL;
    double low = g_ascii_strtod(text, &end);
    double high = end > text && *end == '-' ? g_ascii_strtod(end + 1, &end) : low;
    return end > text && !*end ? g_variant_new("(dd)", low, high) : NULL;
}

static GVariant *parse_value(const AfeSigrok *sr, int type, const char *text)
{
    guint64 size = 0;
    gint64 number = 0;
    gboolean on = g_strv_contains((const char *const[]){"on", "true", "yes", "1", NULL}, text);
    gboolean off = g_strv_contains((const char *const[]){"off", "false", "no", "0", NULL}, text);
    switch (type) {
    case SR_T_STRING:
        return g_utf8_validate(text, -1, NULL) ? g_variant_new_string(text) : NULL;
    case SR_T_BOOL:
        return on || off ? g_variant_new_boolean(on) : NULL;
    case SR_T_UINT64:
        return g_ascii_isdigit(*text) && sr->parse_sizestring(text, &size) == SR_OK
                   ? g_variant_new_uint64(size)
                   : NULL;
    case SR_T_INT32:
        return afe_number_parse_int(text, &number) && number >= 0 && number <= G_MAXINT16
                   ? g_variant_new_int32((gint32)number)
                   : NULL;
    case SR_T_DOUBLE_RANGE:
        return parse_range(text);
    default:
        return NULL;
    }
}

static void clear_config(gpointer config)
{
    g_variant_unref(((struct sr_config *)config)->data);
}

static gboolean fail_key(const AfeAnalyser *analyser, const char *item, GError **error)
{
    g_free(afe_sigrok_take_cause(SR_OK));
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("%s does not take “%s”. “sigrok-cli -d %s --show” lists its keys."),
                    analyser->name, item, analyser->driver->name);
}

/* The length of a burst is ours to set. */
static gboolean parse_keys(const AfeAnalyser *analyser, GStrv items, GArray *configs,
                           GError **error)
{
    for (GStrv item = items; *item; item++) {
        g_auto(GStrv) parts = g_strsplit(*item, "=", 2);
        const struct sr_key_info *key =
            parts[0] && parts[1] && !g_str_has_prefix(*item, "limit_")
                ? analyser->sr->key_info_name_get(SR_KEY_CONFIG, parts[0])
                : NULL;
        GVariant *value = key ? parse_value(analyser->sr, key->datatype, parts[1]) : NULL;
        if (!value)
            return fail_key(analyser, *item, error);
        struct sr_config config = {key->key, g_variant_ref_sink(value)};
        g_array_append_val(configs, config);
    }
    return TRUE;
}

static gboolean is_for_scan(const AfeAnalyser *analyser, guint32 key)
{
    g_autoptr(GArray) keys = analyser->sr->driver_scan_options_list(analyser->driver);
    for (guint i = 0; keys && i < keys->len; i++) {
        if (g_array_index(keys, guint32, i) == key)
            return TRUE;
    }
    return FALSE;
}

static gboolean scan(AfeAnalyser *analyser, GArray *configs, GError **error)
{
    g_autoptr(GSList) options = NULL;
    for (guint i = 0; i < configs->len; i++) {
        struct sr_config *config = &g_array_index(configs, struct sr_config, i);
        if (is_for_scan(analyser, config->key))
            options = g_slist_append(options, config);
    }
    g_autoptr(GSList) devices = analyser->sr->driver_scan(analyser->driver, options);
    if (!devices)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: No such analyser was found. Check its cable, its udev rule and its "
                          "firmware with “sigrok-cli --scan”."),
                        analyser->name);
    if (devices->next)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("%s: Several analysers were found. Choose one with conn=BUS.ADDRESS."),
                        analyser->name);
    if (!afe_analyser_check(analyser, analyser->sr->dev_open(devices->data), error))
        return FALSE;
    analyser->device = devices->data;
    return TRUE;
}

static gboolean can_set(const AfeAnalyser *analyser, const struct sr_channel_group *group,
                        guint32 key)
{
    int can = analyser->sr->dev_config_capabilities_list(analyser->device, group, (int)key);
    return (can & SR_CONF_SET) != 0;
}

/* A key is the analyser's, or else its logic channels'. */
static gboolean set_key(const AfeAnalyser *analyser, const struct sr_config *config)
{
    const AfeSigrok *sr = analyser->sr;
    if (can_set(analyser, NULL, config->key))
        return sr->config_set(analyser->device, NULL, config->key, config->data) == SR_OK;
    gboolean taken = FALSE;
    for (GSList *each = sr->dev_inst_channel_groups_get(analyser->device); each;
         each = each->next) {
        const struct sr_channel_group *group = each->data;
        const struct sr_channel *first = group->channels ? group->channels->data : NULL;
        if (first && first->type == SR_CHANNEL_LOGIC && can_set(analyser, group, config->key))
            taken |= sr->config_set(analyser->device, group, config->key, config->data) == SR_OK;
    }
    return taken;
}

gboolean afe_analyser_open(AfeAnalyser *analyser, const char *driver, const char *keys,
                           GError **error)
{
    g_auto(GStrv) items = g_strsplit(keys, ",", -1);
    g_autoptr(GArray) configs = g_array_new(FALSE, FALSE, sizeof(struct sr_config));
    g_array_set_clear_func(configs, clear_config);
    if (!g_atomic_pointer_compare_and_exchange(&open_analyser, NULL, analyser))
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: Another logic analyser is open in this program. Close it first."),
                        analyser->name);
    analyser->sr = afe_sigrok_load(error);
    if (!analyser->sr ||
        !afe_analyser_check(analyser, analyser->sr->init(&analyser->context), error) ||
        !find_driver(analyser, driver, error) || !parse_keys(analyser, items, configs, error) ||
        !scan(analyser, configs, error))
        return FALSE;
    for (guint i = 0; i < configs->len; i++) {
        const struct sr_config *config = &g_array_index(configs, struct sr_config, i);
        analyser->has_own_rate |= config->key == SR_CONF_SAMPLERATE;
        if (!is_for_scan(analyser, config->key) && !set_key(analyser, config))
            return fail_key(analyser, items[i], error);
    }
    return TRUE;
}

void afe_analyser_close(AfeAnalyser *analyser)
{
    if (analyser->device)
        analyser->sr->dev_close(analyser->device);
    if (analyser->context)
        analyser->sr->exit(analyser->context);
    g_atomic_pointer_compare_and_exchange(&open_analyser, analyser, NULL);
}

GVariant *afe_analyser_get(const AfeAnalyser *analyser, guint32 key)
{
    GVariant *value = NULL;
    if (analyser->sr->config_get(analyser->driver, analyser->device, NULL, key, &value) == SR_OK)
        return value;
    g_free(afe_sigrok_take_cause(SR_OK));
    return NULL;
}

/* Some drivers give their least rate, their highest and a step, in place of a list. 0 if not. */
static guint64 fit_range(GVariant *listed, double wanted_hz)
{
    g_autoptr(GVariant) array =
        g_variant_lookup_value(listed, "samplerate-steps", G_VARIANT_TYPE("at"));
    gsize count = 0;
    const guint64 *range = array ? g_variant_get_fixed_array(array, &count, sizeof *range) : NULL;
    if (count != 3 || range[2] == 0)
        return 0;
    double steps = ceil(fmax(wanted_hz - (double)range[0], 0) / (double)range[2]);
    return MIN(range[0] + (guint64)steps * range[2], range[1]);
}

gboolean afe_analyser_choose_rate(const AfeAnalyser *analyser, double wanted_hz, double most_hz,
                                  GError **error)
{
    const AfeSigrok *sr = analyser->sr;
    g_autoptr(GVariant) listed = NULL;
    if (sr->config_list(analyser->driver, analyser->device, NULL, SR_CONF_SAMPLERATE, &listed) !=
        SR_OK)
        return TRUE;
    g_autoptr(GVariant) array = g_variant_lookup_value(listed, "samplerates", G_VARIANT_TYPE("at"));
    gsize count = 0;
    const guint64 *rates = array ? g_variant_get_fixed_array(array, &count, sizeof *rates) : NULL;
    guint64 best = fit_range(listed, fmin(wanted_hz, most_hz));
    for (gsize i = 0; i < count; i++) {
        gboolean better = (double)best < wanted_hz
                              ? rates[i] > best
                              : rates[i] < best && (double)rates[i] >= wanted_hz;
        if (better && (double)rates[i] <= most_hz)
            best = rates[i];
    }
    return best == 0 ||
           afe_analyser_check(analyser,
                              sr->config_set(analyser->device, NULL, SR_CONF_SAMPLERATE,
                                             g_variant_new_uint64(best)),
                              error);
}
