/* A refusal that an option settles carries its question: which option, and the likely answers.
 * Each function does nothing without an error of AFE_ERROR. */
#pragma once

#include <glib.h>

typedef struct {
    char *option; /* as on the command line, without dashes; may differ from the question's */
    char *value;  /* "true" for a flag; "" to leave the option out */
    char *label;  /* translated, or NULL if the option and its value say enough */
} AfeAnswer;

/* `option` must be a static string, or NULL. */
void afe_error_ask(GError **error, const char *option);
/* These two return FALSE, for `return afe_error_offer(…)`. The likeliest answer comes first. */
gboolean afe_error_offer(GError **error, const char *option, const char *value, const char *label);
/* `answers` is as "format=hex format=text". */
gboolean afe_error_offer_each(GError **error, const char *answers);

/* NULL if no option is known to settle it. */
const char *afe_error_option(const GError *error);
/* NULL past the last one. There are none if the value must be typed. */
const AfeAnswer *afe_error_answer(const GError *error, guint index);
