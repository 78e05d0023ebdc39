/* libFuzzer's entry point for every parser of users' files. $AFE_FUZZ names the parser.
 * fuzz.py builds and runs it. */
#include "bench/files/input.h"
#include "bench/plan/plan.h"
#include "bench/tuning/profile.h"
#include "hw/wiring.h"
#include "io/capture/descriptor.h"

#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A few compressed bytes can hold more samples than a fuzzer has time for. */
#define MAX_BLOCKS 200

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char path[64];
static AfeChip *chips[4];

static void abort_on_signal(G_GNUC_UNUSED int number)
{
    abort();
}

static void write_input(const uint8_t *data, size_t size)
{
    static int fd = -1;
    if (fd < 0) {
        /* A fatal warning traps, and libFuzzer saves the input only after an abort. */
        signal(SIGTRAP, abort_on_signal);
        fd = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
        const char *const ids[] = {"lm98501", "lm98513", "lm9810", "xrd98l23"};
        for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
            chips[i] = afe_chip_load(ids[i], NULL);
            g_assert_nonnull(chips[i]);
        }
    }
    g_assert_true(ftruncate(fd, 0) == 0 && pwrite(fd, data, size, 0) == (ssize_t)size);
}

/* A parser either succeeds or says why not, in text that a label can show. */
static void check_outcome(gboolean succeeded, const GError *error)
{
    g_assert_true(succeeded == (error == NULL));
    g_assert_true(!error || g_utf8_validate(error->message, -1, NULL));
}

static gboolean read_all(AfeReader *reader, const AfeFileInfo *info, GError **error)
{
    guint64 position = 0;
    AfeSampleBlock block;
    for (guint n = 0; n < MAX_BLOCKS; n++) {
        if (!afe_reader_next(reader, &block, error))
            return FALSE;
        if (block.count == 0)
            break;
        g_assert_cmpuint(block.position, >=, position);
        position = block.position + block.count;
        for (gsize i = 0; i < block.count; i++)
            g_assert_true(block.samples[i] >> info->bits == 0);
    }
    return afe_reader_finish(reader, error);
}

/* The first line holds the options, as "NAME=VALUE" between spaces, and the file follows. */
static void fuzz_capture(const uint8_t *data, size_t size)
{
    const uint8_t *end = memchr(data, '\n', MIN(size, 200));
    if (!end)
        return;
    write_input(end + 1, data + size - end - 1);
    g_autofree char *line = g_utf8_make_valid((const char *)data, end - data);
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    g_auto(AfeAnalyzeOptions) options = {0};
    for (GStrv word = words; *word; word++) {
        g_auto(GStrv) halves = g_strsplit(*word, "=", 2);
        if (halves[0])
            afe_analyze_options_set(&options, halves[0], halves[1], NULL);
    }

    AfeReadRequest request = {.options = &options.read,
                              .assignments = (const char *const *)options.set,
                              .steady = options.test == AFE_ANALYZE_NOISE};
    for (gsize i = 0; i < G_N_ELEMENTS(chips); i++)
        request.chip = g_strcmp0(options.chip, chips[i]->id) == 0 ? chips[i] : request.chip;
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeFileInfo) info = afe_file_info_new();
    g_autoptr(AfeReader) reader = afe_reader_open(path, &request, info, &error);
    gboolean succeeded = reader && read_all(reader, info, &error);
    check_outcome(succeeded, error);
}

/* A chip file that loads must be safe to use, so its timing decodes a recording too. */
static void use_chip(const AfeChip *chip)
{
    AfeRegisters registers = afe_chip_defaults(chip);
    AfePattern pattern = afe_chip_pattern(chip, &registers);
    g_assert_true(afe_pattern_channels(&pattern) >> chip->n_channels == 0);
    for (guint i = 0; i < chip->n_fields; i++)
        g_free(afe_field_format(&chip->fields[i], &registers,
                                afe_field_get(&chip->fields[i], &registers)));

    g_autoptr(GString) text = g_string_new(NULL);
    for (guint row = 0; row < 40; row++) {
        for (guint pin = 0; pin < chip->pins.count; pin++) {
            guint period = (int)pin == chip->timing.clock ? 0 : 2 + pin % 4;
            g_string_append(text, row == 0 ? chip->pins.names[pin] : row >> period & 1 ? "1" : "0");
            g_string_append_c(text, pin + 1 < chip->pins.count ? ',' : '\n');
        }
    }
    write_input((const uint8_t *)text->str, text->len);
    AfeReadOptions options = {.format = AFE_FORMAT_PINS};
    g_autoptr(AfeFileInfo) info = afe_file_info_new();
    g_autoptr(AfeReader) reader =
        afe_reader_open(path, &(AfeReadRequest){.options = &options, .chip = chip}, info, NULL);
    if (reader)
        read_all(reader, info, NULL);
}

static gboolean load_settings(const char *kind, GError **error)
{
    if (g_str_equal(kind, "chip")) {
        g_autoptr(AfeChip) chip = afe_chip_load(path, error);
        if (chip)
            use_chip(chip);
        return chip != NULL;
    }
    if (g_str_equal(kind, "plan")) {
        g_autoptr(AfePlan) plan = afe_plan_load(path, error);
        return plan != NULL;
    }
    if (g_str_equal(kind, "descriptor")) {
        afe_descriptor_recognise(path);
        g_autoptr(AfeDescriptor) descriptor = afe_descriptor_load(path, error);
        return descriptor != NULL;
    }
    if (g_str_equal(kind, "profile")) {
        g_autoptr(AfeProfile) profile = afe_profile_load(path, chips[0], error);
        if (profile)
            g_free(afe_profile_to_text(profile));
        return profile != NULL;
    }
    static const char *const ports[] = {"ADBUS0", "ADBUS1", "ADBUS2", "ADBUS3",
                                        "ADBUS4", "ADBUS5", "ACBUS0", NULL};
    AfeWiring wiring;
    return afe_wiring_load(&wiring, chips[0], "ftdi", ports, NULL, path, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *kind = getenv("AFE_FUZZ");
    g_assert_nonnull(kind);
    if (g_str_has_prefix(kind, "capture")) {
        fuzz_capture(data, size);
        return 0;
    }
    write_input(data, size);
    g_autoptr(GError) error = NULL;
    gboolean succeeded = load_settings(kind, &error);
    check_outcome(succeeded, error);
    return 0;
}
