/* The wires between the FPGA's 24 PMOD pins and a pin-level chip, as bench.ini's [pmod] section
 * lists them: "P1A1=D0". They add the round trip `[fpga] delay_ns` to that of the FPGA's pads.
 *
 * The file "pmod" in the bench's folder keeps what a logic analyzer on them would see. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

void wires_open(void);

/* The FPGA's output registers take new values. Time never goes back. */
void wires_drive(double now_ns, guint32 levels, guint32 driven);
/* What its input registers would take. */
guint32 wires_sense(double now_ns);

/* Of icebreaker.c: runs the FPGA up to this time of the adapters, and gives its own. */
double icebreaker_catch_up(double adapter_ns);

G_END_DECLS
