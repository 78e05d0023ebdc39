#include "result/terminal.h"

#include "result/format.h"

#include <stdio.h>
#include <unistd.h>

static void put(const char *text, FILE *stream)
{
    g_autofree char *safe = afe_format_lines(text);
    const char *charset = NULL;
    g_autofree char *converted =
        g_get_charset(&charset)
            ? NULL
            : g_convert_with_fallback(safe, -1, charset, "UTF-8", "?", NULL, NULL, NULL);
    fputs(converted ? converted : safe, stream);
    fflush(stream);
}

static void print(const char *text)
{
    put(text, stdout);
}

static void print_error(const char *text)
{
    put(text, stderr);
}

void afe_terminal_protect(void)
{
    g_set_print_handler(print);
    g_set_printerr_handler(print_error);
}

void afe_terminal_print_file(const char *text)
{
    if (isatty(STDOUT_FILENO))
        print(text);
    else
        fputs(text, stdout);
}
