/* Lines of text to and from an instrument, over any transport. Faults are AFE_ERROR_GENERATOR.
 *
 * It connects when it has to. Any failure closes the connection, since a late reply would be taken
 * for the next query's. */
#pragma once

#include "hw/instruments/scpi/resource.h"

#include <gio/gio.h>

typedef struct AfeScpiLink AfeScpiLink;

AfeScpiLink *afe_scpi_link_new(const char *resource, GError **error);
void afe_scpi_link_free(AfeScpiLink *link);

const AfeResource *afe_scpi_link_resource(const AfeScpiLink *link);

/* For messages: the resource, and in brackets what afe_scpi_link_describe() last said it is. */
const char *afe_scpi_link_name(const AfeScpiLink *link);
void afe_scpi_link_describe(AfeScpiLink *link, const char *description);

/* How long a reply may take. */
void afe_scpi_link_set_timeout(AfeScpiLink *link, guint timeout_ms);

void afe_scpi_link_disconnect(AfeScpiLink *link);

gboolean afe_scpi_link_send(AfeScpiLink *link, const char *command, GCancellable *cancellable,
                            GError **error);

/* The reply to `query`, which was just sent: trimmed, with "?" for what is not printable ASCII. */
char *afe_scpi_link_receive(AfeScpiLink *link, const char *query, GCancellable *cancellable,
                            GError **error);
