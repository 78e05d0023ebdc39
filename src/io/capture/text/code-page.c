#include "io/capture/text/code-page.h"

#include <string.h>
#include <uchardet.h>

#define MAX_LETTERS 4096
/* uchardet's statistics need about a sentence, and a table often has just two names. */
#define TELLING_BYTES 40

typedef struct {
    guint high;  /* bytes above ASCII */
    guint latin; /* those in short runs that touch an ASCII letter, or stand alone */
    guint odd;   /* runs that cannot be pairs */
    guint pairs;
    guint hangul;  /* pairs that are Hangul in KS X 1001, and also common Hanzi in GB 2312 */
    guint unusual; /* pairs that are rare in both */
} Runs;

static void add_run(Runs *runs, const guint8 *run, guint length, gboolean by_letter)
{
    runs->high += length;
    if (length == 1 || (length <= 3 && by_letter && (run[0] >= 0xd8 || length == 3))) {
        runs->latin += length;
        return;
    }
    runs->odd += length % 2;
    for (guint i = 0; i + 1 < length; i += 2) {
        runs->pairs++;
        runs->hangul += run[i] >= 0xa1 && run[i] <= 0xc8;
        runs->unusual += run[i] > 0xd7;
    }
}

/* Also collects the words that are not ASCII, each once: digits would drown them. */
static Runs find_runs(const char *text, gsize size, GString *words)
{
    Runs runs = {0};
    const guint8 *bytes = (const guint8 *)text;
    for (gsize start = 0, end; start < size && words->len < MAX_LETTERS; start = end + 1) {
        gboolean high = FALSE;
        for (end = start; end < size && bytes[end] >= '@'; end++)
            high |= bytes[end] >= 0x80;
        if (!high || memmem(words->str, words->len, text + start, end - start))
            continue;
        g_string_append_c(g_string_append_len(words, text + start, (gssize)(end - start)), ' ');
        for (gsize at = start, stop; at < end; at = stop + 1) {
            for (stop = at; stop < end && bytes[stop] >= 0x80;)
                stop++;
            if (stop > at)
                add_run(&runs, bytes + at, (guint)(stop - at), at > start || stop < end);
        }
    }
    return runs;
}

static const char *ask_uchardet(const GString *words)
{
    static const char *const pages[][2] = {
        {"WINDOWS-1251", "Windows-1251"},
        {"MAC-CYRILLIC", "Windows-1251"},
        {"KOI8-R", "KOI8-R"},
        {"IBM866", "CP866"},
        {"GB18030", "GBK"},
        {"UHC", "CP949"},
        {"EUC-KR", "CP949"},
        {"SHIFT_JIS", "CP932"},
        {"BIG5", "Big5"},
    };
    const char *page = NULL;
    uchardet_t detector = uchardet_new();
    if (uchardet_handle_data(detector, words->str, words->len) == 0) {
        uchardet_data_end(detector);
        for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
            if (g_ascii_strcasecmp(uchardet_get_charset(detector), pages[i][0]) == 0)
                page = pages[i][1];
        }
    }
    uchardet_delete(detector);
    return page;
}

static gboolean decodes(const GString *words, const char *page)
{
    g_autofree char *text =
        g_convert(words->str, (gssize)words->len, "UTF-8", page, NULL, NULL, NULL);
    return text != NULL;
}

const char *afe_code_page_guess(const char *text, gsize size)
{
    g_autoptr(GString) words = g_string_new(NULL);
    Runs runs = find_runs(text, size, words);
    const char *page = runs.high >= TELLING_BYTES ? ask_uchardet(words) : NULL;
    if (page && decodes(words, page))
        return page;
    if (2 * runs.latin >= runs.high)
        return NULL;
    /* Cyrillic small letters lie at 0xE0 and above. */
    page = runs.odd > 0 || 4 * runs.unusual > runs.pairs ? "Windows-1251"
           : runs.hangul == runs.pairs                   ? "CP949"
                                                         : "GBK";
    return decodes(words, page) ? page : decodes(words, "GBK") ? "GBK" : NULL;
}
