#include "io/capture/description.h"

#include "base/number.h"

#include <string.h>

#define MARK "afebench-capture"
#define VERSION 1

char *afe_description_format(const AfeCapture *capture, const char *prefix)
{
    const AfeChip *chip = capture->chip;
    g_autofree char *id = g_uri_escape_string(chip->id, NULL, FALSE);
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "%s" MARK ": %d\n", prefix, VERSION);
    g_string_append_printf(text, "%schip: %s\n", prefix, id);
    g_string_append_printf(text, "%ssimulated: %s\n", prefix,
                           capture->simulated ? "true" : "false");
    g_string_append_printf(text, "%sbits: %u\n", prefix, chip->bits);
    g_string_append_printf(text, "%slines: %zu\n", prefix, capture->lines);
    g_string_append_printf(text, "%spixels: %zu\n", prefix, capture->pixels);
    if (isfinite(capture->sample_rate_hz))
        g_string_append_printf(text, "%ssample-rate-hz: %.17g\n", prefix, capture->sample_rate_hz);
    if (capture->registers_assumed)
        g_string_append_printf(text, "%sregisters-assumed: true\n", prefix);
    if (capture->readout.sensor) {
        g_autofree char *sensor = g_uri_escape_string(capture->readout.sensor->id, NULL, FALSE);
        g_string_append_printf(text, "%ssensor: %s\n", prefix, sensor);
        if (!isnan(capture->readout.exposure_s))
            g_string_append_printf(text, "%sexposure-s: %.9g\n", prefix,
                                   capture->readout.exposure_s);
    }
    g_string_append_printf(text, "%sregisters:", prefix);
    for (guint i = 0; i < chip->n_registers; i++) {
        guint address = chip->registers[i].address;
        g_string_append_printf(text, " 0x%02x=0x%02x", address, capture->registers.value[address]);
    }
    g_string_append_c(text, '\n');
    return g_string_free(text, FALSE);
}

/* A spreadsheet saves a comment again with quotes around it and empty cells behind it. */
static GHashTable *split_keys(const char *text)
{
    GHashTable *keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(GStrv) lines = g_strsplit_set(text, "\r\n", -1);
    for (GStrv line = lines; *line; line++) {
        g_strdelimit(*line, "#\",;\t", ' ');
        char *colon = strchr(*line, ':');
        if (!colon)
            continue;
        *colon = '\0';
        if (!g_hash_table_contains(keys, g_strstrip(*line)))
            g_hash_table_insert(keys, g_strdup(*line), g_strdup(g_strstrip(colon + 1)));
    }
    return keys;
}

static gboolean get_int(GHashTable *keys, const char *key, gint64 min, gint64 max, gint64 *value)
{
    const char *text = g_hash_table_lookup(keys, key);
    return text && afe_number_parse_int(text, value) && *value >= min && *value <= max;
}

static gboolean fail_damaged(AfeFileSource *source, const char *key, GError **error)
{
    return afe_file_source_fail(
        source, NULL, error,
        _("The capture’s description has no valid “%s”. Save the capture again."), key);
}

static gboolean parse_registers(const char *text, const AfeChip *chip, AfeRegisters *registers)
{
    g_auto(GStrv) items = g_strsplit(text, " ", -1);
    for (GStrv item = items; *item; item++) {
        g_auto(GStrv) halves = g_strsplit(*item, "=", 2);
        gint64 address, value;
        if (g_strv_length(halves) != 2 || !afe_number_parse_int(halves[0], &address) ||
            !afe_number_parse_int(halves[1], &value) || address < 0 ||
            address >= AFE_MAX_REGISTERS || value < 0 || value >> chip->register_bits)
            return FALSE;
        registers->value[address] = (guint16)value;
    }
    return TRUE;
}

/* Only a known chip's id is followed: a capture must not make us open a path. */
static AfeChip *load_named_chip(const char *id)
{
    g_auto(GStrv) known = afe_chip_list();
    return g_strv_contains((const char *const *)known, id) ? afe_chip_load(id, NULL) : NULL;
}

static gboolean apply_chip(AfeFileSource *source, GHashTable *keys, GError **error)
{
    AfeFileInfo *info = source->info;
    const char *escaped = g_hash_table_lookup(keys, "chip");
    g_autofree char *id = escaped ? g_uri_unescape_string(escaped, NULL) : NULL;
    if (!id)
        return fail_damaged(source, "chip", error);
    g_autofree char *shown = afe_printable(id, strlen(id));

    if (!info->chip && source->options->bits)
        return TRUE;
    if (!info->chip)
        info->chip = load_named_chip(id);
    if (!info->chip) {
        afe_file_info_warn(
            info,
            _("The capture’s chip, “%s”, is not known here, so no channels or limits "
              "apply. Give its chip file with --chip."),
            shown);
        return TRUE;
    }
    if (!g_str_equal(info->chip->id, id)) {
        afe_file_info_warn(info,
                           _("The capture was taken from the chip “%s”, but is read as “%s”, "
                             "without its registers. Omit --chip to use the capture’s own."),
                           shown, info->chip->id);
        return TRUE;
    }

    const char *registers = g_hash_table_lookup(keys, "registers");
    info->registers = afe_chip_defaults(info->chip);
    if (!registers || !parse_registers(registers, info->chip, &info->registers))
        return fail_damaged(source, "registers", error);
    info->registers_known = TRUE;
    if (g_hash_table_contains(keys, "registers-assumed"))
        afe_file_info_warn(info, _("The capture’s registers were assumed, not read. Give --set "
                                   "REG=VALUE if the chip was set otherwise."));
    return TRUE;
}

gboolean afe_description_apply(AfeFileSource *source, const char *text, GError **error)
{
    const char *start = strstr(text, MARK ":");
    if (!start)
        return TRUE;
    AfeFileInfo *info = source->info;
    g_autoptr(GHashTable) keys = split_keys(start);
    gint64 version, bits, lines, pixels;
    if (!get_int(keys, MARK, 1, G_MAXINT, &version))
        return fail_damaged(source, MARK, error);
    if (version > VERSION)
        return afe_file_source_fail(
            source, NULL, error,
            _("A newer afebench saved this capture. Update afebench to read it."));
    if (!get_int(keys, "bits", AFE_FILE_MIN_BITS, AFE_FILE_MAX_BITS, &bits))
        return fail_damaged(source, "bits", error);
    if (!get_int(keys, "lines", 1, G_MAXINT32, &lines))
        return fail_damaged(source, "lines", error);
    if (!get_int(keys, "pixels", 1, G_MAXINT32, &pixels))
        return fail_damaged(source, "pixels", error);
    const char *rate = g_hash_table_lookup(keys, "sample-rate-hz");
    double rate_hz = NAN;
    if (rate && (!afe_number_parse(rate, &rate_hz) || rate_hz <= 0))
        return fail_damaged(source, "sample-rate-hz", error);

    if (info->bits && info->bits != bits)
        return afe_file_source_fail(source, info->chip ? "chip" : "bits", error,
                                    _("The capture says that it has %u bits, not %u. Omit --bits "
                                      "and --chip to use what it says."),
                                    (guint)bits, info->bits);
    if (!apply_chip(source, keys, error))
        return FALSE;
    if (info->chip && info->chip->bits != bits)
        return fail_damaged(source, "bits", error);

    info->bits = (guint)bits;
    info->sample_rate_hz = rate_hz;
    info->simulated = g_strcmp0(g_hash_table_lookup(keys, "simulated"), "false") != 0;
    source->pixels = source->saved_pixels = pixels;
    source->samples = source->saved_samples = lines * pixels;
    source->described = TRUE;
    source->certain = TRUE;
    return TRUE;
}
