/* The chip's clock and the sample point, both of which come from the bitstream's fixed clock. */
#pragma once

#include "chip/readout.h"

/* The range of a sample point, in half clocks of the bridge after the end of a step. */
#define AFE_FPGA_EARLIEST_SAMPLE (-4)
#define AFE_FPGA_LATEST_SAMPLE 27

typedef struct {
    double bridge_hz;
    guint divider; /* the bridge's clocks in a step */
    double step_ns;
    double clock_hz; /* the chip's */
} AfeFpgaClock;

/* Refuses a request that no bitstream could serve, with AFE_ERROR_INPUT. 0 is the rated clock. */
gboolean afe_fpga_clock_check(const AfeChip *chip, double wanted_hz, GError **error);

/* The fastest clock that the chip allows, up to 1 % above `wanted_hz`. If that is 0, the bitstream
 * must give the rated clock as well as any can. A wrong bitstream is AFE_ERROR_DEVICE.
 * `chip` is NULL when the bridge does not clock it. */
gboolean afe_fpga_clock_choose(AfeFpgaClock *clock, const AfeChip *chip, double bridge_hz,
                               double wanted_hz, GError **error);

/* The same for a chip with a sensor: a clock near `wanted_hz` that both allow, and whose steps
 * split well into the sensor's pulses. */
gboolean afe_fpga_clock_choose_for_sensor(AfeFpgaClock *clock, const AfeChip *chip,
                                          const AfeSensor *sensor, double bridge_hz,
                                          double wanted_hz, GError **error);

/* A warning if the clock is over 1 % from the one that was wanted, else NULL. */
char *afe_fpga_clock_caveat(const AfeFpgaClock *clock, const AfeChip *chip, double wanted_hz);

/* How far the FPGA's own delays can be from those that the margins below assume. */
#define AFE_FPGA_PAD_SPREAD_NS 2.0

typedef struct {
    int half_clocks;
    double setup_ns; /* how long the data has been valid then, by the chip file's worst case */
    double hold_ns;  /* and how long it stays so; either is negative outside the data's window */
} AfeFpgaSamplePoint;

/* The point nearest the middle of the data's window. `delay_ns` is the way from the PMOD pins to
 * the chip and back. */
AfeFpgaSamplePoint afe_fpga_data_point(const AfeFpgaClock *clock, const AfeTiming *timing,
                                       double delay_ns);
/* The same for a register's bits, in half clocks. */
int afe_fpga_reply_point(const AfeFpgaClock *clock, double delay_ns);
