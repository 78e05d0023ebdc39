/* Lines of samples, with the registers that they were taken under. */
#pragma once

#include "chip/readout.h"

typedef struct {
    AfeChip *chip;
    AfeRegisters registers;
    AfePattern pattern; /* line 0 is the pattern's first line */
    gsize lines;
    gsize pixels;
    guint16 *samples;      /* line after line, as offset binary */
    double sample_rate_hz; /* within a line, all channels together; NAN if uneven or unknown */
    /* Line n began at start_s + n × line_period_s on the device's clock, give or take time_error_s.
     * All three are NAN for samples that no device gave. */
    double start_s;
    double line_period_s;
    double time_error_s;
    gboolean simulated;
    gboolean registers_assumed; /* nobody has read or written them */
    /* The sensor and its timing. Without a sensor only the map is set, from the chip's file. */
    AfeReadout readout;
} AfeCapture;

/* The samples are left for the caller to fill. Reference counts are atomic. */
AfeCapture *afe_capture_new(const AfeChip *chip, const AfeRegisters *registers, gsize lines,
                            gsize pixels);
/* Says that the lines are this sensor's, or their first `pixels`. The capture holds the sensor. */
void afe_capture_set_readout(AfeCapture *capture, const AfeReadout *readout);
AfeCapture *afe_capture_ref(AfeCapture *capture);
void afe_capture_unref(AfeCapture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeCapture, afe_capture_unref)
