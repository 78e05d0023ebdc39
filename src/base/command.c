#include "base/command.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <glib-unix.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLL_US 2000
#define KEPT_BYTES 300

static GStrv split(const char *line, GError **error)
{
    GStrv words = NULL;
    if (!g_shell_parse_argv(line, NULL, &words, NULL))
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("The command “%s” is empty, or a quote in it is not closed."), line);
    return words;
}

gboolean afe_command_line_check(const char *line, GError **error)
{
    g_auto(GStrv) words = split(line, error);
    return words != NULL;
}

/* A file and not a pipe, so that a program that never reads it cannot block us. */
static int open_input(const char *text)
{
    int fd = memfd_create("afebench-input", MFD_CLOEXEC);
    if (fd >= 0 && pwrite(fd, text, strlen(text), 0) != (gssize)strlen(text)) {
        close(fd);
        return -1;
    }
    return fd;
}

static void lead_own_group(G_GNUC_UNUSED gpointer data)
{
    setpgid(0, 0);
}

/* Keeps the end of what has come. Returns whether there was anything. */
static gboolean drain(int fd, GString *tail)
{
    char buffer[65536];
    gssize size = read(fd, buffer, sizeof buffer);
    if (size > 0)
        g_string_append_len(tail, buffer, size);
    if (tail->len > KEPT_BYTES)
        g_string_erase(tail, 0, (gssize)(tail->len - KEPT_BYTES));
    return size > 0;
}

/* Returns NULL for success, or else what went wrong. */
static char *await(GPid pid, int errors, double timeout_s, GString *tail)
{
    gint64 deadline_us = g_get_monotonic_time() + (gint64)(timeout_s * G_USEC_PER_SEC);
    int status = 0;
    pid_t ended;
    while ((ended = waitpid(pid, &status, WNOHANG)) == 0) {
        if (g_get_monotonic_time() > deadline_us) {
            kill(-pid, SIGKILL);
            kill(pid, SIGKILL);
            /* A process that hangs in a printer's driver may never die. */
            for (int i = 0; i < G_USEC_PER_SEC / POLL_US && waitpid(pid, NULL, WNOHANG) == 0; i++)
                g_usleep(POLL_US);
            return g_strdup_printf(_("It was stopped after %g s."), timeout_s);
        }
        if (!drain(errors, tail))
            g_usleep(POLL_US);
    }
    if (ended < 0)
        return g_strdup(g_strerror(errno));
    drain(errors, tail);
    if (WIFSIGNALED(status))
        return g_strdup_printf(_("It died of signal %d."), WTERMSIG(status));
    return WEXITSTATUS(status) ? g_strdup_printf(_("Its exit code was %d."), WEXITSTATUS(status))
                               : NULL;
}

static char *run(GStrv words, const char *input, double timeout_s, GString *tail)
{
    int in = open_input(input), errors = -1;
    if (in < 0)
        return g_strdup(g_strerror(errno));
    g_autoptr(GError) cause = NULL;
    GPid pid;
    gboolean started = g_spawn_async_with_pipes_and_fds(
        NULL, (const char *const *)words, NULL,
        G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL,
        lead_own_group, NULL, in, -1, -1, NULL, NULL, 0, &pid, NULL, NULL, &errors, &cause);
    close(in);
    if (!started)
        return g_strdup(cause->message);
    g_unix_set_fd_nonblocking(errors, TRUE, NULL);
    char *fault = await(pid, errors, timeout_s, tail);
    close(errors);
    return fault;
}

gboolean afe_command_line_run(const char *line, const char *input, double timeout_s, GError **error)
{
    g_auto(GStrv) words = split(line, error);
    if (!words)
        return FALSE;
    g_autoptr(GString) tail = g_string_new(NULL);
    g_autofree char *fault = run(words, input, timeout_s, tail);
    if (!fault)
        return TRUE;
    const char *last_line = strrchr(g_strchomp(tail->str), '\n');
    g_autofree char *text = g_strjoin(" ", fault, last_line ? last_line + 1 : tail->str, NULL);
    g_autofree char *name = g_utf8_make_valid(words[0], -1);
    g_autofree char *valid = g_utf8_make_valid(g_strchomp(text), -1);
    return afe_fail(error, AFE_ERROR_INPUT, _("The command %s failed. %s"), name, valid);
}
