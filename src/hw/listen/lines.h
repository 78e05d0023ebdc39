/* Takes a running board's lines through a tap, in as many bursts as that needs. */
#pragma once

#include "chip/capture.h"
#include "hw/listen/tap.h"

/* Its user fills in the first two. */
typedef struct {
    AfeTap *tap;
    double stated_hz; /* the user's --clock, or 0 */

    /* What the survey found. */
    gsize pixels;    /* of a line, or as much of it as a burst holds */
    double clock_hz; /* NAN if it is uneven, or not seen */
    char *risk;      /* see afe_burst_describe_risk(); the user frees it */
    gboolean has_close_calls;

    /* Private. */
    guint64 line_edges;
    guint spare_edges; /* that a cycle has beyond those of the chip file */
    gsize least_frame;
    gboolean one_by_one; /* the clock pauses, so each line is timed alone */
} AfeBoardLines;

/* Watches the board, to learn its clock and the length of its lines. */
gboolean afe_board_lines_survey(AfeBoardLines *board, const AfeRegisters *registers,
                                GCancellable *cancellable, GError **error);

/* Fills the samples and the sample rate. */
gboolean afe_board_lines_capture(AfeBoardLines *board, AfeCapture *capture,
                                 GCancellable *cancellable, GError **error);

/* Whether the pins leave it open which channel a sample belongs to. */
gboolean afe_board_lines_hide_channels(const AfeBoardLines *board, const AfeRegisters *registers);
