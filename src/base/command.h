/* A user's command line, run with no shell: quotes and backslashes group its words, and nothing
 * else is special. Errors are AFE_ERROR_INPUT. */
#pragma once

#include <glib.h>

#define AFE_COMMAND_TIMEOUT_S 10.0
#define AFE_COMMAND_MIN_TIMEOUT_S 0.1
#define AFE_COMMAND_MAX_TIMEOUT_S 600.0

/* Whether it splits into words. */
gboolean afe_command_line_check(const char *line, GError **error);

/* Blocks, and fails unless the program exits with 0. It gets `input` on standard input, and its
 * standard output is dropped. At the time limit it is killed, with the processes that it started.
 */
gboolean afe_command_line_run(const char *line, const char *input, double timeout_s,
                              GError **error);
