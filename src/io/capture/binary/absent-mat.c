/* Stands in for MATLAB files in a build without matio. */
#include "io/capture/source.h"

static gboolean open_mat(AfeFileSource *source, GError **error)
{
    return afe_file_source_fail(
        source, NULL, error,
        _("This afebench was built without MATLAB files. Build it with -Dmatlab=enabled."));
}

const AfeFormat afe_format_mat = {.open = open_mat};
