/* The self-test as a job of the workspace, and its checks as a list. */
#pragma once

#include "bench/worker/connection.h"
#include "ui/app/workspace.h"

#include <gtk/gtk.h>

/* Gets the checks (AfeCheck) or the error. Not called once `owner` has gone. */
typedef void (*AfeSelftestDone)(gpointer owner, const GPtrArray *checks, const GError *error);

/* Tests the workspace's device if it is open and `use_open` is set, and else `connection`. */
void afe_selftest_start(AfeWorkspace *workspace, const AfeConnection *connection, gboolean use_open,
                        AfeSelftestDone done, gpointer owner);

const char *afe_selftest_heading(const GPtrArray *checks);
/* A row for each check, the worst first. `checks` may be NULL. */
void afe_selftest_fill(GtkBox *box, const GPtrArray *checks);
