#include "io/capture/opening.h"

#include "chip/assignment.h"
#include "io/capture/detect.h"
#include "io/capture/text/table.h"

#include <unistd.h>

static const AfeFormat *const formats[] = {
    [AFE_FORMAT_TEXT] = &afe_format_text,
    [AFE_FORMAT_HEX] = &afe_format_text,
    [AFE_FORMAT_HISTOGRAM] = &afe_format_histogram,
    [AFE_FORMAT_U8] = &afe_format_raw,
    [AFE_FORMAT_U16LE] = &afe_format_raw,
    [AFE_FORMAT_U16BE] = &afe_format_raw,
    [AFE_FORMAT_NPY] = &afe_format_npy,
    [AFE_FORMAT_WAV] = &afe_format_wav,
    [AFE_FORMAT_PGM] = &afe_format_pgm,
    [AFE_FORMAT_PPM] = &afe_format_pgm,
    [AFE_FORMAT_PNG] = &afe_format_png,
    [AFE_FORMAT_TIFF] = &afe_format_tiff,
    [AFE_FORMAT_FITS] = &afe_format_fits,
    [AFE_FORMAT_MAT] = &afe_format_mat,
    [AFE_FORMAT_NPZ] = &afe_format_zip,
    [AFE_FORMAT_XLSX] = &afe_format_xlsx,
    [AFE_FORMAT_ILA] = &afe_format_zip,
    [AFE_FORMAT_ZIP] = &afe_format_zip,
    [AFE_FORMAT_SIGROK] = &afe_format_sigrok,
    [AFE_FORMAT_VCD] = &afe_format_vcd,
    [AFE_FORMAT_PINS] = &afe_format_pins,
};

static gboolean take_chip(AfeFileSource *source, const AfeChip *chip, GError **error)
{
    AfeFileInfo *info = source->info;
    info->bits = source->options->bits;
    if (!chip)
        return TRUE;
    if (info->bits && info->bits != chip->bits)
        return afe_file_source_fail(source, "bits", error,
                                    _("The %s has %u bits, not %u. Give either --chip or --bits."),
                                    chip->name, chip->bits, info->bits);
    info->chip = afe_chip_ref(chip);
    info->registers = afe_chip_defaults(chip);
    info->bits = chip->bits;
    return TRUE;
}

static gboolean apply_assignments(AfeFileInfo *info, const char *const *assignments, GError **error)
{
    for (; assignments && *assignments; assignments++) {
        if (!info->chip)
            return afe_file_info_fail(info, "chip", error, _("--set needs --chip."));
        if (!afe_assignment_apply(info->chip, *assignments, &info->registers, NULL, error)) {
            afe_error_ask(error, "set");
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean fail_misplaced(AfeFileSource *source, const char *option, GError **error)
{
    const AfeFileInfo *info = source->info;
    afe_file_info_set_error(
        source->info, option, error, _("--%s does not apply to the format “%s”. Omit it."), option,
        afe_format_choices[info->container ? info->container : info->format].name);
    return afe_error_offer(error, option, "", NULL);
}

/* An option that the format would ignore shows that the file is not what the user thinks. */
static gboolean check_options_apply(AfeFileSource *source, const AfeFormat *format, GError **error)
{
    const AfeReadOptions *options = source->options;
    gboolean logic =
        format == &afe_format_sigrok || format == &afe_format_vcd || format == &afe_format_pins;
    gboolean flat = format == &afe_format_raw || source->info->format == AFE_FORMAT_PGM;
    gboolean histogram = format == &afe_format_histogram;
    const struct {
        const char *name;
        gboolean misplaced;
    } checks[] = {
        {"array", options->array && format != &afe_format_fits && format != &afe_format_mat},
        {"column", options->column && (logic || flat)},
        {"rows", options->rows && format != &afe_format_text},
        {"lsb", options->lsb && (logic || histogram)},
        {"pins", options->pins && !logic},
        {"section", options->section && !logic},
        {"address", options->address && !logic},
        {"skip-rows", options->skip_rows && !source->table},
        {"skip-bytes", options->skip_bytes && format != &afe_format_raw},
        {"pixels", options->pixels && histogram},
        {"skip-lines", options->skip_lines && histogram},
        {"justify", options->justify == AFE_JUSTIFY_LEFT && logic},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(checks); i++) {
        if (checks[i].misplaced)
            return fail_misplaced(source, checks[i].name, error);
    }
    return TRUE;
}

static gboolean check_bits(AfeFileSource *source, GError **error)
{
    guint bits = source->info->bits;
    guint word_bits = source->options->word_bits ? source->options->word_bits : source->word_bits;
    if (bits == 0)
        return afe_file_source_fail(
            source, "bits", error,
            _("The converter’s resolution is not known. Give --chip or --bits."));
    if (word_bits && word_bits < bits)
        return afe_file_source_fail(
            source, "bits", error,
            _("Words of %u bits cannot hold codes of %u bits. Check --bits and "
              "--format, or save the data with 16 bits."),
            word_bits, bits);
    return TRUE;
}

static void leave_format(AfeFileSource *source)
{
    if (source->state)
        source->format->free_state(g_steal_pointer(&source->state));
    g_clear_pointer(&source->table, afe_text_table_free);
}

static gboolean open_layer(AfeFileSource *source, GError **error)
{
    gboolean gzipped;
    if (!afe_detect_gzip(source, &gzipped, error))
        return FALSE;
    if (gzipped)
        return afe_format_gzip.open(source, error);
    if (!afe_detect_format(source, error))
        return FALSE;
    const AfeFormat *format = source->format = formats[source->info->format];
    /* The options are for what a wrapping holds, and a FITS file may turn out to be a table. */
    if (!format->read || format == &afe_format_fits)
        return format->open(source, error) &&
               (source->unwrapped || check_options_apply(source, format, error));
    return check_options_apply(source, format, error) && format->open(source, error);
}

static gboolean enter_format(AfeFileSource *source, GError **error)
{
    AfeFileInfo *info = source->info;
    for (guint layer = 0; layer <= AFE_FILE_MAX_WRAPPINGS; layer++) {
        source->unwrapped = FALSE;
        if (!open_layer(source, error))
            return FALSE;
        if (!source->unwrapped)
            return !source->options->byte_order || source->stored.order ||
                   fail_misplaced(source, "byte-order", error);
        leave_format(source);
        if (info->format == source->options->format)
            source->inner_options.format = AFE_FORMAT_AUTO;
        info->container = info->format ? info->format : info->container;
        info->format = AFE_FORMAT_AUTO;
    }
    return afe_file_source_fail(source, NULL, error, _("The file is compressed. Unpack it first."));
}

/* Decoding pins needs the registers beforehand. What a recording's own writes set comes after the
 * assignments, and a description before them. */
gboolean afe_format_open(AfeFileSource *source, const char *path, const AfeChip *chip,
                         const char *const *assignments, GError **error)
{
    AfeFileInfo *info = source->info;
    source->inner_options = *source->options;
    source->options = &source->inner_options;
    info->name = g_filename_display_name(path);
    if (!take_chip(source, chip, error) ||
        (info->chip && !apply_assignments(info, assignments, error)) ||
        !afe_file_source_open(source, path, error) || !enter_format(source, error))
        return FALSE;
    if (source->section.end == 0)
        return check_bits(source, error) && apply_assignments(info, assignments, error);
    leave_format(source);
    g_array_set_size(info->columns, 0);
    g_ptr_array_set_size(info->rows, 0);
    return enter_format(source, error) && check_bits(source, error);
}

void afe_format_close(AfeFileSource *source)
{
    leave_format(source);
    if (source->fd >= 0)
        close(source->fd);
    g_free(source->inner_name);
    g_free(source->histogram);
    g_free(source->scale);
}
