#include "io/capture/source.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define MAX_PRINTABLE 80

static gboolean fail_to_read(AfeFileSource *source, GError **error)
{
    return afe_fail(error, AFE_ERROR_INPUT, _("Cannot read %s: %s"), source->info->name,
                    g_strerror(errno));
}

static gboolean fail_scratch(GError **error)
{
    return afe_fail(error, AFE_ERROR_STORAGE,
                    _("Cannot write a temporary file in %s: %s. Set TMPDIR to another folder."),
                    g_get_tmp_dir(), g_strerror(errno));
}

int afe_scratch_open(GError **error)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "afebench-XXXXXX", NULL);
    int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (fd < 0)
        (void)fail_scratch(error);
    else
        g_unlink(path);
    return fd;
}

gboolean afe_scratch_write(int fd, const void *data, gsize size, GError **error)
{
    for (gsize done = 0; done < size;) {
        gssize written = write(fd, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail_scratch(error);
        done += MAX(written, 0);
    }
    return TRUE;
}

static gboolean copy_pipe(AfeFileSource *source, int pipe_fd, GError **error)
{
    g_autofree char *buffer = g_malloc(AFE_CHUNK_SIZE);
    while (!g_cancellable_set_error_if_cancelled(source->cancellable, error)) {
        GPollFD waiting = {.fd = pipe_fd, .events = G_IO_IN};
        if (g_poll(&waiting, 1, 100) <= 0)
            continue;
        gssize size = read(pipe_fd, buffer, AFE_CHUNK_SIZE);
        if (size == 0)
            return TRUE;
        if (size < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (size < 0)
            return fail_to_read(source, error);
        source->info->size += size;
        if (source->info->size > AFE_FILE_MAX_PIPE_SIZE)
            return afe_file_source_fail(
                source, NULL, error, _("A pipe may carry at most 4 GiB. Save the data as a file."));
        if (!afe_scratch_write(source->fd, buffer, size, error))
            return FALSE;
    }
    return FALSE;
}

gboolean afe_file_source_open(AfeFileSource *source, const char *path, GError **error)
{
    /* Without O_NONBLOCK, a named pipe with no writer could not be cancelled. */
    source->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (source->fd < 0 || fstat(source->fd, &status) != 0)
        return fail_to_read(source, error);

    if (S_ISFIFO(status.st_mode)) {
        int pipe_fd = source->fd;
        source->fd = afe_scratch_open(error);
        gboolean copied = source->fd >= 0 && copy_pipe(source, pipe_fd, error);
        close(pipe_fd);
        if (!copied)
            return FALSE;
    } else if (S_ISREG(status.st_mode)) {
        source->info->size = status.st_size;
    } else {
        return afe_file_source_fail(source, NULL, error,
                                    _("This is a folder or a device, not a file."));
    }

    source->size_on_disk = source->info->size;
    source->inner_name = g_path_get_basename(path);
    if (source->info->size == 0)
        return afe_file_source_fail(source, NULL, error, _("The file is empty."));
    if (source->info->size > AFE_FILE_MAX_SIZE)
        return afe_file_source_fail(source, NULL, error,
                                    _("The file is larger than the limit of 1 TiB. Split it."));
    return TRUE;
}

gssize afe_file_source_read(AfeFileSource *source, guint64 offset, void *buffer, gsize size,
                            GError **error)
{
    if (g_cancellable_set_error_if_cancelled(source->cancellable, error))
        return -1;
    /* A file that is still being written is read as it stood when it was opened. */
    guint64 left = offset < source->info->size ? source->info->size - offset : 0;
    size = MIN(size, left);
    gsize done = 0;
    while (done < size) {
        gssize got = pread(source->fd, (char *)buffer + done, size - done, (off_t)(offset + done));
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR) {
            (void)fail_to_read(source, error);
            return -1;
        }
        done += MAX(got, 0);
    }
    source->offset = offset + done;
    return (gssize)done;
}

gboolean afe_file_source_read_all(AfeFileSource *source, guint64 offset, void *buffer, gsize size,
                                  GError **error)
{
    gssize got = afe_file_source_read(source, offset, buffer, size, error);
    if (got >= 0 && (gsize)got < size)
        return afe_file_source_fail(source, NULL, error,
                                    _("The file ends too early. Copy or save it again."));
    return got >= 0;
}

char *afe_printable(const char *bytes, gsize size)
{
    size = MIN(size, 4 * MAX_PRINTABLE + 4);
    g_autofree char *copy = g_strndup(bytes, size);
    for (gsize i = 0; i < size; i++)
        copy[i] = g_ascii_iscntrl(bytes[i]) ? '?' : bytes[i];

    g_autofree char *converted = NULL;
    if (!g_utf8_validate(copy, -1, NULL))
        converted = g_convert(copy, -1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
    g_autofree char *valid = g_utf8_make_valid(converted ? converted : copy, -1);

    GString *text = g_string_new(NULL);
    const char *at = valid;
    for (guint n = 0; *at && n < MAX_PRINTABLE; n++, at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        g_string_append_unichar(text, g_unichar_isprint(c) ? c : '?');
    }
    if (*at)
        g_string_append(text, "…");
    return g_string_free(text, FALSE);
}
