#include "store/postgres/connection.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/postgres/push.h"

#include <errno.h>

#define CONNECT_PATIENCE_S 10
#define ANSWER_PATIENCE_S 30

static gboolean fail_with(AfeServer *server, const char *cause)
{
    g_autofree char *valid = g_utf8_make_valid(cause, -1);
    g_autoptr(GRegex) space = g_regex_new("\\s+", 0, 0, NULL);
    g_autofree char *line = g_regex_replace_literal(space, valid, -1, 0, " ", 0, NULL);
    if (!server->fault)
        g_set_error(&server->fault, AFE_ERROR, AFE_ERROR_STORAGE, _("Cannot push: %s"),
                    g_strstrip(line));
    return FALSE;
}

static gboolean check(AfeServer *server, gboolean done)
{
    return done || fail_with(server, server->pq->errorMessage(server->handle));
}

static gboolean wait_for(AfeServer *server, GIOCondition events, int patience_s)
{
    GPollFD fds[2] = {{server->pq->socket(server->handle), (gushort)events, 0}};
    gboolean cancellable = g_cancellable_make_pollfd(server->cancellable, &fds[1]);
    int ready;
    do
        ready = g_poll(fds, cancellable ? 2 : 1, patience_s * 1000);
    while (ready < 0 && errno == EINTR);
    if (cancellable)
        g_cancellable_release_fd(server->cancellable);
    if (g_cancellable_set_error_if_cancelled(server->cancellable, &server->fault))
        return FALSE;
    if (ready > 0)
        return TRUE;
    g_autofree char *cause = g_strdup_printf(_("The server gave no answer in %d s."), patience_s);
    return fail_with(server, cause);
}

/* libpq heeds connect_timeout only in the calls that cannot be cancelled. */
static int read_connect_timeout(const AfeLibpq *pq, const char *url)
{
    gint64 seconds = 0;
    PQconninfoOption *options = pq->conninfoParse(url, NULL);
    for (const PQconninfoOption *each = options; each && each->keyword; each++)
        if (each->val && g_str_equal(each->keyword, "connect_timeout"))
            seconds = g_ascii_strtoll(each->val, NULL, 10);
    pq->conninfoFree(options);
    return seconds > 0 ? (int)MIN(seconds, 3600) : CONNECT_PATIENCE_S;
}

static void ignore_notice(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const char *message)
{
}

void afe_server_connect(AfeServer *server, const char *url, GCancellable *cancellable)
{
    *server = (AfeServer){.cancellable = cancellable};
    g_autofree char *checked = afe_push_check_url(url, &server->fault);
    const AfeLibpq *pq = server->pq = checked ? afe_libpq_load(&server->fault) : NULL;
    if (!pq)
        return;
    const char *const keys[] = {"dbname", "client_encoding", "fallback_application_name", NULL};
    const char *const values[] = {url, "UTF8", "afebench", NULL};
    server->handle = pq->connectStartParams(keys, values, TRUE);
    if (!check(server, pq->status(server->handle) != CONNECTION_BAD))
        return;
    pq->setNoticeProcessor(server->handle, ignore_notice, NULL);

    int patience_s = read_connect_timeout(pq, url);
    for (PostgresPollingStatusType next = PGRES_POLLING_WRITING; next != PGRES_POLLING_OK;
         next = pq->connectPoll(server->handle))
        if (!check(server, next != PGRES_POLLING_FAILED) ||
            !wait_for(server, next == PGRES_POLLING_READING ? G_IO_IN : G_IO_OUT, patience_s))
            return;
    check(server, pq->setnonblocking(server->handle, TRUE) == 0);
}

void afe_server_clear(AfeServer *server)
{
    if (server->pq) {
        server->pq->clear(server->result);
        server->pq->finish(server->handle);
    }
    g_clear_error(&server->fault);
}

/* Sends what is queued, and waits until the next result is there. */
static gboolean exchange(AfeServer *server)
{
    const AfeLibpq *pq = server->pq;
    for (;;) {
        int queued = pq->flush(server->handle);
        if (!check(server, queued >= 0))
            return FALSE;
        if (!queued && !pq->isBusy(server->handle))
            return TRUE;
        if (!wait_for(server, queued ? G_IO_IN | G_IO_OUT : G_IO_IN, ANSWER_PATIENCE_S) ||
            !check(server, pq->consumeInput(server->handle)))
            return FALSE;
    }
}

guint afe_server_run(AfeServer *server, const char *sql, const char *parameter)
{
    const AfeLibpq *pq = server->pq;
    if (server->fault ||
        !check(server, parameter ? pq->sendQueryParams(server->handle, sql, 1, NULL, &parameter,
                                                       NULL, NULL, 0)
                                 : pq->sendQuery(server->handle, sql)))
        return 0;
    /* The commit comes after the statement's own result, and can still fail. */
    for (PGresult *result; exchange(server) && (result = pq->getResult(server->handle));) {
        pq->clear(server->result);
        server->result = result;
        ExecStatusType status = pq->resultStatus(result);
        if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK)
            continue;
        const char *cause = pq->resultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
        fail_with(server, cause ? cause : pq->errorMessage(server->handle));
        break;
    }
    return server->fault ? 0 : (guint)g_ascii_strtoull(pq->cmdTuples(server->result), NULL, 10);
}

gint64 afe_server_number(const AfeServer *server, guint row)
{
    return g_ascii_strtoll(server->pq->getvalue(server->result, (int)row, 0), NULL, 10);
}
