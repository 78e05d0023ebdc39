#include "io/capture/text/cells.h"

#include <string.h>

#define MAX_NUMBER_LENGTH 64
#define MAX_EXACT 9007199254740992.0

static gboolean is_one_of(char c, const char *set)
{
    return c != '\0' && strchr(set, c) != NULL;
}

static gboolean starts_with(AfeTextSpan span, const char *prefix)
{
    gsize length = strlen(prefix);
    return span.length >= length && g_ascii_strncasecmp(span.start, prefix, length) == 0;
}

static AfeTextSpan skip(AfeTextSpan span, gsize count)
{
    return (AfeTextSpan){span.start + count, span.length - count};
}

gboolean afe_text_span_equal(AfeTextSpan span, const char *text)
{
    return span.length == strlen(text) && starts_with(span, text);
}

/* The length of a blank that is not ASCII at the start: a no-break or thin space, a zero-width
 * space, or a stray byte-order mark. */
static gsize odd_blank(AfeTextSpan span)
{
    static const char *const blanks[] = {"\xc2\xa0",     "\xe2\x80\xaf", "\xe2\x80\x89",
                                         "\xe2\x80\x8b", "\xef\xbb\xbf", "\xa0"};
    for (gsize i = 0; span.length > 0 && *span.start & 0x80 && i < G_N_ELEMENTS(blanks); i++) {
        if (starts_with(span, blanks[i]))
            return strlen(blanks[i]);
    }
    return 0;
}

static AfeTextSpan trim(AfeTextSpan span)
{
    while (span.length > 0 && !g_ascii_isdigit(*span.start)) {
        gsize blank = is_one_of(*span.start, " \t\f\"'=[{") ? 1 : odd_blank(span);
        if (blank == 0)
            break;
        span = skip(span, blank);
    }
    /* A name such as "D[3]" keeps its closing bracket. */
    gboolean is_name = span.length > 0 && memchr(span.start, '[', span.length);
    while (span.length > 0 && !g_ascii_isdigit(span.start[span.length - 1])) {
        char last = span.start[span.length - 1];
        gsize blank = is_one_of(last, " \t\f\x1a\"'}") || (last == ']' && !is_name);
        for (gsize size = 3; blank == 0 && size >= 2; size--)
            blank =
                span.length >= size && odd_blank(skip(span, span.length - size)) == size ? size : 0;
        if (blank == 0)
            break;
        span.length -= blank;
    }
    return span;
}

static const char *find_cell_end(const char *at, const char *end, char separator)
{
    if (at < end && *at == '"') {
        for (at++; at < end && (*at != '"' || (at + 1 < end && at[1] == '"')); at++)
            at += *at == '"';
    }
    char other = separator == ' ' ? '\t' : separator;
    while (at < end && *at != separator && *at != other)
        at++;
    return at;
}

gboolean afe_cells_next(AfeTextSpan *rest, char separator, AfeTextSpan *cell)
{
    while (rest->start) {
        const char *at = rest->start, *end = at + rest->length;
        while (at < end && *at == ' ')
            at++;
        const char *stop = find_cell_end(at, end, separator);
        *cell = (AfeTextSpan){at, stop - at};
        if (cell->length > 0 && (!g_ascii_isdigit(*at) || !g_ascii_isdigit(stop[-1])))
            *cell = trim(*cell);
        *rest = stop < end ? (AfeTextSpan){stop + 1, end - stop - 1} : (AfeTextSpan){0};
        if (cell->length > 0 || separator != ' ')
            return TRUE;
    }
    return FALSE;
}

guint afe_row_count_cells(AfeTextSpan row, char separator)
{
    guint n = 0;
    for (AfeTextSpan cell; afe_cells_next(&row, separator, &cell);)
        n++;
    return n;
}

static gboolean parse_digits(AfeTextSpan text, int base, double *value)
{
    guint64 number = 0;
    for (gsize i = 0; i < text.length; i++) {
        int digit = text.start[i] - '0';
        if (digit > 9)
            digit = g_ascii_xdigit_value(text.start[i]);
        if (digit < 0 || digit >= base || number >> 52)
            return FALSE;
        number = number * base + digit;
    }
    *value = (double)number;
    return text.length > 0;
}

/* As a simulator lists them: 12'h1F0, 12'd496, 4'b1010. */
static gboolean parse_verilog(AfeTextSpan text, double *value)
{
    text = skip(text, afe_text_span_leading_digits(text));
    int base = starts_with(text, "'h") ? 16 : starts_with(text, "'d") ? 10 : 2;
    return (base != 2 || starts_with(text, "'b")) && parse_digits(skip(text, 2), base, value);
}

/* With a prefix or suffix that names the base: 0x1F, $1F, 1Fh, 0b101. */
static gboolean parse_marked(AfeTextSpan text, const AfeDialect *dialect, double *value)
{
    if (starts_with(text, "0x"))
        return parse_digits(skip(text, 2), 16, value);
    if (!dialect->hex)
        return starts_with(text, "0b") && text.length > 5 && parse_digits(skip(text, 2), 2, value);
    if (starts_with(text, "$"))
        return parse_digits(skip(text, 1), 16, value);
    return text.length > 1 && g_ascii_tolower(text.start[text.length - 1]) == 'h' &&
           g_ascii_isdigit(*text.start) &&
           parse_digits((AfeTextSpan){text.start, text.length - 1}, 16, value);
}

static gsize thousands_mark(AfeTextSpan text, const AfeDialect *dialect)
{
    char other = dialect->decimal == AFE_DECIMAL_POINT   ? ','
                 : dialect->decimal == AFE_DECIMAL_COMMA ? '.'
                                                         : '\'';
    if (text.length > 0 && (*text.start == other || is_one_of(*text.start, "' ")))
        return 1;
    return odd_blank(text);
}

/* Copies the digits before the decimal mark, less the marks between thousands. */
static gsize take_whole_part(AfeTextSpan *text, const AfeDialect *dialect, char *out)
{
    gsize n = afe_text_span_leading_digits(*text);
    memcpy(out, text->start, n);
    *text = skip(*text, n);
    if (n == 0 || n > 3 || out[0] == '0')
        return n;
    for (gsize mark; (mark = thousands_mark(*text, dialect)) &&
                     afe_text_span_leading_digits(skip(*text, mark)) == 3;
         n += 3) {
        memcpy(out + n, text->start + mark, 3);
        *text = skip(*text, mark + 3);
    }
    return n;
}

static gboolean parse_decimal(AfeTextSpan text, const AfeDialect *dialect, AfeTextCell *cell)
{
    char plain[MAX_NUMBER_LENGTH + 2];
    if (text.length > MAX_NUMBER_LENGTH)
        return FALSE;
    gsize whole = take_whole_part(&text, dialect, plain), length = whole, decimals = 0;
    const char *marks = dialect->decimal == AFE_DECIMAL_POINT   ? "."
                        : dialect->decimal == AFE_DECIMAL_COMMA ? ","
                                                                : ".,";
    if (text.length > 0 && is_one_of(*text.start, marks)) {
        cell->decimal_mark = *text.start;
        decimals = afe_text_span_leading_digits(skip(text, 1));
        plain[length++] = '.';
        memcpy(plain + length, text.start + 1, decimals);
        length += decimals;
        text = skip(text, 1 + decimals);
    }
    /* "512," is a cell that was split at the wrong separator. */
    if (whole + decimals == 0 || (cell->decimal_mark == ',' && (decimals == 0 || whole == 0)))
        return FALSE;
    cell->looks_grouped = dialect->decimal == AFE_DECIMAL_AUTO && decimals == 3 && whole >= 1 &&
                          whole <= 2 && plain[0] != '0' && text.length == 0;

    double exponent = 0;
    if (text.length > 0) {
        gboolean has_sign = text.length > 1 && is_one_of(text.start[1], "+-");
        if (g_ascii_tolower(*text.start) != 'e' ||
            !parse_digits(skip(text, 1 + has_sign), 10, &exponent) ||
            !(has_sign || cell->decimal_mark || dialect->bare_exponents))
            return FALSE;
        cell->rounded = text.start[1] != '-' && exponent > (double)decimals;
        memcpy(plain + length, text.start, text.length);
        length += text.length;
    }
    plain[length] = '\0';
    cell->value = g_ascii_strtod(plain, NULL);
    return TRUE;
}

static gboolean is_missing(AfeTextSpan text)
{
    static const char *const words[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none", "?"};
    static const char *const errors[] = {"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++) {
        if (afe_text_span_equal(text, words[i]))
            return TRUE;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(errors); i++) {
        if (starts_with(text, errors[i]))
            return TRUE;
    }
    return FALSE;
}

AfeTextUnit afe_text_span_unit(AfeTextSpan text)
{
    static const char *const units[] = {
        [AFE_UNIT_CODES] = " lsb lsbs dn adu count counts cnt cnts cts code codes ",
        [AFE_UNIT_VOLTS] = " v mv uv µv μv volt volts ",
        [AFE_UNIT_OTHER] = " s ms us µs μs ns sec hz khz mhz °c db % ",
    };
    char word[10] = " ";
    if (text.length == 0 || text.length + 3 > sizeof word)
        return AFE_UNIT_NONE;
    for (gsize i = 0; i < text.length; i++)
        word[i + 1] =
            (char)(text.start[i] > 0 && text.start[i] <= ' ' ? '?'
                                                             : g_ascii_tolower(text.start[i]));
    word[text.length + 1] = ' ';
    for (AfeTextUnit unit = AFE_UNIT_CODES; unit <= AFE_UNIT_OTHER; unit++) {
        if (memmem(units[unit], strlen(units[unit]), word, text.length + 2))
            return unit;
    }
    return AFE_UNIT_NONE;
}

static AfeTextUnit take_unit(AfeTextSpan *text)
{
    gsize end = text->length;
    while (end > 0 && !g_ascii_isdigit(text->start[end - 1]))
        end--;
    AfeTextUnit unit = end > 0 ? afe_text_span_unit(trim(skip(*text, end))) : AFE_UNIT_NONE;
    if (unit != AFE_UNIT_NONE)
        text->length = end;
    return unit;
}

AfeTextCell afe_cell_parse(AfeTextSpan text, const AfeDialect *dialect)
{
    AfeTextCell cell = {.kind = AFE_CELL_INTEGER};
    int base = dialect->base ? dialect->base : dialect->hex ? 16 : 10;
    if (text.length == 0)
        return (AfeTextCell){.kind = AFE_CELL_EMPTY};
    if (parse_digits(text, base, &cell.value))
        return cell;
    if (dialect->base)
        return (AfeTextCell){.kind = AFE_CELL_MISSING};
    AfeTextUnit unit = dialect->units ? take_unit(&text) : AFE_UNIT_NONE;
    cell.has_unit = unit != AFE_UNIT_NONE;
    cell.volts = unit == AFE_UNIT_VOLTS;

    gsize minus = *text.start == '-' ? 1 : starts_with(text, "\xe2\x88\x92") ? 3 : 0;
    AfeTextSpan digits = skip(text, *text.start == '+' ? 1 : minus);
    if (!parse_digits(digits, base, &cell.value) && !parse_marked(digits, dialect, &cell.value) &&
        !parse_decimal(digits, dialect, &cell) && !parse_verilog(digits, &cell.value)) {
        double ignored;
        gboolean stamp = digits.length > 0 && g_ascii_isdigit(*digits.start);
        return (AfeTextCell){
            .kind = is_missing(digits) ? AFE_CELL_MISSING
                    : stamp            ? AFE_CELL_STAMP
                                       : AFE_CELL_WORD,
            .looks_hex = parse_digits(text, 16, &ignored) ||
                         parse_marked(text, &(AfeDialect){.hex = TRUE}, &ignored),
        };
    }

    /* Arithmetic in floating point leaves codes like 511.99999999999994. */
    double nearest = round(cell.value);
    if (!isfinite(cell.value))
        cell.kind = AFE_CELL_MISSING;
    else if (cell.value < MAX_EXACT && fabs(cell.value - nearest) <= 1e-12 * nearest &&
             !(dialect->hex && cell.decimal_mark))
        cell.value = nearest;
    else
        cell.kind = AFE_CELL_FRACTION;
    if (minus)
        cell.value = -cell.value;
    return cell;
}

AfeTextSpan afe_row_comment(AfeTextSpan row, gboolean semicolon_comments)
{
    while (row.length > 0 && is_one_of(*row.start, " \t\""))
        row = skip(row, 1);
    if (row.length == 0 || (*row.start == '#' && is_missing(row)))
        return (AfeTextSpan){0};
    if (*row.start == '#' || *row.start == '%' || (semicolon_comments && *row.start == ';'))
        return skip(row, 1);
    return starts_with(row, "//") ? skip(row, 2) : (AfeTextSpan){0};
}

AfeTextSpan afe_row_strip_comment(AfeTextSpan row)
{
    gboolean quoted = FALSE;
    for (gsize i = 0; i < row.length; i++) {
        char c = row.start[i];
        quoted ^= c == '"';
        if ((c == '#' || c == '/') && !quoted && i > 0 && g_ascii_isspace(row.start[i - 1]) &&
            afe_row_comment(skip(row, i), FALSE).start)
            return (AfeTextSpan){row.start, i};
    }
    return row;
}

gboolean afe_row_is_rule(AfeTextSpan row)
{
    gsize n = 0;
    while (n < row.length && is_one_of(row.start[n], "-=*_`+| \t"))
        n++;
    return n == row.length && n >= 3 && row.start[0] == row.start[2];
}

gboolean afe_row_is_blank(AfeTextSpan row)
{
    if (afe_row_is_rule(row))
        return TRUE;
    while (row.length > 0 && !g_ascii_isdigit(*row.start)) {
        gsize blank = is_one_of(*row.start, " \t\f\x1a,;\"[]{}") ? 1 : odd_blank(row);
        if (blank == 0)
            break;
        row = skip(row, blank);
    }
    return row.length == 0;
}
