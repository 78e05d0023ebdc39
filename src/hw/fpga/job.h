/* A job for the capture bridge: steps to play once, a line to repeat until the next job, and what
 * to record. It is what the LOAD command carries. */
#pragma once

#include "chip/timing/program.h"
#include "hw/wiring.h"

#define AFE_FPGA_MAX_STEPS 512
#define AFE_FPGA_WORD_BITS 16

typedef struct {
    const AfeWiring *wiring;
    guint16 owner;
    guint divider; /* the bridge's clocks in a step */

    const GPtrArray *once; /* of AfeProgram; may be NULL */
    gboolean once_is_line; /* that is one program, which takes the place of the first line */
    const AfeProgram *line;
    guint round_lines; /* the next job starts after a multiple of this many lines */

    gsize n_reads; /* how many to record; 0 for none */
    guint skip_lines;
    guint32 read_pins; /* the chip's pins to record: all wired, and at most a word's worth */
    int sample_point;  /* half clocks after the end of a step; see hw/fpga/clock.h */
} AfeFpgaJob;

/* The room that it takes in the bridge, of AFE_FPGA_MAX_STEPS. */
guint afe_fpga_job_size(const AfeFpgaJob *job);

/* How many reads of `pins` share a word of the bridge's memory. */
guint afe_fpga_reads_per_word(guint32 pins);
/* The words that a job records. */
gsize afe_fpga_job_words(const AfeFpgaJob *job);

/* An array of guint16, or NULL if the job is too large. */
GArray *afe_fpga_job_encode(const AfeFpgaJob *job);

/* Turns the recorded words into the job's reads, as chip/timing/program.h defines them. */
void afe_fpga_job_decode(const AfeFpgaJob *job, const guint16 *words, guint32 *reads);
