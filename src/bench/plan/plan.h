/* A test plan, as its file describes it. It never changes once loaded, so threads can share it.
 * The title and summary are untranslated: show them through afe_translate(). */
#pragma once

#include "chip/chip.h"

#define AFE_PLAN_DEFAULT "production"

typedef struct AfeProcedure AfeProcedure;

/* One test, from a "[test NAME]" section. Lists are NULL-terminated; an empty one means all. */
typedef struct {
    const char *name;
    const AfeProcedure *procedure;
    const char *const *chips;
    const char *const *channels;
    const char *const *settings; /* "REG=VALUE", on top of the test's set-up */
    const char *suffix;          /* added to the names of its measurements and curves, or NULL */
    gsize samples;               /* a channel; 0 leaves the record length to the procedure */
    gsize most_samples;          /* that a precision may take; 0: any number */
    double precision_lsb;        /* the uncertainty wanted of DNL; NAN for the default */
    gboolean ramp;               /* linearity from a ramp, not a sine */
    gboolean end_point;          /* INL from the end-point line, not the best fit */
    gboolean every_code;         /* a DAC's every code, not only its ends and a few between */
    double frequency_hz;         /* of the tone; NAN for the default */
    double supply_v;             /* 0: the run's own */
} AfePlanTest;

/* A user limit, a guard band or both, from a "[limit NAME]" section. */
typedef struct {
    const char *name; /* a measurement's */
    const char *const *chips;
    const char *const *channels;
    double low; /* NAN keeps the chip's bound */
    double high;
    double high_percent; /* of full scale, for a figure in LSB; the higher of the two holds */
    double guard;        /* a pass must lie this far inside the limits, or it is marginal */
    gboolean fallback;   /* only for a chip whose file has no limit of this name */
    gboolean ignore;     /* report the value without a verdict */
} AfePlanLimit;

/* From a "[bin NUMBER]" section. */
typedef struct {
    guint number;
    const char *name;
    AfeVerdict verdict;
    gboolean marginal;               /* only a marginal pass */
    const char *const *measurements; /* patterns, of which one must have the verdict; or empty */
} AfePlanBin;

/* From the "[reference]" section. */
typedef struct {
    const char *serial;       /* NULL when the plan has no reference part */
    const char *run;          /* the uuid of its stored run; NULL for its first pass */
    double tolerance_percent; /* of a limit's width */
    double hours;             /* for which a pass of it holds */
} AfePlanReference;

typedef struct {
    const char *id; /* the file's name without ".plan" */
    const char *title;
    const char *summary;
    const char *text;            /* the whole file */
    const char *const *chips;    /* those it is written for; empty for all */
    const char *const *settings; /* "REG=VALUE" that the board needs in every test */
    gboolean stop_on_failure;
    gboolean guard_fails; /* a value in a guard band fails, and is not merely marginal */
    guint retries;        /* how often a value too near its limit is measured again, for longer */
    guint attempt_limit;  /* one more than the retests that it allows, or 0 for any number */
    guint failures_in_a_row; /* in one bin, that raise an alert; 0 for none */
    AfePlanReference reference;
    const char *command; /* or NULL. It reaches AfeRunOptions only with the user's consent. */
    double command_timeout_s;

    const AfePlanTest *tests;
    guint n_tests;
    const AfePlanLimit *limits;
    guint n_limits;
    const AfePlanBin *bins;
    guint n_bins;

    /* Private. */
    struct AfeKeys *keys;
} AfePlan;

/* The ids of the shipped plans and the user's own. */
GStrv afe_plan_list(void);

/* By id or by path; NULL means AFE_PLAN_DEFAULT. Reference counts are atomic. */
AfePlan *afe_plan_load(const char *id_or_path, GError **error);
/* From a file's decoded text; `path` gives the id and is used in messages. */
AfePlan *afe_plan_parse(const char *text, const char *path, GError **error);
AfePlan *afe_plan_ref(const AfePlan *plan);
void afe_plan_unref(AfePlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePlan, afe_plan_unref)

/* The names of the measurements that a test can give, with its suffix. */
GStrv afe_plan_test_measurements(const AfePlanTest *test);

/* Whether the plan's settings and channels exist on this chip. The runner checks this too. */
gboolean afe_plan_check(const AfePlan *plan, const AfeChip *chip, GError **error);

/* Whether one of the lists above admits `name`. */
static inline gboolean afe_plan_list_admits(const char *const *list, const char *name)
{
    if (!list || !*list)
        return TRUE;
    for (; name && *list; list++) {
        if (g_ascii_strcasecmp(*list, name) == 0)
            return TRUE;
    }
    return FALSE;
}
