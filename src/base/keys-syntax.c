#include "base/keys-syntax.h"

#include <string.h>

static const char *const quotes[][2] = {
    {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};

/* The closing quote of one that opens at `text`, or NULL. `pair` gets its place in `quotes`. */
static const char *find_closing(const char *text, gsize *pair)
{
    for (*pair = 0; *pair < G_N_ELEMENTS(quotes); ++*pair) {
        if (g_str_has_prefix(text, quotes[*pair][0]))
            return strstr(text + strlen(quotes[*pair][0]), quotes[*pair][1]);
    }
    return NULL;
}

static gboolean starts_comment(const char *at, char before, AfeCommentStyle style)
{
    gboolean starts_word = g_ascii_isspace(before) || before == ';';
    if (*at != '#')
        return style == AFE_COMMENT_ANY && g_ascii_isspace(before) &&
               (*at == ';' || g_str_has_prefix(at, "//"));
    gboolean ends_word = !at[1] || g_ascii_isspace(at[1]);
    return style == AFE_COMMENT_SPACED ? before == '\t' || (starts_word && ends_word)
                                       : starts_word || (g_ascii_isdigit(before) && ends_word);
}

void afe_syntax_cut_comment(char *text, AfeCommentStyle style)
{
    guint unmatched = 0;
    for (char *at = text; *at; at++) {
        gboolean starts_word = at == text || g_ascii_isspace(at[-1]) || at[-1] == ';';
        gsize pair = 0;
        /* Searching for each unmatched quote would take quadratic time. */
        const char *closing = starts_word && unmatched < 8 ? find_closing(at, &pair) : NULL;
        unmatched += starts_word && !closing && pair < G_N_ELEMENTS(quotes);
        if (closing) {
            at += closing - at;
        } else if (starts_comment(at, (char)(at == text ? ' ' : at[-1]), style)) {
            *at = '\0';
            break;
        }
    }
    g_strchomp(text);
}

void afe_syntax_unquote(char *text)
{
    gsize pair = 0;
    const char *closing = find_closing(text, &pair);
    if (!closing || !g_str_equal(closing, quotes[pair][1]))
        return;
    const char *start = text + strlen(quotes[pair][0]);
    memmove(text, start, closing - start);
    text[closing - start] = '\0';
}

gboolean afe_syntax_unescape(char *text)
{
    static const char letters[] = "sntr\\", meanings[] = " \n\t\r\\";
    char *to = text;
    for (const char *at = text; *at; at++) {
        const char *letter = *at == '\\' && at[1] ? strchr(letters, at[1]) : NULL;
        if (*at == '\\' && !letter)
            return FALSE;
        *to++ = letter ? meanings[letter - letters] : *at;
        at += letter != NULL;
    }
    *to = '\0';
    return TRUE;
}

char *afe_syntax_section(const char *line)
{
    const char *end = strchr(line, ']');
    if (*line != '[' || !end || !strchr("#;", end[1 + strspn(end + 1, " \t")]))
        return NULL;
    g_autofree char *inside = g_strstrip(g_strndup(line + 1, end - line - 1));
    gsize length = strcspn(inside, " \t");
    g_autofree char *kind = g_ascii_strdown(inside, (gssize)length);
    char *name = g_strchug(inside + length);
    return *kind ? g_strjoin(" ", kind, *name ? name : NULL, NULL) : NULL;
}

char *afe_syntax_plain_spaces(const char *text)
{
    static const char *const spaces[] = {"\u00a0", "\u2007", "\u202f", "\u3000"};
    char *plain = g_strdup(text);
    for (gsize i = 0; i < G_N_ELEMENTS(spaces); i++) {
        g_auto(GStrv) pieces = g_strsplit(plain, spaces[i], -1);
        g_free(plain);
        plain = g_strjoinv(" ", pieces);
    }
    return plain;
}
