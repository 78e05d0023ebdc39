/* Numbers, limits and times as people read them: the same in tables, the window and reports.
 * The caller frees every string. None is NULL, and none holds a unit. */
#pragma once

#include "result/run.h"

/* Whole numbers in full, others to four significant digits. NAN gives a dash. */
char *afe_format_number(double value);

/* "0.483 ± 0.031": the uncertainty to two digits, and the value to the same place. */
char *afe_format_value(double value, double uncertainty);

/* The same, with more digits where rounding would move the value across a limit. */
char *afe_format_measurement(const AfeMeasurement *measurement);

/* "≤ 1.5", "≥ -1", "-1 … 1.5", "= 0", or "" without bounds. */
char *afe_format_limit(const AfeLimit *limit);
/* The typical value, or "". */
char *afe_format_typical(const AfeLimit *limit);

/* The verdict's label, or "Pass (marginal)". Not to be freed. */
const char *afe_format_verdict(AfeVerdict verdict, gboolean marginal);

/* "97.3 %". Only all gives 100 % and only none 0 %. A `whole` of 0 gives a dash. */
char *afe_format_share(guint part, guint whole);

/* To two decimals, rounded down. */
char *afe_format_cpk(double cpk);

/* "2026-03-14 09:26:53 UTC" */
char *afe_format_time(gint64 unix_us);

/* For machines: "2026-03-14T09:26:53.589793Z". */
char *afe_format_iso_time(gint64 unix_us);

/* For machines: the fewest digits that read back as `value`. NAN and infinities give "". */
char *afe_format_exact(double value);

/* Whether a character could control a terminal, or reorder or break the text around it. */
gboolean afe_format_is_unsafe(gunichar letter);
/* Users' text on one line of valid UTF-8, with those characters as escapes. NULL gives "". */
char *afe_format_line(const char *text);
/* The same, but line ends and tabs stay. */
char *afe_format_lines(const char *text);
