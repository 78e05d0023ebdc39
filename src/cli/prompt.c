#include "cli/prompt.h"

#include "base/i18n.h"

#include <gio/gunixinputstream.h>
#include <termios.h>
#include <unistd.h>

#define MAX_ANSWER 64

static gboolean give_up(const char *why, GError **error)
{
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, why);
    return FALSE;
}

/* Reads byte by byte, so that later answers in a pipe are left for later prompts. */
static gboolean read_answer(GString *answer, GCancellable *cancellable, GError **error)
{
    g_autoptr(GInputStream) input = g_unix_input_stream_new(STDIN_FILENO, FALSE);
    for (char byte; g_input_stream_read(input, &byte, 1, cancellable, NULL) == 1;) {
        if (byte == '\n')
            return TRUE;
        if (answer->len < MAX_ANSWER)
            g_string_append_c(answer, byte);
    }
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return FALSE;
    return give_up(_("The input ended while the bench waited for the operator. Run this in a "
                     "terminal, or name another --generator."),
                   error);
}

gboolean afe_cli_prompt(const char *instruction, gpointer cancellable, GError **error)
{
    /* An Enter that was pressed too early must not confirm an instruction that nobody has read. */
    if (isatty(STDIN_FILENO))
        tcflush(STDIN_FILENO, TCIFLUSH);
    g_printerr("%s\n%s ", instruction, _("Press Enter when that is done, or type q to stop:"));

    g_autoptr(GString) answer = g_string_new(NULL);
    gboolean answered = read_answer(answer, cancellable, error);
    if (!answered || !isatty(STDIN_FILENO))
        g_printerr("\n");
    if (answered && g_ascii_tolower(*g_strstrip(answer->str)) == 'q')
        return give_up(_("Stopped by the operator."), error);
    return answered;
}
