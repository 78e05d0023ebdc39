/* Draws plots with one gnuplot process. Errors are AFE_ERROR_STORAGE. */
#pragma once

#include "io/plot/picture.h"
#include "result/plot.h"

#include <gio/gio.h>

/* GBytes: a picture for each AfePlot, or a single one when they are stacked. */
GPtrArray *afe_gnuplot_draw(const GPtrArray *plots, const AfePictureStyle *style,
                            GCancellable *cancellable, GError **error);
