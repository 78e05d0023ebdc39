#include "store/filter.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/sql.h"

#include <string.h>

#define EVERY_RUN "1"

gboolean afe_filter_parse_time(const char *text, gboolean until, gint64 *unix_us, GError **error)
{
    gboolean date_only = strpbrk(text, "Tt ") == NULL;
    g_autoptr(GRegex) minutes = g_regex_new("^([^Tt ]+[Tt ]\\d\\d:\\d\\d)(?!:)", 0, 0, NULL);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *full = date_only ? g_strconcat(valid, "T00:00:00", NULL)
                                      : g_regex_replace(minutes, valid, -1, 0, "\\1:00", 0, NULL);
    /* As afe_format_time() prints it. */
    if (g_str_has_suffix(full, " UTC"))
        *strrchr(full, ' ') = '\0';

    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(full, utc);
    if (!time)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a date. Write it as 2026-03-14 or 2026-03-14T09:30."),
                        valid);
    *unix_us = g_date_time_to_unix(time) * G_USEC_PER_SEC + g_date_time_get_microsecond(time);
    if (date_only && until)
        *unix_us += G_TIME_SPAN_DAY;
    /* 0 stands for no bound. */
    if (*unix_us == 0)
        *unix_us = 1;
    return TRUE;
}

gboolean afe_filter_parse_verdicts(const char *text, guint *verdicts, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(*text ? text : " ", -1);
    g_auto(GStrv) names = g_strsplit(lower, ",", -1);
    *verdicts = 0;
    for (GStrv name = names; *name; name++) {
        AfeVerdict verdict;
        if (!afe_verdict_parse(g_strstrip(*name), &verdict))
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("“%s” is not a verdict. Choose from none, pass, inconclusive, fail, "
                              "aborted and error."),
                            *name);
        *verdicts |= AFE_VERDICT_BIT(verdict);
    }
    return TRUE;
}

/* %Q is SQLite's own quoting. */
static void match_text(sqlite3_str *sql, const char *column, const char *text)
{
    if (text)
        sqlite3_str_appendf(sql, " AND %s IS %Q", column, *text ? text : NULL);
}

static void match_search(sqlite3_str *sql, const char *search)
{
    g_autoptr(GString) piece = g_string_new(search);
    g_string_replace(piece, "\\", "\\\\", 0);
    g_string_replace(piece, "%", "\\%", 0);
    g_string_replace(piece, "_", "\\_", 0);

    static const char *const columns[] = {"serial", "lot", "operator", "note"};
    sqlite3_str_appendall(sql, " AND (0");
    for (gsize i = 0; i < G_N_ELEMENTS(columns); i++)
        sqlite3_str_appendf(sql, " OR %s LIKE '%%%q%%' ESCAPE '\\'", columns[i], piece->str);
    sqlite3_str_appendall(sql, ")");
}

static void match_verdicts(sqlite3_str *sql, guint verdicts)
{
    sqlite3_str_appendall(sql, " AND (0");
    for (AfeVerdict verdict = AFE_VERDICT_NONE; verdict <= AFE_VERDICT_ERROR; verdict++)
        if (verdicts & AFE_VERDICT_BIT(verdict))
            sqlite3_str_appendf(sql, " OR verdict = %Q", afe_verdict_name(verdict));
    sqlite3_str_appendall(sql, ")");
}

char *afe_sql_where(const AfeFilter *filter)
{
    if (!filter)
        return g_strdup(EVERY_RUN);

    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, EVERY_RUN);
    match_text(sql, "chip", filter->chip);
    match_text(sql, "lot", filter->lot);
    match_text(sql, "serial", filter->serial);
    match_text(sql, "station", filter->station);
    match_text(sql, "operator", filter->operator_name);
    match_text(sql, "plan", filter->plan);
    if (filter->search && *filter->search)
        match_search(sql, filter->search);
    if (filter->verdicts)
        match_verdicts(sql, filter->verdicts);
    if (filter->source != AFE_RUN_SOURCE_ANY)
        sqlite3_str_appendf(sql, " AND simulated = %d", filter->source == AFE_RUN_SOURCE_SIMULATED);
    if (filter->since_us)
        sqlite3_str_appendf(sql, " AND started_us >= %lld", (long long)filter->since_us);
    if (filter->until_us)
        sqlite3_str_appendf(sql, " AND started_us < %lld", (long long)filter->until_us);

    char *where = g_strdup(sqlite3_str_value(sql));
    sqlite3_free(sqlite3_str_finish(sql));
    return where;
}

gboolean afe_filter_is_empty(const AfeFilter *filter)
{
    g_autofree char *where = afe_sql_where(filter);
    return g_str_equal(where, EVERY_RUN);
}
