/* What measurements are called in front of people. */
#pragma once

#include <glib.h>

/* The known name that is equal or close to `name`, or NULL. */
const char *afe_measurement_nearest(const char *name);

/* Translated: "dnl_max" gives "DNL, highest". A plan's suffix follows in brackets, and an unknown
 * name gives itself. */
const char *afe_measurement_label(const char *name);

/* The label, with the channel if there is one: "DNL, highest (red)". */
char *afe_measurement_title(const char *name, const char *channel);
