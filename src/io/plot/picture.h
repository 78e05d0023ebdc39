/* The format and size that a plot is drawn in. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_PICTURE_PNG,
    AFE_PICTURE_SVG,
    AFE_PICTURE_PDF,
} AfePictureFormat;

typedef struct {
    AfePictureFormat format;
    int width_px; /* of one plot, at 96 pixels an inch */
    int height_px;
    int png_scale;    /* a PNG's pixels for each of those */
    gboolean stacked; /* all plots in one picture, one above the other */
} AfePictureStyle;
