#include "bench/files/image-series.h"

#include "analysis/sensor/photon-transfer.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/memory.h"

typedef struct {
    const AfeDescriptor *descriptor;
    AfeReadOptions read;
    GCancellable *cancellable;
    AfeFileInfo *info;
    AfeFrameStack *stack; /* made once an image has shown that the stated size is true */
    AfeAnalyzeProgress progress;
    gpointer data;
    guint images_read;
} Reading;

static gboolean name_line(const AfeDescriptor *descriptor, guint line, GError **error)
{
    if (error && *error && (*error)->domain == AFE_ERROR)
        g_prefix_error(error, "%s:%u: ", descriptor->name, line);
    return FALSE;
}

AfeReader *afe_image_series_open(const AfeDescriptor *descriptor, const AfeDescriptorImage *image,
                                 AfeReadOptions *read, GCancellable *cancellable, AfeFileInfo *info,
                                 GError **error)
{
    g_autofree char *path = afe_descriptor_find_image(image);
    read->bits = descriptor->bits;
    AfeReadRequest request = {.options = read, .cancellable = cancellable};
    AfeReader *reader = afe_reader_open(path, &request, info, error);
    if (!reader)
        name_line(descriptor, image->line, error);
    return reader;
}

static gboolean check_options(const AfeDescriptor *descriptor, const AfeAnalyzeOptions *options,
                              GError **error)
{
    const AfeReadOptions *read = &options->read;
    const char *misplaced = options->chip        ? "chip"
                            : options->channel   ? "channel"
                            : options->set       ? "set"
                            : read->skip_lines   ? "skip-lines"
                            : read->skip_invalid ? "skip-invalid"
                                                 : NULL;
    if (!misplaced && (!read->bits || read->bits == descriptor->bits))
        return TRUE;
    if (misplaced)
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("--%s does not apply to an EMVA 1288 descriptor. Leave it out."), misplaced);
    else
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("%s states %u bits, not %u. Leave out --bits."), descriptor->name,
                    descriptor->bits, read->bits);
    afe_error_ask(error, misplaced ? misplaced : "bits");
    return afe_error_offer(error, misplaced ? misplaced : "bits", "", NULL);
}

gboolean afe_image_series_applies(const char *path, const AfeAnalyzeOptions *options)
{
    return options->test == AFE_ANALYZE_PHOTON_TRANSFER || afe_descriptor_recognise(path);
}

AfeDescriptor *afe_image_series_load(const char *path, const AfeAnalyzeOptions *options,
                                     GError **error)
{
    if (options->test != AFE_ANALYZE_PHOTON_TRANSFER) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                            _("The file is an EMVA 1288 descriptor. Give --test photon-transfer."));
        afe_error_ask(error, "test");
        return NULL;
    }
    g_autoptr(AfeDescriptor) descriptor = afe_descriptor_load(path, error);
    if (!descriptor && !afe_descriptor_recognise(path))
        afe_error_ask(error, "test");
    return descriptor && check_options(descriptor, options, error) ? g_steal_pointer(&descriptor)
                                                                   : NULL;
}

static gboolean fail_size(const AfeDescriptor *descriptor, AfeFileInfo *info, GError **error)
{
    return afe_file_info_fail(info, NULL, error,
                              _("The image is not %zu pixels wide and %zu high, as the “n” line "
                                "states."),
                              descriptor->width, descriptor->height);
}

static gboolean feed(Reading *reading, AfeReader *reader, AfeFileInfo *info, GError **error)
{
    const AfeDescriptor *descriptor = reading->descriptor;
    guint64 pixels = (guint64)descriptor->width * descriptor->height;
    if (info->bits != descriptor->bits || (info->pixels && info->pixels != descriptor->width))
        return fail_size(descriptor, info, error);
    if (!reading->stack)
        reading->stack = afe_frame_stack_new(info->bits, descriptor->width, descriptor->height);
    if (!reading->stack)
        return afe_file_info_fail(info, NULL, error, _("There is not enough memory."));
    for (AfeSampleBlock block; afe_reader_next(reader, &block, error);) {
        if (info->samples > pixels || (block.count == 0 && info->samples < pixels))
            return fail_size(descriptor, info, error);
        if (block.count == 0)
            return afe_reader_finish(reader, error);
        afe_frame_stack_add(reading->stack, block.samples, block.count);
    }
    return FALSE;
}

static gboolean read_image(Reading *reading, const AfeDescriptorImage *image, gboolean warn,
                           GError **error)
{
    const AfeDescriptor *descriptor = reading->descriptor;
    g_autoptr(AfeFileInfo) info = afe_file_info_new();
    g_autoptr(AfeReader) reader =
        afe_image_series_open(descriptor, image, &reading->read, reading->cancellable, info, error);
    if (!reader)
        return FALSE;
    if (!feed(reading, reader, info, error))
        return name_line(descriptor, image->line, error);
    for (guint i = 0; warn && i < info->warnings->len; i++)
        afe_file_info_warn(reading->info, "%s", (const char *)info->warnings->pdata[i]);
    reading->info->simulated |= info->simulated;
    if (reading->progress)
        reading->progress((double)++reading->images_read / descriptor->n_images, reading->data);
    return TRUE;
}

static const AfeDescriptorSet *set_at(const AfeDescriptor *descriptor, guint index)
{
    return &g_array_index(descriptor->sets, AfeDescriptorSet, index);
}

/* Without a calibrated photodiode the photon counts are often left at one value. */
static gboolean states_photons(const AfeDescriptor *descriptor)
{
    double least = INFINITY, most = 0;
    for (guint i = 0; i < descriptor->sets->len; i++) {
        if (!set_at(descriptor, i)->lit)
            continue;
        least = fmin(least, set_at(descriptor, i)->photons);
        most = fmax(most, set_at(descriptor, i)->photons);
    }
    return most > least;
}

/* A pair is a step, and more images are a stack. If stacks prevail, they are the steps too. */
static void add_stacks_as_steps(GArray *steps, const GArray *stacks)
{
    if (stacks->len > steps->len)
        g_array_append_vals(steps, stacks->data, stacks->len);
}

static gboolean read_series(Reading *reading, AfeExposureSeries *series, GError **error)
{
    const AfeDescriptor *descriptor = reading->descriptor;
    gboolean by_photons = states_photons(descriptor), warned = FALSE;
    for (guint i = 0; i < descriptor->sets->len; i++) {
        const AfeDescriptorSet *set = set_at(descriptor, i);
        for (guint n = 0; n < set->images->len; n++) {
            const AfeDescriptorImage *image = &g_array_index(set->images, AfeDescriptorImage, n);
            if (n > 0 && g_str_equal(image->path, image[-1].path))
                return afe_fail(error, AFE_ERROR_INPUT,
                                _("%s:%u: This is the same image as on the line before. Temporal "
                                  "noise needs different frames."),
                                descriptor->name, image->line);
            /* The images are alike, so one lit image speaks for all. */
            if (!read_image(reading, image, set->lit && !warned, error))
                return FALSE;
            warned |= set->lit;
        }
        AfeExposurePoint point = afe_frame_stack_take(reading->stack);
        point.exposure_s = set->exposure_ns * 1e-9;
        point.light = !set->lit ? 0 : by_photons ? set->photons : point.exposure_s;
        GArray *pairs = set->lit ? series->lit : series->dark;
        GArray *stacks = set->lit ? series->lit_stacks : series->dark_stacks;
        g_array_append_vals(point.frames == 2 ? pairs : stacks, &point, 1);
    }
    add_stacks_as_steps(series->lit, series->lit_stacks);
    add_stacks_as_steps(series->dark, series->dark_stacks);
    return TRUE;
}

gboolean afe_image_series_measure(const AfeDescriptor *descriptor, const AfeReadOptions *read,
                                  AfeAnalyzeProgress progress, gpointer data,
                                  GCancellable *cancellable, AfeFileInfo *info, AfeRun *run,
                                  GError **error)
{
    /* A frame stack holds the first frame and the sums. */
    if (!afe_memory_check(descriptor->width * descriptor->height *
                              (sizeof(guint16) + sizeof(gint32)),
                          _("Crop the images."), error))
        return FALSE;
    Reading reading = {descriptor, *read, cancellable, info, NULL, progress, data, 0};
    g_autoptr(AfeExposureSeries) series = afe_exposure_series_new(descriptor->bits);
    gboolean whole = read_series(&reading, series, error);
    g_clear_pointer(&reading.stack, afe_frame_stack_free);
    if (!whole)
        return FALSE;

    g_autoptr(AfePhotonTransfer) result = afe_photon_transfer_new(series);
    afe_run_add_photon_transfer(run, NULL, result);
    if (!result->has_prnu)
        afe_file_info_warn(info, _("DSNU needs a dark stack of more than two images, and PRNU a "
                                   "lit one as well."));
    return TRUE;
}
