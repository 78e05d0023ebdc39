/* What a lot looked like: yield, failures, and each measurement's spread.
 *
 * An attempt is a run that afe_run_is_attempt() accepts. A part is all attempts of one
 * chip, lot and serial number; real and simulated attempts are never the same part. */
#pragma once

#include "result/plot.h"

typedef struct {
    guint parts;
    guint attempts;
    guint retested;                     /* parts with more than one attempt */
    guint first_passed;                 /* parts whose first attempt passed */
    guint final[AFE_VERDICT_ERROR + 1]; /* parts by the verdict of their last attempt */
    guint marginal;                     /* parts whose last attempt was a marginal pass */
} AfeYield;

/* One bar of the Pareto chart. A part counts once for each name, however many channels failed. */
typedef struct {
    char *name;  /* a measurement's; "run_" and the verdict for a part that failed none */
    guint first; /* parts that failed it on their first attempt */
    guint final; /* and on the one that decides, unless it is waived */
} AfeLotFailure;

typedef struct {
    guint number;
    char *name;
    guint parts; /* by the attempt that decides */
} AfeLotBin;

/* A part that is not plainly good. */
typedef struct {
    AfePartStanding *standing;
    char *cause;       /* a name as in the Pareto chart: the one that explains the most */
    char *finding;     /* its value and limit, or the run's message */
    char *diagnosis;   /* the measurement's note, or NULL */
    gboolean disputed; /* a later pass, a waiver or the clocks make its `reason` worth showing */
} AfeLotPart;

/* A part belongs to the station of its first attempt. */
typedef struct {
    char *name; /* may be NULL */
    guint attempts;
    guint parts;
    guint first_passed;
    guint passed;
} AfeLotStation;

typedef struct {
    guint station;    /* among the lot's `station_yields` */
    gboolean decides; /* its part's standing */
    gboolean good;    /* it decides, and its part passed with no waiver */
} AfeLotAttempt;

typedef struct {
    guint count; /* of finite values */
    double mean;
    double deviation; /* with n − 1 */
    double min;
    double max;
    double cpk; /* NAN without a limit, a spread or two values, and for a count */
} AfeLotFigures;

/* One measurement. Its figures are over the attempt that decides each part. */
typedef struct {
    char *name;
    char *channel;
    char *unit;
    guint occurrence;        /* from 1: a plan may measure one name several times */
    AfeLimit limit;          /* of the newest attempt */
    gboolean limits_changed; /* some attempts had other limits */
    double *values;          /* one for each of the lot's attempts: finite, or NAN */
    guint parts;             /* that have the measurement, with a value or without */
    guint failed;
    gboolean varies; /* over all attempts */
    AfeLotFigures all;
    AfeLotFigures passed;
} AfeLotStatistic;

typedef struct {
    char *lot; /* NULL when the parts have none, or come from several */
    char *chip;
    gboolean simulated;
    gint64 first_us; /* when the first and the last attempt started */
    gint64 last_us;
    AfeYield yield;
    GArray *attempts;       /* AfeLotAttempt, in the order of testing */
    GArray *station_yields; /* AfeLotStation */
    GPtrArray *to_pull;     /* AfeLotPart: those that stand as failed */
    GPtrArray *undecided;
    GPtrArray *waived;
    GPtrArray *failures;   /* AfeLotFailure, the most frequent first */
    GPtrArray *bins;       /* AfeLotBin, by number */
    GPtrArray *statistics; /* AfeLotStatistic, in the plan's order, with channels together */
    GPtrArray *lots;       /* char: the distinct values among the attempts */
    GPtrArray *plans;
    GPtrArray *revisions; /* the plans as afe_revision_label() names them */
    GPtrArray *stations;
    GPtrArray *operators;
    GPtrArray *warnings; /* char: what was left out, and what makes the figures doubtful */
} AfeLot;

/* Reference counts are atomic. */
AfeLot *afe_lot_new(void);
AfeLot *afe_lot_ref(AfeLot *lot);
void afe_lot_unref(AfeLot *lot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeLot, afe_lot_unref)

/* Each finds the entry, or adds it. The lot owns it. Statistics need the lot's `attempts`. */
AfeLotFailure *afe_lot_failure(AfeLot *lot, const char *name);
AfeLotBin *afe_lot_bin(AfeLot *lot, guint number, const char *name);
AfeLotStatistic *afe_lot_statistic(AfeLot *lot, const char *name, const char *channel,
                                   const char *unit, guint occurrence);

/* Works out the statistics from their values, drops those of no part, and sorts the failures and
 * bins. */
void afe_lot_conclude(AfeLot *lot);

/* The AfeLotStatistic that have a Cpk, by the lower of their two. */
GPtrArray *afe_lot_rank_by_cpk(const AfeLot *lot);

/* Of `count` channels of one measurement, with one limit: a histogram of the parts, and every
 * attempt in the order of testing. A few values far beyond a limit are off the scale. */
AfePlot *afe_lot_plot_distribution(const AfeLot *lot, AfeLotStatistic *const *channels,
                                   guint count);
AfePlot *afe_lot_plot_trend(const AfeLot *lot, AfeLotStatistic *const *channels, guint count);
