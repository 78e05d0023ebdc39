/* A station's shift: one plan and one lot, and the part that is or was last in the socket.
 * It has no widgets. The signal "changed" follows any change, and "counted" one of the yield or
 * the recent runs. */
#pragma once

#include "result/lot.h"
#include "ui/pages/part-job.h"

#define AFE_TYPE_SHIFT (afe_shift_get_type())
G_DECLARE_FINAL_TYPE(AfeShift, afe_shift, AFE, SHIFT, GObject)

typedef enum {
    AFE_PART_NONE,
    AFE_PART_CONNECTING,
    AFE_PART_TESTING,
    AFE_PART_LOGGED,     /* `run` has its verdict */
    AFE_PART_NO_VERDICT, /* `text` says why */
} AfePartPhase;

typedef struct {
    AfePartPhase phase;
    char *serial;
    double fraction;
    char *text; /* while testing, the activity */
    AfeRun *run;
    gint64 ended_us;       /* the monotonic time at which the last test ended */
    char *ignored;         /* a serial number that was scanned during this part's test, or NULL */
    const char *reference; /* the reference part's serial number, while it has yet to pass */

    gboolean counted; /* the rest is known */
    gboolean simulated;
    AfeYield yield;
    GPtrArray *recent; /* AfeRun of this lot, the newest first */
} AfeShiftState;

/* Takes the job, which needs a plan and serves as the pattern for each part. */
AfeShift *afe_shift_new(AfeWorkspace *workspace, AfePartJob *pattern);

const AfePartJob *afe_shift_get_pattern(AfeShift *self);
const AfeShiftState *afe_shift_get_state(AfeShift *self);
gboolean afe_shift_is_busy(AfeShift *self);

/* Tests a part, unless one is under test: the socket cannot hold the next yet, so the scan is
 * noted as ignored and never queued. `began_us` is the monotonic time of its first character. */
void afe_shift_scan(AfeShift *self, const char *serial, gint64 began_us);
