/* Which runs of a log are meant. All zeroes means every run. The strings are borrowed. */
#pragma once

#include "result/verdict.h"

typedef enum {
    AFE_RUN_SOURCE_ANY,
    AFE_RUN_SOURCE_REAL,
    AFE_RUN_SOURCE_SIMULATED,
} AfeRunSource;

#define AFE_VERDICT_BIT(verdict) (1u << (verdict))

typedef struct {
    const char *chip; /* in any letter case */
    const char *lot;  /* these match exactly; "" matches the runs that have none */
    const char *serial;
    const char *station;
    const char *operator_name;
    const char *plan;
    const char *search; /* a piece of the serial number, lot, operator or note */
    guint verdicts;     /* AFE_VERDICT_BIT()s */
    AfeRunSource source;
    gint64 since_us; /* started at or after */
    gint64 until_us; /* started before */
} AfeFilter;

gboolean afe_filter_is_empty(const AfeFilter *filter);

/* Reads "2026-03-14", "2026-03-14 09:30" or an ISO 8601 time; UTC unless it names a zone. With
 * `until`, a date alone means the end of that day. */
gboolean afe_filter_parse_time(const char *text, gboolean until, gint64 *unix_us, GError **error);

/* Reads "fail,error". */
gboolean afe_filter_parse_verdicts(const char *text, guint *verdicts, GError **error);
