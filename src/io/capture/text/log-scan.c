#include "io/capture/text/log-scan.h"

#include <string.h>

#define MAX_LENGTH 255
#define MAX_DIGITS 5

/* In a pattern, each stands for digits. No line that has one is scanned. */
enum {
    ONE_DIGIT = 1,
    OTHER_NUMBER,
    SAMPLE
};

struct AfeLogScan {
    guint8 pattern[MAX_LENGTH + 1];
};

static gsize offset_of_column(const GString *numbers, guint column)
{
    gsize offset = 0;
    for (; column > 0 && offset < numbers->len; offset++)
        column -= numbers->str[offset] == '\t';
    return offset;
}

/* With another number of digits, "12:345" could turn into a time of day. */
static gboolean may_grow(const char *text, gsize start, gsize end)
{
    return (!text[end] || !strchr(":-/", text[end])) &&
           !(start > 1 && strchr(":-/", text[start - 1]) && g_ascii_isdigit(text[start - 2]));
}

AfeLogScan *afe_log_scan_new(const AfeLogLine *line, guint column)
{
    const char *text = line->text->str;
    gsize wanted = offset_of_column(line->numbers, column);
    gsize wanted_length = strcspn(line->numbers->str + wanted, "\t");
    if (line->text->len > MAX_LENGTH || strcspn(text, "\1\2\3\r\n") < line->text->len)
        return NULL;
    g_autofree AfeLogScan *scan = g_new0(AfeLogScan, 1);
    guint8 *next = scan->pattern;
    for (gsize i = 0; text[i];) {
        guint place = g_array_index(line->places, guint, i);
        gsize digits = place == AFE_LOG_FIXED ? 0 : strspn(text + i, G_CSET_DIGITS);
        if (digits == 0 || place == AFE_LOG_IN_STAMP || !may_grow(text, i, i + digits)) {
            *next++ = digits > 0 ? ONE_DIGIT : (guint8)text[i];
            i++;
            continue;
        }
        gboolean is_sample = place == AFE_LOG_IN_NUMBERS + wanted && digits == wanted_length;
        *next++ = is_sample ? SAMPLE : OTHER_NUMBER;
        i += digits;
    }
    return strchr((const char *)scan->pattern, SAMPLE) ? g_steal_pointer(&scan) : NULL;
}

/* Returns the start of the next line, or NULL if this one does not fit. */
static inline const guint8 *scan_line(const guint8 *pattern, const guint8 *at, const guint8 *end,
                                      gint64 *value)
{
    for (; *pattern; pattern++) {
        if (*pattern > SAMPLE) {
            if (*at++ != *pattern)
                return NULL;
            continue;
        }
        const guint8 *start = at;
        guint code = 0;
        for (; *at - (guint)'0' < 10 && (*pattern != ONE_DIGIT || at == start); at++)
            code = 10 * code + (*at - '0');
        if (at == start || (*pattern == SAMPLE && at - start > MAX_DIGITS))
            return NULL;
        if (*pattern == SAMPLE)
            *value = code;
    }
    if (*at == '\n')
        return at + 1;
    return *at == '\r' && at + 1 < end && at[1] == '\n' ? at + 2 : NULL;
}

gsize afe_log_scan_lines(const AfeLogScan *scan, AfeTextLines *lines, AfeChunk *chunk)
{
    const guint8 *at = (const guint8 *)lines->at, *end = (const guint8 *)lines->end, *next;
    gsize first = chunk->count, count = first;
    guint64 number = lines->number;
    for (; at < end && count < AFE_CHUNK_SIZE &&
           (next = scan_line(scan->pattern, at, end, &chunk->values[count]));
         at = next)
        chunk->rows[count++] = ++number;
    chunk->count = count;
    lines->number = number;
    lines->at = (const char *)at;
    return count - first;
}
