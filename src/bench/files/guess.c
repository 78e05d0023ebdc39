#include "bench/files/guess.h"

#include "analysis/core/stats.h"
#include "base/i18n.h"
#include "bench/files/wording.h"
#include "io/capture/descriptor.h"
#include "io/capture/file-limits.h"

#define MAX_READS 12
#define MAX_TRIED_ANSWERS 4

typedef struct {
    const char *path;
    GCancellable *cancellable;
    int reads_left;
} Tries;

static AfeAnalyzeOptions *copy_options(const AfeAnalyzeOptions *options)
{
    AfeAnalyzeOptions *copy = g_memdup2(options, sizeof *options);
    for (const AfeAnalyzeOption *option = afe_analyze_options; option->name; option++) {
        gpointer member = G_STRUCT_MEMBER_P(copy, option->offset);
        if (option->kind == AFE_OPTION_TEXT || option->kind == AFE_OPTION_PATH)
            *(char **)member = g_strdup(*(char **)member);
        else if (option->kind == AFE_OPTION_LIST)
            *(GStrv *)member = g_strdupv(*(GStrv *)member);
    }
    return copy;
}

static gboolean lacks_bits(const AfePreview *preview)
{
    const char *option = afe_error_option(preview->error);
    return !preview->info->bits && (!g_strcmp0(option, "bits") || !g_strcmp0(option, "chip"));
}

/* Takes the first answers that lead to the samples, or to the question of the resolution. */
/* NOLINTNEXTLINE(misc-no-recursion): `reads_left` bounds it */
static AfeGuess *follow(Tries *tries, const AfeAnalyzeOptions *options)
{
    AfeGuess *guess = g_new0(AfeGuess, 1);
    guess->answer = -1;
    guess->preview = afe_preview_new(tries->path, options, AFE_PREVIEW_SAMPLES, tries->cancellable);
    tries->reads_left--;
    if (!guess->preview->error)
        return guess;
    guess->question = g_error_copy(guess->preview->error);
    const AfeAnswer *answer;
    for (guint i = 0; i < MAX_TRIED_ANSWERS && tries->reads_left > 0 &&
                      (answer = afe_error_answer(guess->question, i));
         i++) {
        g_autoptr(AfeAnalyzeOptions) trial = copy_options(options);
        /* That limit guards the disk, so only the user lifts it. */
        if (g_str_equal(answer->option, "unpack-limit") ||
            !afe_analyze_options_set(trial, answer->option, answer->value, NULL))
            continue;
        g_autoptr(AfeGuess) next = follow(tries, trial);
        if (next->preview->error && !lacks_bits(next->preview))
            continue;
        afe_preview_free(guess->preview);
        guess->preview = g_steal_pointer(&next->preview);
        guess->answer = (int)i;
        break;
    }
    return guess;
}

static AfeGuess *follow_with_bits(Tries *tries, const AfeAnalyzeOptions *options, guint bits)
{
    AfeAnalyzeOptions trial = *options;
    trial.read.bits = bits;
    tries->reads_left = MAX_READS;
    AfeGuess *guess = follow(tries, &trial);
    guess->bits = bits;
    return guess;
}

/* The least usual resolution that holds the codes. A few negative values among many are likelier
 * a logger's marks than a sign. */
static guint fitting_bits(const AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    if (info->justify == AFE_JUSTIFY_LEFT)
        return info->bits;
    int codes = 1 << info->bits, zero = info->coding == AFE_FILE_CODING_TWOS ? codes / 2 : 0;
    int lowest = 0, highest = 0;
    guint64 all = 0, negative = 0;
    for (int code = 0; code < codes; code++) {
        if (!preview->histogram[code])
            continue;
        all += preview->histogram[code];
        negative += code < zero ? preview->histogram[code] : 0;
        lowest = MIN(lowest, code - zero);
        highest = MAX(highest, code - zero);
    }
    int needed = negative > all / 1000 ? 2 * MAX(-lowest, highest + 1) : highest + 1;
    guint bits = 8;
    while (bits < info->bits && 1 << bits < needed)
        bits += 2;
    return bits;
}

/* Neighbouring samples of one byte are alike, and unrelated bytes differ by 85 on average. */
static gboolean is_raw_bytes(const AfeGuess *guess)
{
    const AfePreview *preview = guess->preview;
    if (!guess->question || preview->info->format != AFE_FORMAT_U16LE || !preview->samples)
        return FALSE;
    gsize count = preview->lines * preview->pixels, apart = 0;
    for (gsize i = 0; i < count; i++)
        apart += ABS((preview->samples[i] >> 8) - (preview->samples[i] & 0xFF));
    return apart < 32 * count;
}

/* Reads the widest words that the file has, and then the resolution that fits them. */
static AfeGuess *guess_words(Tries *tries, const AfeAnalyzeOptions *options)
{
    g_autoptr(AfeGuess) widest = follow_with_bits(tries, options, AFE_FILE_MAX_BITS);
    if (widest->preview->error || is_raw_bytes(widest)) {
        g_autoptr(AfeGuess) bytes = follow_with_bits(tries, options, 8);
        return bytes->preview->error ? g_steal_pointer(&widest) : g_steal_pointer(&bytes);
    }
    /* A width that is refused where the widest was not is too narrow. */
    for (guint bits = fitting_bits(widest->preview); bits < AFE_FILE_MAX_BITS; bits += 2) {
        g_autoptr(AfeGuess) fitting = follow_with_bits(tries, options, bits);
        if (!fitting->preview->error && (!fitting->question || widest->question))
            return g_steal_pointer(&fitting);
    }
    return g_steal_pointer(&widest);
}

static int progress_of(const AfeGuess *guess)
{
    return !guess->preview->error + (afe_error_answer(guess->question, 0) != NULL);
}

/* A bus is as wide as its probes' names say, or else as wide as can be read. */
static AfeGuess *guess_bus(Tries *tries, const AfeAnalyzeOptions *options, const AfeFileInfo *info)
{
    guint named = 0;
    for (guint i = 0; i < info->columns->len; i++) {
        const char *name = afe_file_info_column(info, i)->name;
        named += name && g_regex_match_simple("^D\\d+$", name, G_REGEX_CASELESS, 0);
    }
    guint widest = named >= AFE_FILE_MIN_BITS && !options->read.pins ? named : AFE_FILE_MAX_BITS;
    g_autoptr(AfeGuess) asking = NULL;
    for (guint bits = MIN(widest, AFE_FILE_MAX_BITS); bits >= AFE_FILE_MIN_BITS; bits--) {
        g_autoptr(AfeGuess) guess = follow_with_bits(tries, options, bits);
        if (!guess->question)
            return g_steal_pointer(&guess);
        if (!asking || progress_of(guess) > progress_of(asking)) {
            g_clear_pointer(&asking, afe_guess_free);
            asking = g_steal_pointer(&guess);
        }
        /* A narrower bus that the names happen to fit would drop the top bits. */
        if (!options->read.pins && (bits < named || !asking->preview->error))
            break;
    }
    return g_steal_pointer(&asking);
}

/* In the wrong coding, any signal about mid-scale looks like steps from rail to rail. */
static guint16 doubted_sign(const AfeFileInfo *info)
{
    for (guint i = 0; i < info->warnings->len; i++) {
        g_auto(GStrv) advice = afe_wording_advice(info->warnings->pdata[i]);
        if (advice[0] && !advice[1] && g_str_has_prefix(advice[0], "coding="))
            return (guint16)(1u << (info->bits - 1));
    }
    return 0;
}

/* The stimulus may be on one channel alone, so the liveliest one counts. */
static AfeSignalShape find_shape(const AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    if (preview->error)
        return AFE_SHAPE_UNKNOWN;
    if (!preview->samples)
        return afe_suggest_from_histogram(preview->histogram, info->bits);
    AfeSignalShape shape = AFE_SHAPE_UNKNOWN;
    double liveliest = -1;
    guint16 flip = doubted_sign(info);
    g_autofree guint16 *own = g_new(guint16, preview->lines * preview->pixels);
    for (guint channel = 0; channel < (info->chip ? info->chip->n_channels : 1); channel++) {
        gsize count = 0, lines = 0;
        for (gsize line = 0; line < preview->lines; line++) {
            gsize before = count;
            for (gsize i = 0; i < preview->pixels; i++) {
                if (afe_pattern_channel(&preview->pattern, preview->first_line + line, i) ==
                    channel)
                    own[count++] = preview->samples[line * preview->pixels + i] ^ flip;
            }
            lines += count > before;
        }
        AfeStats stats = {0};
        afe_stats_add(&stats, own, count);
        if (lines > 0 && afe_stats_deviation(&stats) > liveliest) {
            liveliest = afe_stats_deviation(&stats);
            shape = afe_suggest_from_samples(own, count, count / lines, info->bits);
        }
    }
    return shape;
}

static gboolean is_logic(const AfeFileInfo *info)
{
    return info->format == AFE_FORMAT_SIGROK || info->format == AFE_FORMAT_VCD ||
           info->format == AFE_FORMAT_PINS;
}

static void relabel(const AfePreview *preview, const char *from, const char *to)
{
    for (guint i = 0; i < preview->facts->len; i++) {
        AfeFact *fact = preview->facts->pdata[i];
        if (g_str_equal(fact->label, from))
            fact->label = to;
    }
}

void afe_guess_confirm_bits(AfeGuess *guess)
{
    relabel(guess->preview, _("Bits, guessed"), _("Bits"));
    guess->bits = 0;
}

AfeGuess *afe_guess_new(const char *path, const AfeAnalyzeOptions *options, gboolean any_test,
                        GCancellable *cancellable)
{
    gboolean series = afe_descriptor_recognise(path);
    AfeAnalyzeOptions given = *options;
    if (any_test)
        given.test = series ? AFE_ANALYZE_PHOTON_TRANSFER : AFE_ANALYZE_NOISE;
    /* A pipe can be read only once. */
    gboolean again = g_file_test(path, G_FILE_TEST_IS_REGULAR);
    Tries tries = {path, cancellable, again ? MAX_READS : 1};
    AfeGuess *guess = follow(&tries, &given);
    if (again && lacks_bits(guess->preview) && !given.read.bits && !given.chip && !given.set) {
        g_autoptr(AfeGuess) first = guess;
        const AfeFileInfo *info = first->preview->info;
        guess = is_logic(info) ? guess_bus(&tries, &given, info) : guess_words(&tries, &given);
    }
    if (guess->bits)
        relabel(guess->preview, _("Bits"), _("Bits, guessed"));
    guess->shape = series ? AFE_SHAPE_IMAGE_SERIES : find_shape(guess->preview);
    return guess;
}

void afe_guess_free(AfeGuess *guess)
{
    g_clear_pointer(&guess->preview, afe_preview_free);
    g_clear_error(&guess->question);
    g_free(guess);
}
