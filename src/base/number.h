/* Numbers as users type them. Each parser takes the whole text or nothing. */
#pragma once

#include <glib.h>

/* A finite decimal number with a decimal point. */
gboolean afe_number_parse(const char *text, double *value);

/* Decimal, 0x… or 0b…, with an optional sign. A leading 0 does not mean octal. */
gboolean afe_number_parse_int(const char *text, gint64 *value);

/* A number and what follows it, as in "6 dB". `*unit` points into `text`, and may be empty. */
gboolean afe_number_parse_quantity(const char *text, double *value, const char **unit);

/* A frequency in Hz from "25000000", "25MHz", "500 kHz" or "25M". */
gboolean afe_number_parse_hz(const char *text, double *hz);

/* A time above zero from "10ms", "250 us", "250µs" or "1.5s". The unit is required. */
gboolean afe_number_parse_seconds(const char *text, double *seconds);
/* The reverse, in four digits. */
char *afe_number_format_seconds(double seconds);
