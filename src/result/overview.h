/* A run's measurements in the order in which everyone reads them: what decided the verdict, the
 * judged groups, and then the figures that have no limit. */
#pragma once

#include "result/run.h"

/* One measurement on all the channels that share its limit. */
typedef struct {
    GPtrArray *cells;            /* AfeMeasurement, borrowed from the run */
    const AfeMeasurement *worst; /* by verdict, and then by margin */
    gboolean decided;            /* it is in the first section too */
} AfeOverviewRow;

typedef enum {
    AFE_SECTION_DECIDING, /* for a clean pass: what came closest to a limit */
    AFE_SECTION_JUDGED,
    AFE_SECTION_UNJUDGED,
} AfeSectionKind;

typedef struct {
    AfeSectionKind kind;
    char *title;                 /* translated */
    GPtrArray *rows;             /* AfeOverviewRow; never empty */
    const AfeOverviewRow *worst; /* of them */
} AfeOverviewSection;

typedef struct {
    GPtrArray *channels; /* const char; a lone NULL if no measurement has a channel */
    GPtrArray *sections; /* AfeOverviewSection */
    GPtrArray *rows;     /* owns them all */
} AfeOverview;

/* The run must outlive it. */
AfeOverview *afe_overview_new(const AfeRun *run);
void afe_overview_free(AfeOverview *overview);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeOverview, afe_overview_free)

/* NULL if the row has none on that channel. */
const AfeMeasurement *afe_overview_cell(const AfeOverviewRow *row, const char *channel);
