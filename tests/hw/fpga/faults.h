/* Faults of the link and the board, from bench.ini's [fpga] section. They strike at bit
 * `fault_bit` of a frame with the command `fault_command` and a count of at least `fault_count`,
 * `fault_times` times in each process. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef enum {
    FAULT_NONE,
    FAULT_MISO,    /* that bit is flipped */
    FAULT_MOSI,    /* likewise */
    FAULT_FORGED,  /* that bit of a reply is flipped, and its CRC made to match */
    FAULT_SCK,     /* the FPGA misses that clock edge */
    FAULT_BUTTON,  /* someone presses the button */
    FAULT_RESTART, /* the FPGA configures itself again */
} Fault;

void faults_open(void);
void faults_start_frame(void);
/* What strikes the frame's next bit. */
Fault faults_due(void);
/* That bit has been clocked. */
void faults_add_bit(gboolean mosi);

G_END_DECLS
