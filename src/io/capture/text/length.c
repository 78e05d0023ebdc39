#include "io/capture/text/length.h"

/* As "Record Length,2500,Points", "# n_samples = 1000" or "1000 samples". */
#define STATEMENT                                                                                  \
    "^[^\\w\\n]*(?|(?:(?:(?:number|num|no|nr|n|total)[ ._]*(?:of[ _])?)?(?:data[ "                 \
    "_]?)?(?:samples|points)|"                                                                     \
    "(?:record|memory|data|sample)[ _]?(?:length|count|depth))[\" ]*[:=,;\\t][\" "                 \
    "\\t]*(\\d{1,15})|"                                                                            \
    "(\\d{1,15})(?= +(?:samples|points)))[\", ;\\t]*(?:samples|points)?[\"., ;\\t]*$"

static guint64 find_stated(const char *titles)
{
    g_autoptr(GRegex) regex =
        g_regex_new(STATEMENT, G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(regex, titles, 0, &match))
        return 0;
    g_autofree char *number = g_match_info_fetch(match, 1);
    return g_ascii_strtoull(number, NULL, 10);
}

gboolean afe_text_check_length(const AfeTextTable *table, guint64 rows, guint64 samples,
                               GError **error)
{
    AfeFileSource *source = table->source;
    unsigned long long stated = source->described ? source->samples : find_stated(table->comments);
    if (stated == samples || samples == 0)
        return TRUE;
    /* Another program's number may be of one channel or line, of all columns, or of averages. */
    if (!source->described && (stated <= samples / 4 || samples % stated == 0 || stated == rows ||
                               (table->n_columns > 2 && stated == rows * table->n_columns)))
        return TRUE;
    if (source->options->skip_invalid) {
        if (!source->described)
            afe_file_info_warn(source->info,
                               _("The header states %llu samples, but %llu were read."), stated,
                               (unsigned long long)samples);
        return TRUE;
    }
    afe_file_info_set_error(source->info, "skip-invalid", error,
                            _("The header states %llu samples, but the file holds %llu. If rows "
                              "were lost or added, --skip-invalid reads it as it is."),
                            stated, (unsigned long long)samples);
    return afe_error_offer(error, "skip-invalid", "true", NULL);
}
