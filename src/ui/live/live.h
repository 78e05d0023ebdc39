/* The model behind the live pages: it asks the device for lines, has
 * them analysed on another thread, and emits "reading" with each result.
 *
 * Its settings are properties. Booleans: running, clamp, hold, reference, cursors, waterfall,
 * banding, accumulate-histogram, average-spectrum, log-counts. Unsigned: pixels, lines, span
 * (an AfeSpanChoice), average (a power of two's exponent), hidden (a mask of channels), cursor-a,
 * cursor-b, and line (of a file). */
#pragma once

#include "bench/live/monitor.h"
#include "ui/app/workspace.h"
#include "ui/live/live-settings.h"

#define AFE_TYPE_LIVE (afe_live_get_type())
G_DECLARE_FINAL_TYPE(AfeLive, afe_live, AFE, LIVE, GObject)

AfeLive *afe_live_new(AfeWorkspace *workspace);
AfeWorkspace *afe_live_get_workspace(AfeLive *self);

void afe_live_set_view(AfeLive *self, AfeLiveView view);
/* The pixels that the scope shows, and how many columns the screen has for them. Unless it is
 * zoomed, its view is the whole line, however long that becomes while another page is on show. */
void afe_live_set_visible(AfeLive *self, AfePixelSpan span, gboolean zoomed, gsize columns);

/* While it wants lines, the page on show calls afe_live_tick() for each frame of the screen.
 * "changed" tells when this, the status or the file may have changed. */
gboolean afe_live_wants_lines(AfeLive *self);
void afe_live_tick(AfeLive *self);

/* Whether a named sensor sets the line's length, and "pixels" does not. */
gboolean afe_live_has_sensor_lines(AfeLive *self);

/* Takes one capture, and stops. */
void afe_live_single(AfeLive *self);
/* Starts averages, holds and counts afresh. */
void afe_live_restart(AfeLive *self);

/* The newest result, or NULL. */
const AfeLiveReading *afe_live_get_reading(AfeLive *self);
/* Whether the registers or the virtual board have changed since its lines were taken. */
gboolean afe_live_is_outdated(AfeLive *self);
/* Why no lines can come, in a sentence; NULL if they can. */
const char *afe_live_get_obstacle(AfeLive *self);

/* The title of the file on show, or NULL while the lines are the device's. */
const char *afe_live_get_file(AfeLive *self);
void afe_live_close_file(AfeLive *self);
