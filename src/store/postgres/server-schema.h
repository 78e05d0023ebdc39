/* Private to the push: the server's tables and views. */
#pragma once

#include "store/postgres/connection.h"

/* Creates them in an empty database. A schema of another version is a fault. */
void afe_server_prepare(AfeServer *server);
