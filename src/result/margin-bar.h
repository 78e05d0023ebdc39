/* Values and their uncertainties between their limits, as a small picture. */
#pragma once

#include "result/run.h"

typedef enum {
    AFE_BAR_TRACK,   /* the whole width */
    AFE_BAR_ALLOWED, /* between the limits */
    AFE_BAR_LIMIT,
    AFE_BAR_UNCERTAINTY,
    AFE_BAR_VALUE,
} AfeBarRole;

/* A rectangle, in shares of the bar's width and height. One of no width is a thin line. */
typedef struct {
    AfeBarRole role;
    AfeVerdict verdict; /* of a value or an uncertainty */
    double left, right, top, bottom;
} AfeBarShape;

/* The width that a thin line adds, in pixels. */
static inline double afe_bar_shape_line(const AfeBarShape *shape)
{
    return shape->role == AFE_BAR_VALUE ? 4 : shape->role == AFE_BAR_LIMIT ? 2 : 0;
}

/* AfeBarShape, from back to front, with a lane for each of the measurements. They share a limit.
 * NULL if that has no bound, or none has a value. */
GArray *afe_margin_bar_new(const AfeMeasurement *const *measurements, guint count);

/* The same in 13 letters of a terminal: "  |--=o=--|  ". */
char *afe_margin_bar_text(const GArray *bar);

/* How much of the room that its limit gives is left: 1 in the middle or at the ideal value, 0 on
 * the limit, and negative beyond. NAN without a limit or a value. */
double afe_margin_share(const AfeMeasurement *measurement);
