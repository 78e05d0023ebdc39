/* Keeps passwords out of all that is shown or saved. */
#include "base/error.h"
#include "base/i18n.h"
#include "store/postgres/library.h"
#include "store/postgres/push.h"

#include <string.h>

static gboolean is_secret(const PQconninfoOption *option)
{
    return strchr(option->dispchar, '*') || g_str_has_suffix(option->keyword, "_key");
}

/* A password with a bare "@" or "/" in a URI, one after a semicolon, or one with no host after it,
 * ends up in values that libpq and the server repeat in their messages. */
static gboolean may_hold_a_password(const PQconninfoOption *option, gboolean is_uri)
{
    if (!option->val || is_secret(option) || g_str_equal(option->keyword, "options"))
        return FALSE;
    if (g_str_equal(option->keyword, "port"))
        return option->val[strspn(option->val, "0123456789, ")] != '\0';
    if (strchr(option->val, '=') || strstr(option->val, "://"))
        return TRUE;
    return is_uri && strchr(option->val, '@') && !g_str_equal(option->keyword, "user");
}

static void add_keyword(GString *text, const PQconninfoOption *option)
{
    g_autoptr(GString) value = g_string_new(option->val);
    g_string_replace(value, "\\", "\\\\", 0);
    g_string_replace(value, "'", "\\'", 0);
    const char *quote = !*value->str || strpbrk(value->str, " \t\r\n'") ? "'" : "";
    g_string_append_printf(text, "%s%s=%s%s%s", text->len ? " " : "", option->keyword, quote,
                           value->str, quote);
}

char *afe_push_check_url(const char *url, GError **error)
{
    const AfeLibpq *pq = afe_libpq_load(error);
    if (!pq)
        return NULL;
    /* Its message is not asked for, because that quotes the text. */
    PQconninfoOption *options = pq->conninfoParse(url, NULL);
    gboolean is_uri = g_str_has_prefix(url, "postgres");
    gboolean valid = options && *url, secret = FALSE;
    g_autoptr(GString) keywords = g_string_new(NULL);
    for (const PQconninfoOption *each = options; each && each->keyword; each++) {
        valid &= !may_hold_a_password(each, is_uri);
        if (each->val && is_secret(each))
            secret = TRUE;
        else if (each->val)
            add_keyword(keywords, each);
    }
    pq->conninfoFree(options);
    if (valid)
        return g_utf8_make_valid(secret ? keywords->str : url, -1);
    g_set_error_literal(
        error, AFE_ERROR, AFE_ERROR_INPUT,
        _("That is not a PostgreSQL address. Write postgresql://USER@HOST/DATABASE or "
          "“host=HOST dbname=DATABASE user=USER”, and keep the password in ~/.pgpass."));
    return NULL;
}
