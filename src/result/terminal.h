/* Keeps users' text from controlling the terminal, whichever message it lands in. */
#pragma once

/* From here on g_print() and g_printerr() pass their text through afe_format_lines(). */
void afe_terminal_protect(void);

/* Prints a file's text: escaped on a terminal, and byte for byte when it is redirected. */
void afe_terminal_print_file(const char *text);
