/* Verdicts, and the limits that decide them. */
#pragma once

#include <glib.h>
#include <math.h>

/* From mildest to worst. */
typedef enum {
    AFE_VERDICT_NONE,
    AFE_VERDICT_PASS,
    AFE_VERDICT_INCONCLUSIVE,
    AFE_VERDICT_FAIL,
    AFE_VERDICT_ABORTED,
    AFE_VERDICT_ERROR,
} AfeVerdict;

typedef enum {
    AFE_ORIGIN_NONE,
    AFE_ORIGIN_GUARANTEED, /* a datasheet's Min or Max column */
    AFE_ORIGIN_DERIVED,    /* twice a datasheet's typical error */
    AFE_ORIGIN_USER,       /* a plan */
} AfeOrigin;

/* Inclusive bounds. What is absent is NAN. */
typedef struct {
    double low;
    double high;
    double typical;
    AfeOrigin origin;
} AfeLimit;

#define AFE_LIMIT_NONE ((AfeLimit){NAN, NAN, NAN, AFE_ORIGIN_NONE})

/* Names are for files and JSON, and never change. Labels are translated. */
const char *afe_verdict_name(AfeVerdict verdict);
const char *afe_verdict_label(AfeVerdict verdict);
/* The verdict's word behind its sign, so that colour never tells it alone. */
char *afe_verdict_with_sign(AfeVerdict verdict, const char *word);
gboolean afe_verdict_parse(const char *name, AfeVerdict *verdict);

/* NULL and "" for AFE_ORIGIN_NONE. */
const char *afe_origin_name(AfeOrigin origin);
const char *afe_origin_label(AfeOrigin origin);
gboolean afe_origin_parse(const char *name, AfeOrigin *origin);

gboolean afe_limit_has_bound(const AfeLimit *limit);
gboolean afe_limit_same_bounds(const AfeLimit *a, const AfeLimit *b);

/* With no bound: none. Inside: pass. Outside by less than `uncertainty`, or NAN: inconclusive.
 * Otherwise fail. */
AfeVerdict afe_limit_judge(const AfeLimit *limit, double value, double uncertainty);
