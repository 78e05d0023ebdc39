#include "bench/files/analyze.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/text.h"
#include "bench/files/chip-limits.h"
#include "bench/files/image-series.h"
#include "bench/files/input.h"
#include "bench/files/split.h"
#include "bench/run/judge.h"
#include "store/store.h"

#define PROGRESS_STEP 0.01

/* One file, and the analysis of its samples. */
typedef struct {
    AfeFileInfo *info;
    AfePattern pattern;
    AfeReader *reader;
    AfeSplit *split;
} OpenFile;

static void open_file_clear(OpenFile *file)
{
    g_clear_pointer(&file->split, afe_split_free);
    g_clear_pointer(&file->reader, afe_reader_free);
    g_clear_pointer(&file->info, afe_file_info_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OpenFile, open_file_clear)

static gboolean open_file(OpenFile *file, const char *path, const AfeAnalyzeOptions *options,
                          GCancellable *cancellable, GError **error)
{
    file->info = afe_file_info_new();
    file->reader = afe_analyze_open(path, options, cancellable, file->info, &file->pattern, error);
    file->split = file->reader ? afe_split_new(options, file->info, &file->pattern, error) : NULL;
    return file->split != NULL;
}

typedef struct {
    AfeAnalyzeProgress func;
    gpointer data;
    double files;
    double files_done;
} FileProgress;

static gboolean feed(const OpenFile *file, FileProgress *progress, GError **error)
{
    AfeReader *reader = file->reader;
    if (afe_reader_histogram(reader))
        afe_split_add_histogram(file->split, afe_reader_histogram(reader));
    double shown = 0;
    for (AfeSampleBlock block; afe_reader_next(reader, &block, error);) {
        if (block.count == 0) {
            progress->files_done++;
            return afe_reader_finish(reader, error);
        }
        afe_split_add(file->split, &block);
        if (progress->func && afe_reader_progress(reader) >= shown + PROGRESS_STEP) {
            shown = afe_reader_progress(reader);
            progress->func((progress->files_done + shown) / progress->files, progress->data);
        }
    }
    return FALSE;
}

static gboolean check_density_options(const AfeAnalyzeOptions *options, GError **error)
{
    gboolean density = options->test == AFE_ANALYZE_SINE || options->test == AFE_ANALYZE_RAMP;
    if (options->shifted && !density)
        return afe_fail(error, AFE_ERROR_INPUT, _("--shifted needs --test sine or ramp."));
    if (options->codes.last > 0 && (!density || options->shifted))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--codes needs --test sine or ramp, and does not go with --shifted."));
    return TRUE;
}

static void copy_warnings(AfeRun *run, const AfeFileInfo *info)
{
    for (guint i = 0; info && i < info->warnings->len; i++)
        afe_run_warn(run, "%s", (const char *)info->warnings->pdata[i]);
}

static double find_clock_hz(const AfeAnalyzeOptions *options, const AfeFileInfo *info)
{
    if (options->clock_hz > 0)
        return options->clock_hz;
    return info->chip ? info->sample_rate_hz /
                            afe_chip_timing(info->chip, &info->registers)->samples_per_clock
                      : NAN;
}

/* A lot's summary tells by the plan whether a retest covered what had failed. */
static char *name_plan(const AfeAnalyzeOptions *options, const AfeChip *chip)
{
    const char *test = afe_analyze_test_choices[options->test].name;
    if (!options->channel || !chip || chip->n_channels == 1)
        return g_strconcat("file-", test, NULL);
    return g_strconcat("file-", test, "-", afe_chip_channel(chip, options->channel)->name, NULL);
}

/* The options that make the same test easier, which give it a revision as a plan's text does. */
static char *list_choices(const AfeAnalyzeOptions *options)
{
    GString *text = g_string_new(NULL);
    if (options->inl == AFE_ANALYZE_END_POINT)
        g_string_append(text, "inl = end-point\n");
    for (GStrv each = options->set; each && *each; each++)
        g_string_append_printf(text, "set = %s\n", *each);
    return g_string_free(text, text->len == 0);
}

static void describe(AfeRun *run, const char *path, const AfeAnalyzeOptions *options,
                     const AfeFileInfo *info)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *shown = g_filename_display_name(absolute);
    run->device = g_strconcat("file:", shown, NULL);
    run->plan = name_plan(options, info->chip);
    run->plan_text = list_choices(options);
    run->serial = afe_text_dup_trimmed(options->serial);
    run->lot = afe_text_dup_trimmed(options->lot);
    run->operator_name = afe_text_dup_trimmed(options->operator_name);
    run->station = g_strdup(g_get_host_name());
    run->simulated = info->simulated;
    run->clock_hz = find_clock_hz(options, info);
    if (!info->chip)
        return;
    run->chip = g_strdup(info->chip->id);
    run->chip_text = g_strdup(info->chip->text);
    run->writes = info->writes ? afe_write_log_ref(info->writes) : NULL;
    gboolean has_registers = info->registers_known || info->registers_decoded || options->set;
    for (guint i = 0; has_registers && i < info->chip->n_registers; i++) {
        const AfeRegister *reg = &info->chip->registers[i];
        if (!reg->reserved)
            afe_run_add_register(run, NULL, reg->name, reg->address,
                                 info->registers.value[reg->address]);
    }
}

static void number_as_the_file_does(AfeRun *run, const AfeFileInfo *info)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        AfeMeasurement *measurement = run->measurements->pdata[i];
        if (g_str_has_suffix(measurement->name, "_position"))
            measurement->value += info->first_index;
    }
}

static gboolean analyze_images(const char *path, const AfeAnalyzeOptions *options,
                               FileProgress *progress, GCancellable *cancellable, AfeRun *run,
                               GError **error)
{
    g_autoptr(AfeFileInfo) info = afe_file_info_new();
    g_autoptr(AfeDescriptor) descriptor = afe_image_series_load(path, options, error);
    if (!descriptor || !afe_image_series_measure(descriptor, &options->read, progress->func,
                                                 progress->data, cancellable, info, run, error))
        return FALSE;
    describe(run, path, options, info);
    copy_warnings(run, info);
    afe_judge_run(run, NULL, NULL);
    return TRUE;
}

static gboolean analyze_samples(const char *path, const AfeAnalyzeOptions *options,
                                FileProgress *progress, GCancellable *cancellable, AfeRun *run,
                                GError **error)
{
    g_auto(OpenFile) file = {0};
    g_auto(OpenFile) shifted = {0};
    if (!open_file(&file, path, options, cancellable, error) ||
        (options->shifted && !open_file(&shifted, options->shifted, options, cancellable, error)) ||
        !feed(&file, progress, error))
        return FALSE;
    afe_analyze_check_places(options, &file.pattern, file.info);
    if (options->shifted) {
        if (!afe_split_follow(shifted.split, file.split, error) || !feed(&shifted, progress, error))
            return FALSE;
        afe_analyze_check_places(options, &shifted.pattern, shifted.info);
    }

    AfeFileInfo *info = file.info;
    describe(run, path, options, info);
    run->simulated |= shifted.info && shifted.info->simulated;
    afe_split_report(options->shifted ? shifted.split : file.split, run);
    if (!options->read.skip_lines && !info->invalid && file.pattern.n_lines == 1 &&
        file.pattern.n_pixels[0] == 1)
        number_as_the_file_does(run, info);
    copy_warnings(run, info);
    copy_warnings(run, shifted.info);
    if (info->chip)
        afe_file_add_unmeasured(run, info, options->test);
    afe_judge_run(run, info->chip, NULL);
    if (info->chip)
        afe_file_check_conditions(run, info);
    return TRUE;
}

AfeRun *afe_analyze_file(const char *path, const AfeAnalyzeOptions *options,
                         AfeAnalyzeProgress progress, gpointer data, GCancellable *cancellable,
                         GError **error)
{
    g_autoptr(AfeRun) run = afe_run_new();
    gint64 start_us = g_get_monotonic_time();
    FileProgress files = {progress, data, options->shifted ? 2 : 1, 0};
    if (!check_density_options(options, error) ||
        !(afe_image_series_applies(path, options) ? analyze_images : analyze_samples)(
            path, options, &files, cancellable, run, error))
        return NULL;
    run->duration_s = (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
    return g_steal_pointer(&run);
}

gboolean afe_analyze_check_log(const AfeAnalyzeOptions *options, GError **error)
{
    g_autofree char *serial = afe_text_dup_trimmed(options->serial);
    if (!serial)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A run needs a serial number to be logged. Give --serial."));
    return TRUE;
}

gboolean afe_analyze_log(AfeRun *run, const char *db_path, GError **error)
{
    g_autoptr(AfeStore) store = afe_store_open(db_path, AFE_STORE_WRITE, error);
    return store && afe_store_add(store, run, error);
}
