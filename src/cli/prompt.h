/* Instructions to the operator, on the terminal. */
#pragma once

#include "hw/instruments/generator.h"

/* An AfePromptFunc, whose `user_data` is the command's GCancellable. Writes to standard error and
 * waits for a line on standard input. Ctrl+C, “q” and the end of the input give up. */
gboolean afe_cli_prompt(const char *instruction, gpointer cancellable, GError **error);
