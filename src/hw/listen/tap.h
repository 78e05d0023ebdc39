/* Something that samples a running board's pins and drives none: an FPGA or a logic analyser. */
#pragma once

#include "base/error.h"
#include "chip/timing/probe-map.h"
#include "hw/listen/burst.h"

/* How long a board may go without a clock or a line. Its user hears of that within 3 s. */
#define AFE_TAP_PATIENCE_S 2.0

typedef struct AfeTap AfeTap;

/* A tap's own state begins with this. */
struct AfeTap {
    const AfeChip *chip;
    char *name;
    AfeProbeMap map;
    const char *probe_names[AFE_MAX_PINS];
    double sample_period_s; /* of the pins; NAN if the chip's clock times them */
    guint64 most_edges;     /* of the clock, in one burst */
    gboolean counts_lines;  /* also between bursts, so that it can honour `first_row` */
    gboolean made_up;       /* no board is behind it */
    guint32 suspect;        /* the pin that the last afe_tap_fail() named, as a mask */

    /* Starts the burst and feeds it, from a line's start, until it is over or has had `edges`. */
    gboolean (*record)(AfeTap *tap, AfeBurst *burst, guint64 edges, GCancellable *cancellable,
                       GError **error);
    /* Frees the tap, even when it fails. */
    gboolean (*close)(AfeTap *tap, GError **error);
};

/* Maps --pins, which may be NULL. `defaults`, if not NULL, has the probes of the other pins. The
 * names must outlive the tap. */
gboolean afe_tap_map_pins(AfeTap *tap, const char *const *names, const char *pins,
                          const int *defaults, GError **error);

static inline gboolean afe_tap_has_pin(const AfeTap *tap, int pin)
{
    return pin >= 0 && tap->map.probe[pin] >= 0;
}

/* Fails with an AFE_ERROR_DEVICE that names the pin and its probe, and then says `problem`. */
gboolean afe_tap_fail(AfeTap *tap, int pin, GError **error, const char *problem, ...)
    G_GNUC_PRINTF(4, 5);
gboolean afe_tap_fail_no_clock(AfeTap *tap, int pin, GError **error);
gboolean afe_tap_fail_no_line(AfeTap *tap, GError **error);
gboolean afe_tap_fail_too_fast(AfeTap *tap, GError **error);
