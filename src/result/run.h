/* A judged run: plain data that flows from the procedures to the log and the reports.
 * Every struct owns its strings. An absent string is NULL and an absent number is NAN. */
#pragma once

#include "result/part-standing.h"
#include "result/write-log.h"

typedef struct {
    char *name;    /* "dnl_max" */
    char *channel; /* a channel's name, or NULL for the part as a whole */
    char *unit;
    double value;
    double uncertainty; /* half width of the 95 % interval */
    AfeLimit limit;
    AfeVerdict verdict;
    gboolean marginal; /* passed, but within its uncertainty or guard band of a limit */
    char *note;        /* a failure's diagnosis, or why the value is inconclusive */
    char *curve;       /* the name of the curves that show it */

    /* For the judge, and not stored: a sentence on what the value includes that may be the bench's
     * as well as the part's, or NULL; and with it, the value without that. */
    char *interference;
    double undisturbed;
    /* For judging only: the size of an error that the value leaves out, though it may be the
     * part's. If it is not 0, the note says what it is. */
    double unexplained;
} AfeMeasurement;

/* A point of a curve worth a label: a harmonic, the worst code. */
typedef struct {
    double x;
    double y;
    char label[24];
} AfeMark;

/* A per-code array, spectrum or sweep. Curves of one name make one plot, a series a channel. */
typedef struct {
    char *name; /* "histogram", "dnl", "inl", "spectrum", "gain", "offset", … */
    char *channel;
    char *title; /* title and labels are untranslated: show them through afe_translate() */
    char *x_label;
    char *x_unit;
    char *y_label;
    char *y_unit;
    gsize length;
    double *x;
    double *y;  /* NAN leaves a gap */
    double low; /* limit lines */
    double high;
    GArray *marks; /* AfeMark */
} AfeCurve;

/* One register as it stood. */
typedef struct {
    char *test; /* the test that ran under it, or NULL for the user's own settings */
    char *name;
    guint address;
    guint value;
} AfeRunRegister;

/* The `plan` of a sweep. */
#define AFE_RUN_PLAN_SWEEP "sweep"

typedef struct {
    gint64 id;         /* in its log; 0 until stored */
    char *uuid;        /* the same in every log that it is merged into */
    gint64 started_us; /* since the Unix epoch, UTC */
    double duration_s;

    char *chip; /* the chip's id; NULL for a file analysed without one */
    char *serial;
    char *lot;
    char *operator_name;
    char *station;
    char *note;

    char *device;    /* a device name, or "file:PATH" */
    char *generator; /* these three with an instrument's identity */
    char *meter;
    char *psu;
    gboolean simulated;
    double clock_hz;
    double temperature_c; /* as noted by the operator */
    double supply_v;      /* likewise, or as the supply measured it */
    char *version;
    char *plan;
    char *plan_text;
    char *revision; /* of the plan: afe_revision_of() its text */
    char *chip_text;
    guint attempt_limit; /* the plan's retests and one, or 0 for no limit */
    gboolean reference;  /* of the plan's reference part, and so no attempt */

    AfeVerdict verdict;
    char *message; /* why it was aborted, ended in an error, or judged nothing */
    guint bin;     /* 0 when none was assigned */
    char *bin_name;
    gboolean marginal; /* a pass with a marginal measurement */
    gboolean retest;   /* set by the log: this chip, lot and serial number were tested before */

    /* Set by the first log that holds the run, and kept by every merge. */
    gint64 sequence_us; /* the start, or just after the part's last attempt if that is later */
    guint attempt;      /* from 1 among those that the log had of the part; 0 for no attempt */
    /* Where the part stood when the run was added or loaded. NULL for no attempt, and in lists. */
    AfePartStanding *part;
    gboolean pruned; /* its curves were dropped from the log */

    GPtrArray *measurements; /* AfeMeasurement */
    GPtrArray *curves;       /* AfeCurve */
    GPtrArray *registers;    /* AfeRunRegister */
    GPtrArray *warnings;     /* char */
    GPtrArray *alerts;   /* char: for the operator, from after it was logged. They are not kept. */
    AfeWriteLog *writes; /* those of an analysed recording, or NULL. The log does not keep them. */
} AfeRun;

/* Starts now, with a fresh uuid and this program's version. Reference counts are atomic. */
AfeRun *afe_run_new(void);
/* With no uuid, time or version: for a run that is read back. */
AfeRun *afe_run_new_blank(void);
AfeRun *afe_run_ref(AfeRun *run);
void afe_run_unref(AfeRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeRun, afe_run_unref)

/* The run owns what these add. A new measurement has the unit that result/measurements.h declares,
 * no limit and the verdict none. */
AfeMeasurement *afe_run_add_measurement(AfeRun *run, const char *name, const char *channel,
                                        double value, double uncertainty);
void afe_measurement_set_unit(AfeMeasurement *measurement, const char *unit);
/* x counts from 0 and y is NAN; the labels are for the caller to set. */
AfeCurve *afe_run_add_curve(AfeRun *run, const char *name, const char *channel, gsize length);
void afe_run_add_register(AfeRun *run, const char *test, const char *name, guint address,
                          guint value);
/* Drops a warning that the run has already. */
void afe_run_warn(AfeRun *run, const char *format, ...) G_GNUC_PRINTF(2, 3);

void afe_curve_set_labels(AfeCurve *curve, const char *title, const char *x_label,
                          const char *x_unit, const char *y_label, const char *y_unit);
void afe_curve_add_mark(AfeCurve *curve, double x, double y, const char *label);
/* Fills a fixed-size label, cutting between characters. */
void afe_label_copy(char *buffer, gsize size, const char *label);

/* The first match, or NULL. A NULL `channel` matches any. */
AfeMeasurement *afe_run_find_measurement(const AfeRun *run, const char *name, const char *channel);
AfeCurve *afe_run_find_curve(const AfeRun *run, const char *name, const char *channel);

/* Raises the run's verdict to the worst of its measurements', and sets `marginal`. */
void afe_run_conclude(AfeRun *run);

/* What `marginal` should be, from the verdict and the measurements. */
gboolean afe_run_is_marginal(const AfeRun *run);

/* Whether the run counts towards yield: it has a serial number and any verdict but none, and it
 * is neither a sweep nor of a reference part. */
gboolean afe_run_is_attempt(const AfeRun *run);

/* Counts from 1 among the run's measurements of the same name and channel. */
guint afe_run_occurrence(const AfeRun *run, guint index);
/* Names that measurement in any language, and alike in every run: "dnl_max:red", "gain#2". */
char *afe_run_measurement_key(const AfeRun *run, guint index);
