/* afebench-cli runs push */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "store/postgres/push.h"

gboolean afe_runs_push(AfeRuns *runs, GError **error)
{
    if (!afe_runs_start(runs, 0, NULL, 1, G_MAXUINT, error))
        return FALSE;
    /* The keywords of a connection string need no quotes around them. */
    g_autofree char *url = g_strjoinv(" ", runs->cli->args);
    AfePushCounts counts;
    if (!afe_store_push(runs->store, url, &counts, runs->cli->cancellable, error))
        return FALSE;
    if (!runs->cli->json) {
        g_print(_("%u added, %u already on the server\n"), counts.added, counts.known);
        return TRUE;
    }
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_int(json_builder_begin_object(builder), "added", counts.added);
    afe_json_add_int(builder, "known", counts.known);
    afe_json_add_int(builder, "waivers", counts.waivers);
    afe_cli_print_json(json_builder_end_object(builder));
    return TRUE;
}
