/* The register writes in a logic analyser's recording, as plain data. */
#pragma once

#include <glib.h>

typedef struct {
    double time_s;   /* NAN if the file does not give its unit of time */
    double position; /* in the file's own unit */
    int address;     /* -1 for a reset pulse, or a frame that could not be read */
    guint value;
    char *name;        /* the register's, or NULL */
    char *meaning;     /* its fields afterwards, or what else happened */
    gboolean doubtful; /* the pins may have been sampled too slowly, or had a glitch */
    guint section;     /* the one that starts after it, or 0 */
} AfeLoggedWrite;

/* A part of the recording in which the registers stay the same. They count from 1. */
typedef struct {
    double start_s; /* NAN if unknown */
    guint64 samples;
} AfeLoggedSection;

typedef struct {
    GArray *writes;   /* AfeLoggedWrite; the first of many */
    GArray *sections; /* AfeLoggedSection; likewise */
    guint64 n_writes;
    guint64 n_sections;
    guint64 section; /* the one that was read, or 0 */
} AfeWriteLog;

AfeWriteLog *afe_write_log_new(void);
AfeWriteLog *afe_write_log_ref(AfeWriteLog *log);
void afe_write_log_unref(AfeWriteLog *log);
