/* What a column's name says. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_NAME_DATA = 1 << 0,
    AFE_NAME_INDEX = 1 << 1,
    AFE_NAME_TIME = 1 << 2,
    AFE_NAME_VOLTS = 1 << 3,
    AFE_NAME_CODE = 1 << 4,
    AFE_NAME_BIN = 1 << 5, /* a histogram's */
    AFE_NAME_COUNT = 1 << 6,
    AFE_NAME_SETTING = 1 << 7,
    AFE_NAME_CHANNEL = 1 << 8, /* "channel", but not "channel 2" */
} AfeNameMeaning;

/* Its AfeNameMeaning bits. `name` may be NULL. */
guint afe_column_name_meanings(const char *name);

/* In any letter case. With `loosely`, a unit, or a bus's range and scope, may be left out. */
gboolean afe_column_name_matches(const char *name, const char *wanted, gboolean loosely);

/* 12 for "adc[11:0]" or "adc[11..0]"; 0 for a name that is no bus's, or NULL. */
guint afe_column_name_bus_width(const char *name);
