/* Photon transfer from an EMVA 1288 descriptor file and its images. These block. */
#pragma once

#include "bench/files/options.h"
#include "io/capture/descriptor.h"
#include "io/capture/reader.h"
#include "result/run.h"

/* Whether the file is a descriptor, or the test needs one. */
gboolean afe_image_series_applies(const char *path, const AfeAnalyzeOptions *options);

/* Fails also if an option has no meaning for a descriptor, or contradicts it; `info` names it. */
AfeDescriptor *afe_image_series_load(const char *path, const AfeAnalyzeOptions *options,
                                     GError **error);

/* Opens one of the images, under the options for reading. `info` is filled in also on failure,
 * and `read` must outlive the reader. */
AfeReader *afe_image_series_open(const AfeDescriptor *descriptor, const AfeDescriptorImage *image,
                                 AfeReadOptions *read, GCancellable *cancellable, AfeFileInfo *info,
                                 GError **error);

/* Adds the measurements and curves to `run`, and the images' warnings to `info`. */
gboolean afe_image_series_measure(const AfeDescriptor *descriptor, const AfeReadOptions *read,
                                  AfeAnalyzeProgress progress, gpointer data,
                                  GCancellable *cancellable, AfeFileInfo *info, AfeRun *run,
                                  GError **error);
