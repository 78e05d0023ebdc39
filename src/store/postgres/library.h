/* libpq, loaded when it is first asked for. Linked in, it would load TLS, Kerberos and LDAP into
 * every command. */
#pragma once

#include <glib.h>
#include <libpq-fe.h>

/* clang-format off */
#define AFE_PQ_CALLS(X) \
    X(conninfoParse) X(conninfoFree) X(freemem) \
    X(connectStartParams) X(connectPoll) X(status) X(socket) X(finish) X(errorMessage) \
    X(setnonblocking) X(setNoticeProcessor) \
    X(sendQuery) X(sendQueryParams) X(flush) X(consumeInput) X(isBusy) X(getResult) \
    X(resultStatus) X(resultErrorField) X(ntuples) X(getvalue) X(cmdTuples) X(clear)
/* clang-format on */

typedef struct {
#define AFE_PQ_MEMBER(name) __typeof__(PQ##name) *(name);
    AFE_PQ_CALLS(AFE_PQ_MEMBER)
} AfeLibpq;

const AfeLibpq *afe_libpq_load(GError **error);
