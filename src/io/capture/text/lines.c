#include "io/capture/text/lines.h"

#include "base/text.h"
#include "io/capture/text/code-page.h"

#include <string.h>

#define READ_SIZE ((gsize)AFE_FILE_MAX_ROW_SIZE / 32)
/* UTF-8 takes at most half as much again as UTF-16. */
#define BUFFER_SIZE (AFE_FILE_MAX_ROW_SIZE + 2 * READ_SIZE)
#define MAX_QUOTED_SIZE 1024

static gboolean is_utf8(const guint8 *head, gsize size)
{
    const char *end;
    g_utf8_validate_len((const char *)head, size, &end);
    /* The head may stop within a character. */
    gsize slack = size == READ_SIZE ? 3 : 0;
    return end + slack >= (const char *)head + size;
}

AfeTextLines *afe_text_lines_new(AfeFileSource *source, GError **error)
{
    g_autofree guint8 *buffer = g_malloc(BUFFER_SIZE);
    gssize size = afe_file_source_read(source, 0, buffer, READ_SIZE, error);
    if (size < 0)
        return NULL;
    gsize mark;
    const char *encoding = afe_text_encoding(buffer, size, &mark);
    gboolean wide = !g_str_equal(encoding, "UTF-8");
    AfeTextLines *lines = g_new0(AfeTextLines, 1);
    source->info->encoding = encoding;
    if (!wide && !is_utf8(buffer, size)) {
        lines->code_page = afe_code_page_guess((const char *)buffer, size);
        source->info->encoding = lines->code_page ? lines->code_page : "Windows-1252";
    }
    lines->source = source;
    lines->offset = mark;
    lines->converter = wide ? g_iconv_open("UTF-8", encoding) : NULL;
    lines->buffer = (char *)g_steal_pointer(&buffer);
    lines->at = lines->end = lines->buffer;
    if ((gintptr)lines->converter != -1)
        return lines;
    lines->converter = NULL;
    afe_text_lines_free(lines);
    afe_file_info_set_error(source->info, NULL, error,
                            _("This system cannot decode %s. Save the file as UTF-8."), encoding);
    return NULL;
}

void afe_text_lines_free(AfeTextLines *lines)
{
    if (lines->converter)
        g_iconv_close(lines->converter);
    g_free(lines->converted);
    g_free(lines->buffer);
    g_free(lines);
}

/* Returns the bytes added to the buffer: 0 at the end of the file, or -1. */
static gssize read_more(AfeTextLines *lines, GError **error)
{
    char *start = lines->buffer + lines->filled;
    g_autofree char *wide = lines->converter ? g_malloc(READ_SIZE) : NULL;
    gssize size =
        afe_file_source_read(lines->source, lines->offset, wide ? wide : start, READ_SIZE, error);
    if (size <= 0)
        return size;
    if (!wide) {
        lines->offset += size;
        return size;
    }

    char *in = wide, *out = start;
    gsize in_left = size, out_left = 2 * READ_SIZE - 1;
    g_iconv(lines->converter, &in, &in_left, &out, &out_left);
    lines->offset += in - wide;
    if (out > start)
        return out - start;
    afe_file_info_set_error(lines->source->info, NULL, error,
                            _("The text is not valid %s after line %llu. Save it as UTF-8."),
                            lines->source->info->encoding, (unsigned long long)lines->number);
    return -1;
}

/* A CR in the very last place may be half of a CR LF, so it has to wait. */
static const char *find_last_line_end(const char *start, gsize size)
{
    const char *end = memrchr(start, '\n', size);
    const char *rest = end ? end + 1 : start;
    gsize left = start + size - rest;
    const char *carriage = left > 1 ? memrchr(rest, '\r', left - 1) : NULL;
    return carriage ? carriage : end;
}

/* A comma comes last, because it may be a decimal comma. */
static gboolean cut_line(AfeTextLines *lines, GError **error)
{
    for (const char *separator = ";\t ,"; *separator; separator++) {
        char *cut = memrchr(lines->buffer + lines->filled / 2, *separator, lines->filled / 2);
        if (cut) {
            *cut = '\n';
            lines->end = cut + 1;
            lines->ends_in_cut = TRUE;
            return TRUE;
        }
    }
    return afe_file_source_fail(lines->source, "format", error,
                                _("Line %llu continues for megabytes with no separator. If this is "
                                  "not text, give --format."),
                                (unsigned long long)lines->number + !lines->cut);
}

static gboolean fill(AfeTextLines *lines, GError **error)
{
    lines->filled -= lines->end - lines->buffer;
    memmove(lines->buffer, lines->end, lines->filled);
    lines->at = lines->end = lines->buffer;
    lines->ends_in_cut = FALSE;
    while (lines->filled < AFE_FILE_MAX_ROW_SIZE) {
        gsize searched = lines->filled > 0 ? lines->filled - 1 : 0;
        gssize size = read_more(lines, error);
        if (size < 0)
            return FALSE;
        if (size == 0 && lines->filled == 0)
            return TRUE;
        lines->open_end = size == 0 && lines->buffer[lines->filled - 1] != '\r';
        if (size == 0)
            lines->buffer[lines->filled++] = '\n';
        lines->filled += size;
        const char *last = find_last_line_end(lines->buffer + searched, lines->filled - searched);
        if (last) {
            lines->end = last + 1;
            return TRUE;
        }
    }
    return cut_line(lines, error);
}

static void convert_line(AfeTextLines *lines, AfeTextSpan *line)
{
    gsize length = 0;
    while (length < line->length && !(line->start[length] & 0x80))
        length++;
    if (length == line->length)
        return;
    g_free(lines->converted);
    lines->converted = g_convert(line->start, (gssize)line->length, "UTF-8", lines->code_page, NULL,
                                 &length, NULL);
    if (lines->converted)
        *line = (AfeTextSpan){lines->converted, length};
}

AfeTextSpan afe_text_lines_last(const AfeTextLines *lines, const char *start)
{
    const char *feed = lines->at - 1, *last = feed;
    while (last > start && last[-1] != '\n')
        last--;
    return (AfeTextSpan){last, feed - last - (feed[-1] == '\r')};
}

/* Where the line that starts here ends, if a line end within quotes does not count; or `stop`, its
 * plain end, if the quotes are not closed soon, at the end of a cell. */
static const char *pass_quotes(const char *start, const char *stop, const char *end)
{
    const char *at = start;
    gboolean quoted = FALSE;
    for (; at < end && at < stop + MAX_QUOTED_SIZE; at++) {
        if (*at == '"' && quoted && at[1] == '"') {
            at++;
        } else if (*at == '"') {
            if (quoted ? !strchr(",;\t\r\n", at[1]) : at > start && !strchr(",;\t", at[-1]))
                break;
            quoted = !quoted;
        } else if (!quoted && (*at == '\n' || *at == '\r')) {
            return at;
        }
    }
    return stop;
}

static gboolean next_line(AfeTextLines *lines, gboolean quotes, AfeTextSpan *line, GError **error)
{
    *line = (AfeTextSpan){0};
    if (lines->at == lines->end && !fill(lines, error))
        return FALSE;
    if (lines->at == lines->end)
        return TRUE;

    const char *stop = lines->at;
    gboolean open = FALSE;
    for (; *stop != '\n' && *stop != '\r'; stop++)
        open ^= *stop == '"';
    for (const char *end = quotes && open && !lines->ends_in_cut
                               ? pass_quotes(lines->at, stop, lines->end)
                               : stop;
         stop < end; stop++)
        lines->number += *stop == '\n';
    *line = (AfeTextSpan){lines->at, stop - lines->at};
    lines->at = stop + 1 + (*stop == '\r' && stop + 1 < lines->end && stop[1] == '\n');
    lines->number += !lines->cut;
    lines->cut = lines->ends_in_cut;
    /* Firmware often sends a string's terminator, or its whole buffer. */
    for (int i = 0; i < AFE_TEXT_MAX_PADDING && line->length > 0 && *line->start == '\0'; i++)
        *line = (AfeTextSpan){line->start + 1, line->length - 1};
    line->length -= line->length > 0 && line->start[line->length - 1] == '\0';
    if (lines->code_page)
        convert_line(lines, line);
    return TRUE;
}

gboolean afe_text_lines_next(AfeTextLines *lines, AfeTextSpan *line, GError **error)
{
    return next_line(lines, FALSE, line, error);
}

gboolean afe_text_lines_next_row(AfeTextLines *lines, AfeTextSpan *line, GError **error)
{
    return next_line(lines, TRUE, line, error);
}
