/* The MPSSE engine on channel A of an FTDI adapter. Commands are queued and then run together.
 * Errors are AFE_ERROR_DEVICE and come within about a second. After one, every run fails. */
#pragma once

#include "base/error.h"
#include "hw/ftdi/request.h"

/* No command is quicker than its three bytes at the engine's 60 MHz. Nothing bounds the slowest. */
#define AFE_MPSSE_SET_PINS_NS 50.0

typedef struct AfeMpsse AfeMpsse;

/* Starts the engine with every pin an input, and checks that it answers. */
AfeMpsse *afe_mpsse_open(const AfeMpsseRequest *request, GError **error);
/* Makes every pin an input and gives the port back to the kernel. Frees it, even when it fails. */
gboolean afe_mpsse_close(AfeMpsse *mpsse, GError **error);

/* "SCHEME:SERIAL", for AfeDeviceInfo. */
const char *afe_mpsse_name(const AfeMpsse *mpsse);

/* Returns the shift clock that results, which is never above `hz`. */
double afe_mpsse_set_clock(AfeMpsse *mpsse, double hz);

/* Takes at least AFE_MPSSE_SET_PINS_NS, also when no pin changes. They change at its end, the low
 * ones before the high ones, so a read may follow them at once. */
void afe_mpsse_set_pins(AfeMpsse *mpsse, guint16 levels, guint16 outputs);

/* Replies with the low byte if `pins` has a low pin, then with the high byte if it has a high one.
 */
void afe_mpsse_read_pins(AfeMpsse *mpsse, guint16 pins);

/* SPI mode 0, MSB first, on ADBUS0 (clock), ADBUS1 (out) and ADBUS2 (in), of any length.
 * `out` may be NULL if `read` is set; then it replies with `size` bytes, at full speed. */
void afe_mpsse_shift(AfeMpsse *mpsse, const guint8 *out, gsize size, gboolean read);

/* Runs the queue, draining replies as it goes, and returns them once the last command has been
 * carried out. Cancelling drops the rest of the queue between two commands, and leaves the engine
 * usable with the pins as they then are. */
GBytes *afe_mpsse_run(AfeMpsse *mpsse, GCancellable *cancellable, GError **error);
