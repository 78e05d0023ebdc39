/* A figure from the samples' order in time. */
#pragma once

#include "analysis/core/estimate.h"

typedef struct {
    AfeEstimate estimate; /* NAN when the record cannot support one */
    char *note;           /* then the cause; otherwise a remark, or NULL */
} AfeOrderFigure;
