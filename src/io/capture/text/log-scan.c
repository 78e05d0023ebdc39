#include "io/capture/text/log-scan.h"

#include <string.h>

#define MAX_LENGTH 255
#define STEP_SIZE 8

/* Up to eight bytes of fixed length, and then perhaps a number of any length. */
typedef struct {
    guint8 bytes[STEP_SIZE];
    guint8 mask[STEP_SIZE]; /* of a digit, only the upper half counts */
    guint8 length;
    gboolean has_number, is_sample;
} Step;

struct AfeLogScan {
    guint n_steps;
    Step steps[MAX_LENGTH + 1];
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
    if (line->text->len > MAX_LENGTH || strcspn(text, "\r\n") < line->text->len)
        return NULL;
    g_autofree AfeLogScan *scan = g_new0(AfeLogScan, 1);
    Step *step = scan->steps;
    gboolean has_sample = FALSE;
    for (gsize i = 0; text[i];) {
        guint place = g_array_index(line->places, guint, i);
        gsize digits = place == AFE_LOG_FIXED ? 0 : strspn(text + i, G_CSET_DIGITS);
        if (digits > 0 && place != AFE_LOG_IN_STAMP && may_grow(text, i, i + digits)) {
            step += step->has_number;
            step->has_number = TRUE;
            step->is_sample = place == AFE_LOG_IN_NUMBERS + wanted && digits == wanted_length;
            has_sample |= step->is_sample;
            i += digits;
            continue;
        }
        step += step->has_number || step->length == STEP_SIZE;
        step->mask[step->length] = digits > 0 ? 0xf0 : 0xff;
        step->bytes[step->length++] = (guint8)text[i++];
    }
    scan->n_steps = (guint)(step - scan->steps) + 1;
    return has_sample ? g_steal_pointer(&scan) : NULL;
}

static inline guint64 load(const guint8 *bytes)
{
    guint64 word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Returns the start of the next line, or NULL if this one does not fit. */
static inline const guint8 *scan_line(const AfeLogScan *scan, const guint8 *at, const guint8 *end,
                                      gint64 *value)
{
    for (const Step *step = scan->steps; step < scan->steps + scan->n_steps; step++) {
        if (end - at <= STEP_SIZE || (load(at) ^ load(step->bytes)) & load(step->mask))
            return NULL;
        at += step->length;
        if (!step->has_number)
            continue;
        const guint8 *start = at;
        guint code = 0;
        for (; *at - (guint)'0' < 10; at++)
            code = 10 * code + (*at - '0');
        if (at == start || (step->is_sample && at - start > AFE_TEXT_CODE_DIGITS))
            return NULL;
        if (step->is_sample)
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
           (next = scan_line(scan, at, end, &chunk->values[count]));
         at = next)
        chunk->rows[count++] = ++number;
    chunk->count = count;
    lines->number = number;
    lines->at = (const char *)at;
    return count - first;
}
