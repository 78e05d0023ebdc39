#include "io/capture/text/log-line.h"

#include <string.h>

#define WIDE_COLON "："

typedef struct {
    AfeLogLine *line;
    const char *start, *at, *end;
    const char *word; /* the last one since a number, or NULL */
    gsize label;      /* where the next number's label starts in the line's */
    gboolean hex;
} Parser;

void afe_log_line_init(AfeLogLine *line)
{
    *line = (AfeLogLine){.numbers = g_string_new(NULL),
                         .labels = g_string_new(NULL),
                         .lead = g_string_new(NULL),
                         .text = g_string_new(NULL),
                         .places = g_array_new(FALSE, TRUE, sizeof(guint))};
}

void afe_log_line_clear(AfeLogLine *line)
{
    g_string_free(line->numbers, TRUE);
    g_string_free(line->labels, TRUE);
    g_string_free(line->lead, TRUE);
    g_string_free(line->text, TRUE);
    g_array_unref(line->places);
}

static char peek(const Parser *parser, const char *at)
{
    return at >= parser->start && at < parser->end ? *at : '\n';
}

static gboolean is_letter(char c)
{
    return g_ascii_isalpha(c) || c == '_' || c & 0x80;
}

static const char *pass(const Parser *parser, const char *at, const char *set)
{
    while (at < parser->end && *at && strchr(set, *at))
        at++;
    return at;
}

static const char *pass_word(const Parser *parser, const char *at)
{
    while (is_letter(peek(parser, at)) || g_ascii_isdigit(peek(parser, at)))
        at++;
    return at;
}

static gboolean is_assignment(char c)
{
    return c == ':' || c == '=';
}

/* For the bytes up to `end`, which are passed. */
static void place_bytes(Parser *parser, const char *end, guint first)
{
    for (guint place = first; parser->at < end; parser->at++, place += first >= AFE_LOG_IN_NUMBERS)
        g_array_index(parser->line->places, guint, parser->at - parser->start) = place;
}

/* The end of a date or a time of day that starts here, or NULL. */
static const char *pass_stamp(const Parser *parser)
{
    const char *mark = pass(parser, parser->at, G_CSET_DIGITS);
    if (pass(parser, mark, ":-/.") != mark + 1 || mark - parser->at > 4)
        return NULL;
    const char *second = pass(parser, mark + 1, G_CSET_DIGITS);
    gboolean twice = peek(parser, second) == *mark && g_ascii_isdigit(peek(parser, second + 1));
    gboolean minutes = *mark == ':' && second - mark == 3 && second < parser->end;
    if (second == mark + 1 || second - mark > 3 || !(twice || minutes))
        return NULL;
    const char *end = pass(parser, second, G_CSET_DIGITS ":-+/.TZ");
    /* Python's logging sets off milliseconds with a comma. */
    if (peek(parser, end) == ',' && pass(parser, end + 1, G_CSET_DIGITS) == end + 4 &&
        peek(parser, end + 4) == ' ')
        end += 4;
    const char *noon = pass(parser, end, " ");
    gboolean twelve_hours = pass(parser, noon, "AP") == noon + 1 && peek(parser, noon + 1) == 'M' &&
                            pass_word(parser, noon) == noon + 2;
    return twelve_hours ? noon + 2 : end;
}

/* As "[Fri Mar 01 12:00:00 2024]" or "[ 12.345678]", with more behind it. */
static void pass_bracketed_stamp(Parser *parser)
{
    const char *open = pass(parser, parser->at, " \t");
    const char *close = peek(parser, open) == '[' ? memchr(open, ']', parser->end - open) : NULL;
    if (!close || pass(parser, close + 1, " \t,]") == parser->end ||
        !(memchr(open, ':', close - open) || memchr(open, '.', close - open)))
        return;
    place_bytes(parser, close + 1, AFE_LOG_IN_STAMP);
    parser->line->marked = TRUE;
}

static const char *pass_number(const Parser *parser, const char *at)
{
    at = pass(parser, at + 1, G_CSET_DIGITS);
    if (peek(parser, at) == '.' && g_ascii_isdigit(peek(parser, at + 1)))
        at = pass(parser, at + 1, G_CSET_DIGITS);
    const char *power = pass(parser, at + 1, "+-");
    if (g_ascii_tolower(peek(parser, at)) == 'e' && power == at + 2)
        at = pass(parser, power, G_CSET_DIGITS);
    return at;
}

static gboolean follows_assignment(const Parser *parser)
{
    const char *at = parser->at - 1;
    while (peek(parser, at) == ' ' || peek(parser, at) == '\t' || peek(parser, at) == '"')
        at--;
    if (!is_assignment(peek(parser, at)))
        return FALSE;
    return !strchr("\n,;\t", peek(parser, at - 1));
}

/* As serial plotters want them: "$512;", "<512>" and "(512,)". */
static gboolean is_framed(const Parser *parser)
{
    const char ends[] = {*parser->start, parser->end[-1], '\0'};
    return parser->at == parser->start + 1 &&
           (g_str_equal(ends, "$;") || g_str_equal(ends, "<>") || g_str_equal(ends, "()"));
}

static void take_number(Parser *parser)
{
    AfeLogLine *line = parser->line;
    const char *end = pass_number(parser, parser->at), *unit = pass(parser, end, " ");
    const char *unit_end = peek(parser, unit) == '%' ? unit + 1 : pass_word(parser, unit);
    AfeTextSpan unit_text = {unit, unit_end - unit};
    gboolean has_unit = afe_text_span_unit(unit_text) != AFE_UNIT_NONE &&
                        !is_assignment(peek(parser, pass(parser, unit_end, " ")));
    end = has_unit || peek(parser, end) & 0x80 ? end : pass_word(parser, end);
    line->marked |= follows_assignment(parser) || is_framed(parser);
    line->worded |= parser->word || has_unit;
    if (parser->word)
        g_string_append_len(g_string_truncate(line->lead, 0), parser->word,
                            parser->at - parser->word);

    /* In "adc[12] = 512", the label is the second number's. */
    gboolean qualifies = is_assignment(peek(parser, pass(parser, end, "]) ")));
    if (qualifies) {
        g_string_insert(line->labels, (gssize)parser->label, AFE_LOG_INDEX "\t");
        parser->label += strlen(AFE_LOG_INDEX "\t");
    } else {
        if (has_unit)
            g_string_append_printf(line->labels, "%s(%.*s)",
                                   line->labels->len > parser->label ? " " : "",
                                   (int)unit_text.length, unit);
        parser->label = g_string_append_c(line->labels, '\t')->len;
        gboolean fraction = memchr(parser->at, '.', end - parser->at) ||
                            (has_unit && afe_text_span_unit(unit_text) != AFE_UNIT_CODES);
        line->has_fraction |= fraction;
        line->has_whole |= !fraction;
    }
    if (line->count++ > 0)
        g_string_append_c(line->numbers, '\t');
    guint place = AFE_LOG_IN_NUMBERS + (guint)line->numbers->len;
    g_string_append_len(line->numbers, parser->at, end - parser->at);
    place_bytes(parser, end, place);
    parser->word = NULL;
    parser->at = has_unit ? unit_end : end;
}

/* Other scripts set no space before a number, but the 1 of "通道1=512" is the label's. */
static const char *pass_label(const Parser *parser)
{
    const char *end = pass_word(parser, parser->at), *digits = parser->at + 1;
    while (digits < end && !(digits[-1] & 0x80 && g_ascii_isdigit(*digits)))
        digits++;
    digits = MIN(digits, end);
    return is_assignment(peek(parser, pass(parser, digits, G_CSET_DIGITS " "))) ? end : digits;
}

static void take_word(Parser *parser)
{
    const char *end = pass_label(parser);
    if (parser->hex && pass(parser, parser->at, G_CSET_DIGITS "abcdefABCDEF") == end &&
        follows_assignment(parser) && !is_assignment(peek(parser, pass(parser, end, " ")))) {
        take_number(parser);
        return;
    }
    GString *labels = parser->line->labels;
    if (labels->len > parser->label)
        g_string_append_c(labels, ' ');
    g_string_append_len(labels, parser->at, end - parser->at);
    parser->word = parser->at;
    parser->at = end;
}

/* Most lines differ from the one before in the digits of their numbers and stamps alone. */
static gboolean take_new_digits(AfeLogLine *line, AfeTextSpan text)
{
    if (text.length != line->text->len)
        return FALSE;
    for (gsize i = 0; i < text.length; i++) {
        char c = text.start[i];
        guint place = g_array_index(line->places, guint, i);
        if (c == line->text->str[i])
            continue;
        if (place == AFE_LOG_FIXED || !g_ascii_isdigit(c) || !g_ascii_isdigit(line->text->str[i]))
            return FALSE;
        line->text->str[i] = c;
        if (place >= AFE_LOG_IN_NUMBERS)
            line->numbers->str[place - AFE_LOG_IN_NUMBERS] = c;
    }
    return TRUE;
}

void afe_log_line_parse(AfeLogLine *line, AfeTextSpan text, gboolean hex)
{
    if (take_new_digits(line, text))
        return;
    *line = (AfeLogLine){g_string_truncate(line->numbers, 0), g_string_truncate(line->labels, 0),
                         g_string_truncate(line->lead, 0), .text = g_string_truncate(line->text, 0),
                         .places = g_array_set_size(line->places, 0)};
    g_string_replace(g_string_append_len(line->text, text.start, (gssize)text.length), WIDE_COLON,
                     ":", 0);
    g_string_replace(line->text, "\xc2\xa0", " ", 0);
    text = (AfeTextSpan){line->text->str, line->text->len};
    g_array_set_size(line->places, (guint)text.length);
    /* "Sample #7" starts no comment. */
    AfeTextSpan bare = afe_row_strip_comment(text);
    if (bare.length + 1 >= text.length || !g_ascii_isdigit(text.start[bare.length + 1]))
        text = bare;
    Parser parser = {line, text.start, text.start, text.start + text.length, .hex = hex};
    pass_bracketed_stamp(&parser);
    while (parser.at < parser.end) {
        const char *at = parser.at;
        const char *stamp =
            g_ascii_isdigit(*at) && at + 4 < parser.end ? pass_stamp(&parser) : NULL;
        if (stamp) {
            line->marked |= peek(&parser, pass(&parser, stamp, " -")) == '>';
            place_bytes(&parser, stamp, AFE_LOG_IN_STAMP);
        } else if (g_ascii_isdigit(*at) ||
                   (strchr("-.", *at) && g_ascii_isdigit(peek(&parser, at + 1)) && *at &&
                    !g_ascii_isalnum(peek(&parser, at - 1)) && peek(&parser, at - 1) != *at)) {
            take_number(&parser);
        } else if (*at == '\x1b') {
            /* A terminal's colour. */
            parser.at = MIN(pass(&parser, at + 1, G_CSET_DIGITS "[;") + 1, parser.end);
        } else if (is_letter(*at)) {
            take_word(&parser);
        } else {
            parser.at++;
        }
    }
    g_string_truncate(line->labels, parser.label);
}
