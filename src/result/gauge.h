/* A gauge study: how much of each limit's width the stations or the operators use up themselves. */
#pragma once

#include "result/grid.h"

#include <json-glib/json-glib.h>

/* Who the study's appraisers are. */
typedef enum {
    AFE_GAUGE_BY_EITHER, /* the stations if several measured the same parts, else the operators */
    AFE_GAUGE_BY_STATION,
    AFE_GAUGE_BY_OPERATOR,
} AfeGaugeFactor;

typedef enum {
    AFE_GAUGE_INCONCLUSIVE,
    AFE_GAUGE_ACCEPTABLE,
    AFE_GAUGE_MARGINAL,
    AFE_GAUGE_UNACCEPTABLE,
} AfeGaugeRating;

/* One measurement. What the study cannot tell is NAN. */
typedef struct {
    char *name;
    char *channel;
    char *unit;
    guint occurrence;
    AfeLimit limit; /* of the newest run */
    guint parts;    /* with a value from every appraiser */
    double mean;
    double *means; /* of each appraiser */
    /* Standard deviations, as in analysis/core/anova.h. */
    double repeatability;
    double reproducibility;
    double gauge;
    double part;
    double interaction_p;
    guint freedom;

    /* From afe_gauge_conclude(). */
    double width; /* between the limits; with one limit, twice its distance from the mean */
    AfeGaugeRating rating;
    char *note;
} AfeGaugeResult;

typedef struct {
    char *lot;
    char *chip;
    gboolean simulated;
    AfeGaugeFactor by;
    guint parts;
    guint runs;
    GPtrArray *appraisers; /* char */
    GArray *results;       /* AfeGaugeResult */
    GPtrArray *warnings;   /* char */
} AfeGauge;

AfeGauge *afe_gauge_new(void);
void afe_gauge_free(AfeGauge *gauge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeGauge, afe_gauge_free)

/* Rates each result, and puts the channels of a measurement together. */
void afe_gauge_conclude(AfeGauge *gauge);

/* "10 parts, 90 runs. Stations: A, B, C." */
char *afe_gauge_describe(const AfeGauge *gauge);
/* How to read the table; translated. */
const char *afe_gauge_legend(void);
AfeGrid *afe_grid_gauge(const AfeGauge *gauge);
/* Adds its members to an object that the caller has begun. */
void afe_json_add_gauge(JsonBuilder *builder, const AfeGauge *gauge);
