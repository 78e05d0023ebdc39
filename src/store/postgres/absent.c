/* Stands in for the files of this folder that need libpq, in a build without it. */
#include "base/error.h"
#include "base/i18n.h"
#include "store/postgres/push.h"

char *afe_push_check_url(G_GNUC_UNUSED const char *url, GError **error)
{
    g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                        _("This afebench was built without PostgreSQL. Install libpq-dev, and "
                          "build it again with -Dpostgres=enabled."));
    return NULL;
}

gboolean afe_store_push(G_GNUC_UNUSED AfeStore *store, const char *url,
                        G_GNUC_UNUSED AfePushCounts *counts,
                        G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    g_autofree char *shown = afe_push_check_url(url, error);
    return shown != NULL;
}
