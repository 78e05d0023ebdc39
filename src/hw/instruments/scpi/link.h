/* Lines of text to and from an instrument's raw TCP socket.
 *
 * It connects when it has to. Any failure closes the connection, since a late reply would be taken
 * for the next query's. */
#pragma once

#include <gio/gio.h>

typedef struct AfeGeneratorLink AfeGeneratorLink;

/* `address` is "HOST[:PORT]". */
AfeGeneratorLink *afe_generator_link_new(const char *address, GError **error);
void afe_generator_link_free(AfeGeneratorLink *link);

/* With its port, for messages. */
const char *afe_generator_link_address(const AfeGeneratorLink *link);

/* How long a reply may take. */
void afe_generator_link_set_timeout(AfeGeneratorLink *link, guint timeout_ms);

void afe_generator_link_disconnect(AfeGeneratorLink *link);

gboolean afe_generator_link_send(AfeGeneratorLink *link, const char *command,
                                 GCancellable *cancellable, GError **error);

/* The reply, trimmed, with "?" for each byte that is not printable ASCII. */
char *afe_generator_link_query(AfeGeneratorLink *link, const char *query, GCancellable *cancellable,
                               GError **error);
