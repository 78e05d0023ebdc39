/* The SPI protocol of the capture bridge; frame.c describes it. A frame that fails its CRC is sent
 * again, and then more slowly, so callers see only checked data or an AFE_ERROR_DEVICE. */
#pragma once

#include "base/error.h"

#define AFE_FPGA_MEMORY_WORDS 65536

typedef struct AfeFpgaLink AfeFpgaLink;

typedef struct {
    double clock_hz;  /* the bitstream's, which it cannot change */
    guint16 accepted; /* counts the commands that took effect */
    guint16 owner;    /* the tag of the last job */
    gboolean running; /* a program plays, and drives pins */
    gboolean busy;    /* a job or the test pattern is not finished */
} AfeFpgaStatus;

/* Finds the bridge and checks its version. Changes nothing in it. */
AfeFpgaLink *afe_fpga_link_open(const char *serial, GError **error);
/* The same for the listener's bitstream, which speaks this protocol with jobs of its own. */
AfeFpgaLink *afe_fpga_link_open_listener(const char *serial, GError **error);
/* Frees the link, even when it fails. The bridge goes on with what it is playing. */
gboolean afe_fpga_link_close(AfeFpgaLink *link, GError **error);

/* "fpga:SERIAL". */
const char *afe_fpga_link_name(const AfeFpgaLink *link);
/* As last read. */
const AfeFpgaStatus *afe_fpga_link_status(const AfeFpgaLink *link);

/* Fails unless the bitstream can nest one repeat in another, as a sensor's line needs. */
gboolean afe_fpga_link_check_nesting(AfeFpgaLink *link, GError **error);

/* Checks the memory with the test pattern, which also finds the fastest clock that the link bears.
 * The bridge must not be busy. */
gboolean afe_fpga_link_test(AfeFpgaLink *link, GError **error);

/* Hands over a job, as afe_fpga_job_encode() gives it, which should be done in `usual_s`. The
 * bridge must not be busy. */
gboolean afe_fpga_link_load(AfeFpgaLink *link, const GArray *words, double usual_s, GError **error);

/* Releases every PMOD pin at once, and drops any job. */
gboolean afe_fpga_link_stop(AfeFpgaLink *link, GError **error);

/* Waits until the bridge is not busy, which cannot take over `most_s`. */
gboolean afe_fpga_link_wait(AfeFpgaLink *link, double most_s, GCancellable *cancellable,
                            GError **error);

/* Lets the adapter wait, for at most 20 ms, and then reads the status and `count` of the listener's
 * own status words. */
gboolean afe_fpga_link_poll(AfeFpgaLink *link, double pause_s, guint16 *words, guint16 count,
                            GError **error);

/* Reads the first `count` words of the memory, and makes sure that they are the last job's. */
gboolean afe_fpga_link_read(AfeFpgaLink *link, guint16 *words, gsize count,
                            GCancellable *cancellable, GError **error);
