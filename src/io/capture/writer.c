#include "io/capture/writer.h"

#include "base/error.h"
#include "base/output.h"
#include "io/capture/source.h"

#include <string.h>

static const char *const extensions[] = {".npy",  ".csv", ".raw",  ".pgm", ".tif",
                                         ".tiff", ".wav", ".fits", ".fit", NULL};
static AfeWriteFunc *const writers[] = {afe_npy_write, afe_text_write, afe_raw_write,
                                        afe_pgm_write, afe_tiff_write, afe_tiff_write,
                                        afe_wav_write, afe_fits_write, afe_fits_write};
G_STATIC_ASSERT(G_N_ELEMENTS(extensions) == G_N_ELEMENTS(writers) + 1);

const char *const *afe_capture_extensions(void)
{
    return extensions;
}

static AfeWriteFunc *find_writer(const char *path, GError **error)
{
    const char *dot = strrchr(path, '.');
    for (gsize i = 0; dot && extensions[i]; i++) {
        if (g_ascii_strcasecmp(dot, extensions[i]) == 0)
            return writers[i];
    }
    g_autofree char *name = g_filename_display_name(path);
    g_autofree char *known = g_strjoinv(", ", (GStrv)extensions);
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                _("Cannot determine a capture format from the name %s. End it in one of: %s."),
                name, known);
    return NULL;
}

gboolean afe_capture_check_path(const char *path, GError **error)
{
    AfeWriteFunc *write = find_writer(path, error);
    return write && (write != afe_fits_write || afe_fits_check(error));
}

gboolean afe_capture_save(const AfeCapture *capture, const char *path, GError **error)
{
    AfeWriteFunc *write = find_writer(path, error);
    g_autoptr(AfeOutput) output = write ? afe_output_open(path, error) : NULL;
    return output && write(capture, afe_output_stream(output), error) &&
           afe_output_commit(output, error);
}
