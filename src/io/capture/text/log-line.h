/* One line of a log, taken apart into numbers and their labels. Time stamps are dropped. */
#pragma once

#include "io/capture/text/cells.h"

/* The label of the 12 in "adc[12] = 512": a sample's number, or a channel's. */
#define AFE_LOG_INDEX "index"

/* A byte's place: AFE_LOG_IN_NUMBERS plus its offset there, or one of the others. */
enum {
    AFE_LOG_FIXED,
    AFE_LOG_IN_STAMP,
    AFE_LOG_IN_NUMBERS
};

typedef struct {
    GString *numbers; /* between tabs */
    GString *labels;  /* likewise, with units: lines of one kind have the same */
    GString *lead;    /* what stands just before the last labelled number, as "ADC=" */
    guint count;
    gboolean marked; /* as only a log is: a number follows ":" or "=", or a stamp "->" */
    gboolean worded; /* less surely: a number has a word before it, or a unit */
    gboolean has_fraction, has_whole;

    /* The text, and the place of each of its bytes. */
    GString *text;
    GArray *places;
} AfeLogLine;

void afe_log_line_init(AfeLogLine *line);
void afe_log_line_clear(AfeLogLine *line);
void afe_log_line_parse(AfeLogLine *line, AfeTextSpan text, gboolean hex);
