/* IEEE 1364's value change dump. Each bit of a vector is a probe of its own. */
#include "base/number.h"
#include "io/capture/logic/logic.h"
#include "io/capture/text/cells.h"

#include <string.h>

#define MAX_VECTOR 64
#define MAX_WORD 256
#define WORDS_PER_PUMP 16384

typedef struct {
    char *id;
    guint bit; /* counted from a value's last digit */
} Probe;

typedef struct {
    AfeFileSource *source;
    AfeTextLines *lines;
    AfeTextSpan rest;
    GArray *probes; /* by column */
    AfeProbeMap map;
    gboolean is_trace; /* one of our own */
    AfePinLevels levels;
    guint64 time;
    gboolean changed;
} Dump;

static void clear_probe(gpointer probe)
{
    g_free(((Probe *)probe)->id);
}

static void free_dump(gpointer state)
{
    Dump *dump = state;
    g_clear_pointer(&dump->lines, afe_text_lines_free);
    g_array_unref(dump->probes);
    g_free(dump);
}

static gboolean fail_damaged(const Dump *dump, GError **error)
{
    return afe_file_source_fail(
        dump->source, NULL, error,
        _("The value change dump is damaged or cut short on line %llu. Save it again."),
        (unsigned long long)dump->lines->number);
}

/* The word holds until the next call. Its `start` is NULL at the end of the file. */
static gboolean next_word(Dump *dump, AfeTextSpan *word, GError **error)
{
    AfeTextSpan *rest = &dump->rest;
    for (;;) {
        for (; rest->length > 0 && (guint8)*rest->start <= ' '; rest->length--)
            rest->start++;
        *word = (AfeTextSpan){rest->start, 0};
        for (; rest->length > 0 && (guint8)*rest->start > ' '; rest->length--, word->length++)
            rest->start++;
        if (word->length > 0)
            return TRUE;
        if (!afe_text_lines_next(dump->lines, rest, error))
            return FALSE;
        word->start = NULL;
        if (!rest->start)
            return TRUE;
    }
}

/* The words up to "$end", with one space between them. A long comment loses its end. */
static char *read_section(Dump *dump, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (AfeTextSpan word; next_word(dump, &word, error);) {
        if (!word.start) {
            fail_damaged(dump, error);
            break;
        }
        if (afe_text_span_equal(word, "$end"))
            return g_strdup(text->str);
        if (text->len + word.length < 4 * MAX_WORD)
            g_string_append_len(g_string_append(text, text->len ? " " : ""), word.start,
                                (gssize)word.length);
    }
    return NULL;
}

/* "TYPE SIZE ID NAME", and perhaps "[3]" or "[9:0]". */
static gboolean declare(Dump *dump, const char *text, const char *scope, GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 4);
    gint64 size;
    if (g_strv_length(words) < 4 || !afe_number_parse_int(words[1], &size) || size < 0)
        return fail_damaged(dump, error);
    if (size > MAX_VECTOR || g_str_has_prefix(words[0], "real"))
        return TRUE;

    char *range = size > 1 ? strrchr(words[3], '[') : NULL;
    char *colon = range ? strchr(range, ':') : NULL;
    gint64 last = colon ? CLAMP(g_ascii_strtoll(colon + 1, NULL, 10), -G_MAXINT, G_MAXINT) : 0;
    int direction = colon && g_ascii_strtoll(range + 1, NULL, 10) < last ? -1 : 1;
    if (colon)
        *range = '\0';
    g_strchomp(words[3]);
    for (gint64 bit = 0; bit < size; bit++) {
        if (dump->probes->len == AFE_FILE_MAX_PROBES)
            return afe_file_source_fail(
                dump->source, NULL, error,
                _("The file has more than the limit of %u signals. Dump only the "
                  "chip’s pins."),
                AFE_FILE_MAX_PROBES);
        g_autofree char *name = size > 1 ? g_strdup_printf("%s%s[%lld]", scope, words[3],
                                                           (long long)last + direction * bit)
                                         : g_strconcat(scope, words[3], NULL);
        Probe probe = {g_strdup(words[2]), (guint)bit};
        g_array_append_val(dump->probes, probe);
        afe_file_info_add_column(dump->source->info, afe_printable(name, strlen(name)),
                                 AFE_COLUMN_PROBE);
    }
    return TRUE;
}

static double parse_timescale(const char *text)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    double value;
    const char *unit;
    for (gsize i = 0; afe_number_parse_quantity(text, &value, &unit) && i < G_N_ELEMENTS(units);
         i++) {
        if (g_str_equal(unit, units[i]) && value > 0)
            return value * pow(1e-3, (double)i);
    }
    return 0;
}

/* For a chip with a bus of its own, our trace shows neither where a line's reads end nor which
 * lines only served to set the bridge up. */
static gboolean check_trace(AfeFileSource *source, GError **error)
{
    const AfeChip *chip = source->info->chip;
    return !chip || chip->serial.kind == AFE_SERIAL_BUS ||
           afe_file_source_fail(
               source, NULL, error,
               _("A trace of the %s does not show which samples are the capture’s. "
                 "Read the file that “capture -o” saved."),
               chip->name);
}

/* Only the innermost scope goes into names, and only below the top one. */
static gboolean read_header(Dump *dump, AfeLogicTime *time, GError **error)
{
    g_autoptr(GPtrArray) scopes = g_ptr_array_new_with_free_func(g_free);
    double rate_hz = 0;
    for (AfeTextSpan word; next_word(dump, &word, error);) {
        if (!word.start)
            return fail_damaged(dump, error);
        if (*word.start != '$')
            continue;
        g_autofree char *keyword = g_strndup(word.start, MIN(word.length, MAX_WORD));
        g_autofree char *text = read_section(dump, error);
        if (!text)
            return FALSE;
        if (g_str_equal(keyword, "$enddefinitions")) {
            if (rate_hz > 0 && time->seconds > 0)
                time->sample_period = 1 / (rate_hz * time->seconds);
            return TRUE;
        }
        dump->is_trace |= g_str_equal(keyword, "$version") && g_str_has_prefix(text, "afebench");
        if (g_str_equal(keyword, "$timescale"))
            time->seconds = parse_timescale(text);
        else if (g_str_equal(keyword, "$comment") && g_str_has_prefix(text, "Acquisition with"))
            rate_hz = afe_logic_find_rate(text, " at ");
        else if (g_str_equal(keyword, "$scope") && scopes->len < AFE_FILE_MAX_PROBES)
            g_ptr_array_add(scopes, g_strconcat(text + strcspn(text, " "), ".", NULL));
        else if (g_str_equal(keyword, "$upscope") && scopes->len > 0)
            g_ptr_array_remove_index(scopes, scopes->len - 1);
        else if (g_str_equal(keyword, "$var") &&
                 !declare(dump, text,
                          scopes->len > 1 ? g_strchug(scopes->pdata[scopes->len - 1]) : "", error))
            return FALSE;
    }
    return FALSE;
}

/* A value that is shorter than its vector goes on in zeros, or in its own x or z. */
static void set_value(Dump *dump, AfeTextSpan id, const char *digits, gsize n_digits)
{
    for (guint pin = 0; pin < dump->map.count; pin++) {
        if (dump->map.probe[pin] < 0)
            continue;
        const Probe *probe = &g_array_index(dump->probes, Probe, dump->map.probe[pin]);
        if (*probe->id != *id.start || strlen(probe->id) != id.length ||
            memcmp(probe->id, id.start, id.length) != 0)
            continue;
        char digit = probe->bit < n_digits ? digits[n_digits - 1 - probe->bit]
                     : digits[0] == '1'    ? '0'
                                           : digits[0];
        guint32 mask = 1u << pin;
        dump->levels.high = digit == '1' ? dump->levels.high | mask : dump->levels.high & ~mask;
        dump->levels.unknown = digit == '0' || digit == '1' ? dump->levels.unknown & ~mask
                                                            : dump->levels.unknown | mask;
        dump->changed = TRUE;
    }
}

static gboolean read_vector(Dump *dump, AfeTextSpan word, GError **error)
{
    char digits[MAX_VECTOR];
    gboolean binary = g_ascii_tolower(*word.start) == 'b';
    gsize n_digits = MIN(word.length - 1, sizeof digits);
    memcpy(digits, word.start + word.length - n_digits, n_digits);
    AfeTextSpan id;
    if (!next_word(dump, &id, error))
        return FALSE;
    if (!id.start || (binary && n_digits == 0))
        return fail_damaged(dump, error);
    if (binary)
        set_value(dump, id, digits, n_digits);
    return TRUE;
}

static void feed(AfeLogic *logic, Dump *dump)
{
    if (dump->changed)
        afe_logic_feed(logic, (double)dump->time, dump->levels);
    dump->changed = FALSE;
}

static gboolean read_time(AfeLogic *logic, Dump *dump, AfeTextSpan word, GError **error)
{
    guint64 time = 0;
    for (gsize i = 1; i < word.length; i++) {
        if (!g_ascii_isdigit(word.start[i]) || time >= G_MAXUINT64 / 10)
            return fail_damaged(dump, error);
        time = 10 * time + (word.start[i] - '0');
    }
    if (word.length < 2 || time < dump->time)
        return fail_damaged(dump, error);
    if (time > dump->time)
        feed(logic, dump);
    dump->time = time;
    return TRUE;
}

static gboolean read_word(AfeLogic *logic, Dump *dump, AfeTextSpan word, GError **error)
{
    char first = g_ascii_tolower(*word.start);
    if (first == '#')
        return read_time(logic, dump, word, error);
    if (first == 'b' || first == 'r' || first == 's')
        return read_vector(dump, word, error);
    if (afe_text_span_equal(word, "$comment")) {
        g_autofree char *comment = read_section(dump, error);
        return comment != NULL;
    }
    if (first == '$')
        return TRUE;
    if (word.length < 2 || !strchr("01xzuwlh-", first))
        return fail_damaged(dump, error);
    set_value(dump, (AfeTextSpan){word.start + 1, word.length - 1}, word.start, 1);
    return TRUE;
}

static gboolean pump(AfeLogic *logic, gpointer state, GError **error)
{
    Dump *dump = state;
    for (guint n = 0; n < WORDS_PER_PUMP; n++) {
        AfeTextSpan word;
        if (!next_word(dump, &word, error))
            return FALSE;
        if (!word.start) {
            feed(logic, dump);
            afe_logic_end(logic, (double)dump->time);
            break;
        }
        if (!read_word(logic, dump, word, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean open_dump(AfeFileSource *source, GError **error)
{
    Dump *dump = g_new0(Dump, 1);
    dump->source = source;
    dump->levels.unknown = G_MAXUINT32;
    dump->probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    g_array_set_clear_func(dump->probes, clear_probe);
    AfeLogic *logic = afe_logic_new(source, pump, dump, free_dump);
    AfeLogicTime time = {0};
    dump->lines = afe_text_lines_new(source, error);
    if (!dump->lines || !read_header(dump, &time, error))
        return FALSE;
    /* A first pass only lists the register writes, which our trace does show. */
    gboolean is_first = source->section.end == 0;
    g_autoptr(GError) cause = NULL;
    gboolean started = afe_logic_start(logic, time, &dump->map, &cause);
    if (dump->is_trace && !(is_first && source->section.end > 0) && !check_trace(source, error))
        return FALSE;
    if (!started)
        g_propagate_error(error, g_steal_pointer(&cause));
    return started;
}

const AfeFormat afe_format_vcd = {open_dump, afe_logic_read, afe_logic_free};
