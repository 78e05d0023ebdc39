#include "base/output.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

struct AfeOutput {
    char *path;
    char *temporary; /* NULL for a pipe or device, which is written in place */
    FILE *stream;
};

static gboolean fail_with_errno(const char *path, GError **error)
{
    return afe_fail(error, AFE_ERROR_STORAGE, _("Cannot write %s: %s"), path,
                    g_strerror(errno ? errno : EIO));
}

/* `older` is the status of the file to be replaced, or NULL. Its permissions hold for the new one.
 */
static FILE *open_temporary(AfeOutput *output, const GStatBuf *older)
{
    if (older && g_access(output->path, W_OK) != 0)
        return NULL;
    g_autofree char *folder = g_path_get_dirname(output->path);
    g_autofree char *name = g_build_filename(folder, ".afebench-XXXXXX", NULL);
    int fd = g_mkstemp_full(name, O_RDWR | O_CLOEXEC, 0666);
    if (fd < 0)
        return NULL;
    /* This fails on file systems without permissions, where it does not matter. */
    if (older)
        (void)fchmod(fd, older->st_mode & 0777);
    output->temporary = g_steal_pointer(&name);
    return fdopen(fd, "wb");
}

AfeOutput *afe_output_open(const char *path, GError **error)
{
    g_autoptr(AfeOutput) output = g_new0(AfeOutput, 1);
    /* Replace a link's target, not the link. */
    g_autofree char *target = realpath(path, NULL);
    output->path = g_strdup(target ? target : path);

    GStatBuf status;
    const GStatBuf *older = g_stat(path, &status) == 0 ? &status : NULL;
    gboolean special = older && !S_ISREG(older->st_mode);
    output->stream = special ? fopen(path, "wbe") : open_temporary(output, older);
    if (!output->stream) {
        fail_with_errno(path, error);
        return NULL;
    }
    return g_steal_pointer(&output);
}

gboolean afe_output_check(const char *path, GError **error)
{
    /* Opening and closing a pipe would end its reader's input. */
    GStatBuf status;
    if (g_stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return TRUE;
    g_autoptr(AfeOutput) output = afe_output_open(path, error);
    return output != NULL;
}

FILE *afe_output_stream(AfeOutput *output)
{
    return output->stream;
}

const char *afe_output_temporary(const AfeOutput *output)
{
    return output->temporary;
}

gboolean afe_output_commit(AfeOutput *output, GError **error)
{
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return fail_with_errno(output->path, error);
    if (output->temporary &&
        (fsync(fileno(output->stream)) != 0 || g_rename(output->temporary, output->path) != 0))
        return fail_with_errno(output->path, error);
    g_clear_pointer(&output->temporary, g_free);
    return TRUE;
}

void afe_output_free(AfeOutput *output)
{
    if (output->stream)
        fclose(output->stream);
    if (output->temporary)
        g_unlink(output->temporary);
    g_free(output->temporary);
    g_free(output->path);
    g_free(output);
}

gboolean afe_output_write(const char *path, const void *data, gsize size, GError **error)
{
    g_autoptr(AfeOutput) output = afe_output_open(path, error);
    if (!output)
        return FALSE;
    if (size > 0)
        fwrite(data, 1, size, output->stream);
    return afe_output_commit(output, error);
}
