#include "bench/files/preview.h"

#include "base/i18n.h"
#include "bench/files/image-series.h"
#include "bench/files/input.h"

#include <string.h>

#define LISTED_COLUMNS 6

static void free_fact(gpointer fact)
{
    g_free(((AfeFact *)fact)->text);
    g_free(fact);
}

G_GNUC_PRINTF(3, 4)
static void add_fact(AfePreview *preview, const char *label, const char *format, ...)
{
    AfeFact *fact = g_new(AfeFact, 1);
    va_list args;
    va_start(args, format);
    *fact = (AfeFact){label, g_strdup_vprintf(format, args)};
    va_end(args);
    g_ptr_array_add(preview->facts, fact);
}

static void add_choice(AfePreview *preview, const char *label, const AfeChoice *choices,
                       guint index)
{
    if (index > 0)
        add_fact(preview, label, "%s", afe_translate(choices[index].label));
}

static void add_columns(AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    g_autoptr(GString) list = g_string_new(NULL);
    guint used = 0;
    for (guint i = 0; i < info->columns->len; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (!column->used || ++used > LISTED_COLUMNS + 1)
            continue;
        g_string_append(list, used > 1 ? ", " : "");
        if (used > LISTED_COLUMNS)
            g_string_append(list, "…");
        else if (column->name)
            g_string_append_printf(list, "%u “%s”", i + 1, column->name);
        else
            g_string_append_printf(list, "%u", i + 1);
    }
    if (info->pins)
        add_fact(preview, _("Pins"), "%s", info->pins);
    else if (used > 0 && info->columns->len > 1)
        add_fact(preview, _("Columns read"), _("%s, of %u"), list->str, info->columns->len);
}

static void add_shape(AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    unsigned long long samples = info->samples, lines = info->lines, pixels = info->pixels;
    if (preview->error)
        return;
    if (pixels)
        add_fact(preview, _("Lines × pixels"),
                 preview->complete ? _("%llu × %llu") : _("at least %llu × %llu"), lines, pixels);
    else
        add_fact(preview, _("Samples"), preview->complete ? _("%llu") : _("at least %llu"),
                 samples);
    if (isfinite(info->sample_rate_hz))
        add_fact(preview, _("Sample rate"), _("%.6g MHz"), info->sample_rate_hz / 1e6);
    if (info->chip && info->format != AFE_FORMAT_HISTOGRAM) {
        g_autofree char *order = afe_analyze_describe_pattern(info->chip, &preview->pattern);
        add_fact(preview, _("Channel order"), "%s", order);
    }
}

static void add_facts(AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    add_choice(preview, _("Format"), afe_format_choices,
               info->container ? info->container : info->format);
    if (info->array)
        add_fact(preview, _("Array or sheet"), "%s", info->array);
    if (info->encoding)
        add_fact(preview, _("Encoding"), "%s", info->encoding);
    add_choice(preview, _("Separator"), afe_separator_choices, info->separator);
    add_choice(preview, _("Decimal mark"), afe_decimal_choices, info->decimal);
    add_columns(preview);
    if (info->chip)
        add_fact(preview, _("Chip"), "%s", info->chip->name);
    if (info->bits)
        add_fact(preview, _("Bits"), "%u", info->bits);
    add_choice(preview, _("Coding"), afe_coding_choices, info->coding);
    add_choice(preview, _("Alignment"), afe_justify_choices, info->justify);
    add_shape(preview);
    if (info->writes && info->writes->n_sections > 1)
        add_fact(preview, _("Section"), _("%llu of %llu"),
                 (unsigned long long)info->writes->section,
                 (unsigned long long)info->writes->n_sections);
    if (info->simulated)
        add_fact(preview, _("Source"), "%s", _("Simulated"));
}

/* Appends what fits of the block, after filling the gap before it. */
static void keep(GArray *samples, const AfeSampleBlock *block, guint64 first, gsize wanted)
{
    guint16 filler =
        samples->len > 0 ? g_array_index(samples, guint16, samples->len - 1) : block->samples[0];
    while (samples->len < MIN(block->position - first, wanted))
        g_array_append_val(samples, filler);
    g_array_append_vals(samples, block->samples, (guint)MIN(block->count, wanted - samples->len));
}

static gboolean load(AfePreview *preview, AfeReader *reader, gsize max_samples, GError **error)
{
    const AfeFileInfo *info = preview->info;
    gsize n_codes = (gsize)1 << info->bits, line = MAX(info->pixels, 1);
    gsize wanted = MAX(MIN(max_samples, G_MAXINT / 2) / line, 1) * line;
    g_autofree guint64 *histogram = g_new0(guint64, n_codes);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(guint16));
    if (afe_reader_histogram(reader))
        memcpy(histogram, afe_reader_histogram(reader), n_codes * sizeof *histogram);

    /* One block more than is wanted shows whether the file ends there. */
    for (gboolean full = FALSE; !full && !preview->complete;) {
        AfeSampleBlock block;
        full = samples->len == wanted;
        if (!afe_reader_next(reader, &block, error))
            return FALSE;
        preview->complete = block.count == 0;
        if (block.count > 0)
            keep(samples, &block, preview->first_line * info->pixels, wanted);
        for (gsize i = 0; i < block.count; i++)
            histogram[block.samples[i]]++;
    }
    if (!afe_reader_finish(reader, error))
        return FALSE;

    preview->histogram = g_steal_pointer(&histogram);
    if (samples->len == 0)
        return TRUE;
    gboolean has_lines = info->pixels > 0 && samples->len >= line;
    preview->pixels = has_lines ? line : samples->len;
    preview->lines = has_lines ? samples->len / line : 1;
    preview->samples = g_array_steal(samples, NULL);
    return TRUE;
}

/* A descriptor shows its last lit image, which is mostly of the stack at half of saturation. */
static void preview_images(AfePreview *preview, const char *path, const AfeAnalyzeOptions *options,
                           gsize max_samples, GCancellable *cancellable)
{
    preview->pattern = (AfePattern){.n_lines = 1, .n_pixels = {1}, .input = -1};
    g_autoptr(AfeDescriptor) descriptor = afe_image_series_load(path, options, &preview->error);
    if (!descriptor)
        return;
    const AfeDescriptorSet *set =
        &g_array_index(descriptor->sets, AfeDescriptorSet, descriptor->sets->len - 1);
    while (!set->lit)
        set--;
    const AfeDescriptorImage *image = &g_array_index(set->images, AfeDescriptorImage, 0);
    g_autofree char *name = g_filename_display_basename(image->path);
    add_fact(preview, _("Images"), "%u", descriptor->n_images);
    add_fact(preview, _("Image shown"), "%s", name);
    AfeReadOptions read = options->read;
    g_autoptr(AfeReader) reader = afe_image_series_open(descriptor, image, &read, cancellable,
                                                        preview->info, &preview->error);
    if (reader)
        load(preview, reader, max_samples, &preview->error);
}

static void preview_samples(AfePreview *preview, const char *path, const AfeAnalyzeOptions *options,
                            gsize max_samples, GCancellable *cancellable)
{
    g_autoptr(AfeReader) reader = afe_analyze_open(path, options, cancellable, preview->info,
                                                   &preview->pattern, &preview->error);
    if (reader)
        load(preview, reader, max_samples, &preview->error);
    afe_analyze_check_places(options, &preview->pattern, preview->info);
}

AfePreview *afe_preview_new(const char *path, const AfeAnalyzeOptions *options, gsize max_samples,
                            GCancellable *cancellable)
{
    AfePreview *preview = g_new0(AfePreview, 1);
    preview->info = afe_file_info_new();
    preview->facts = g_ptr_array_new_with_free_func(free_fact);
    preview->first_line = options->read.skip_lines;
    if (afe_image_series_applies(path, options))
        preview_images(preview, path, options, max_samples, cancellable);
    else
        preview_samples(preview, path, options, max_samples, cancellable);
    add_facts(preview);
    return preview;
}

void afe_preview_free(AfePreview *preview)
{
    afe_file_info_free(preview->info);
    g_clear_error(&preview->error);
    g_ptr_array_unref(preview->facts);
    g_free(preview->samples);
    g_free(preview->histogram);
    g_free(preview);
}

AfeCapture *afe_preview_to_capture(const AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    const AfePattern *pattern = &preview->pattern;
    if (!preview->samples || !info->chip)
        return NULL;
    AfeCapture *capture =
        afe_capture_new(info->chip, &info->registers, preview->lines, preview->pixels);
    memcpy(capture->samples, preview->samples,
           preview->lines * preview->pixels * sizeof *capture->samples);
    capture->sample_rate_hz = info->sample_rate_hz;
    capture->simulated = info->simulated;
    capture->pattern = *pattern;
    for (guint line = 0; line < pattern->n_lines; line++) {
        gsize from = (preview->first_line + line) % pattern->n_lines;
        capture->pattern.n_pixels[line] = pattern->n_pixels[from];
        memcpy(capture->pattern.channel[line], pattern->channel[from],
               sizeof pattern->channel[from]);
    }
    return capture;
}
