/* What each measurement is. Plans, the front ends, reports and exports all read this table. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_GROUP_LEVEL,
    AFE_GROUP_NOISE,
    AFE_GROUP_LINEARITY,
    AFE_GROUP_SPECTRUM,
    AFE_GROUP_GAIN,
    AFE_GROUP_OFFSET,
    AFE_GROUP_BLACK_LEVEL,
    AFE_GROUP_SENSOR,
    AFE_GROUP_SUPPLY,
} AfeMeasurementGroup;

typedef struct {
    const char *name; /* scripts and logs hold it, so it never changes */
    /* A result may have another: gains follow the chip's file, and a frequency is in "fs" when
     * the sample rate is unknown. */
    const char *unit;
    AfeMeasurementGroup group;
    gboolean is_count;
    const char *title; /* this and the meaning are untranslated */
    const char *meaning;
} AfeMeasurementInfo;

/* Ends with a NULL name. */
extern const AfeMeasurementInfo afe_measurement_table[];

/* The name may carry a plan's suffix. NULL if it is unknown, as a newer program's log may hold. */
const AfeMeasurementInfo *afe_measurement_info(const char *name);

gboolean afe_measurement_is_count(const char *name);

/* Whether it describes a tone in the noise, and so keeps any limit by being absent. */
gboolean afe_measurement_is_spur(const char *name);

const char *afe_measurement_group_name(AfeMeasurementGroup group);
const char *afe_measurement_group_title(AfeMeasurementGroup group); /* translated */

/* The known name that is equal or close to `name`, or NULL. */
const char *afe_measurement_nearest(const char *name);

/* Translated: "dnl_max" gives "DNL, highest". A plan's suffix follows in brackets, and an unknown
 * name gives itself. */
const char *afe_measurement_label(const char *name);

/* One translated sentence, or NULL for an unknown name. */
const char *afe_measurement_meaning(const char *name);

/* The label, with the channel if there is one: "DNL, highest (red)". */
char *afe_measurement_title(const char *name, const char *channel);
/* The same, with "#2" after it where a plan measures it a second time. */
char *afe_measurement_nth_title(const char *name, const char *channel, guint occurrence);
