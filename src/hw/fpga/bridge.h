/* Plays one chip's pin programs on the capture bridge.
 *
 * The bridge repeats a line whenever it has nothing else to do, so the chip's clock never stops.
 * It starts new work only after a whole round of lines, which keeps a pattern of several lines
 * in phase.
 *
 * A sensor starts with the first capture of its lines. From then on every line is one of the
 * sensor's, also around register frames, until a capture of the chip's own lines stops it. */
#pragma once

#include "chip/capture.h"
#include "chip/timing/sensor-line.h"
#include "hw/fpga/clock.h"
#include "hw/fpga/link.h"
#include "hw/pin-trace.h"
#include "hw/wiring.h"

/* Half a serial clock, which loose wires still carry. */
#define AFE_FPGA_SERIAL_PULSE_NS 120.0

/* Its user fills in and frees all but the private part. */
typedef struct {
    const AfeChip *chip;
    const AfePairPins *pair; /* NULL unless the bridge clocks a sensor */
    AfeWiring wiring;
    AfeFpgaClock clock;
    AfePace pace;
    double delay_ns; /* from the PMOD pins to the chip and back */
    AfeFpgaLink *link;
    AfePinTrace *trace; /* may be NULL */

    /* Private. */
    AfeProgram *line; /* the one to repeat */
    guint round_lines;
    double round_s;             /* how long a round of the last job lasts */
    double job_s;               /* and how long that job could take to start and to record */
    AfeSensorLine *sensor_line; /* NULL while the sensor stands still */
    AfeReadout readout;         /* that line's */
} AfeFpgaBridge;

/* Tests the bridge and starts the chip's clock, without a break if it runs already. */
gboolean afe_fpga_bridge_start(AfeFpgaBridge *bridge, GError **error);
/* Leaves short lines running, without clamp pulses. Does nothing if the bridge never started. */
gboolean afe_fpga_bridge_finish(AfeFpgaBridge *bridge, const AfeRegisters *registers,
                                GError **error);

/* From the next job on, the bridge repeats a line without clamp pulses: a running sensor's, or a
 * short one. Without `registers`, the short one is the idle cycle. */
void afe_fpga_bridge_rest(AfeFpgaBridge *bridge, const AfeRegisters *registers);

/* The chip and the pace to build programs with, until the next capture. */
const AfeChip *afe_fpga_bridge_program_chip(const AfeFpgaBridge *bridge, AfePace *pace);

/* Plays programs between two lines. `reads` gets the serial output at their sample points. */
gboolean afe_fpga_bridge_play(AfeFpgaBridge *bridge, const GPtrArray *programs, guint32 *reads,
                              GError **error);

/* The same for one program without sample points. */
gboolean afe_fpga_bridge_play_one(AfeFpgaBridge *bridge, AfeProgram *program, GError **error);

/* The longest line that fits in the bridge's memory. */
gsize afe_fpga_bridge_max_pixels(const AfeFpgaBridge *bridge);

/* Fills the samples, in as many bursts as it takes. Its line goes on repeating afterwards. */
gboolean afe_fpga_bridge_capture(AfeFpgaBridge *bridge, AfeCapture *capture, gboolean clamp,
                                 GCancellable *cancellable, GError **error);
