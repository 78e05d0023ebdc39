/* The wiring of a chip to an adapter as a diagram, with the self-test that marks suspect wires. */
#pragma once

#include "bench/worker/connection.h"
#include "ui/app/workspace.h"

#include <gtk/gtk.h>

/* Shows the wiring of `connection`, or for the virtual board, that of an adapter that suits its
 * chip. The workspace keeps its own connection until the user connects. */
void afe_wiring_dialog_show(GtkWindow *parent, AfeWorkspace *workspace,
                            const AfeConnection *connection);
/* Shows the workspace's own connection, and tests it at once. */
void afe_wiring_dialog_test(GtkWindow *parent, AfeWorkspace *workspace);
