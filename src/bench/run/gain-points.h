/* The gain codes that a test visits, and the channel's slope at each. */
#pragma once

#include "bench/run/probe.h"

#define AFE_EVERY_CODE G_MAXUINT

typedef struct {
    guint code;
    double nominal; /* V/V */
    double boost;   /* the boost stage's share of that; 1 without */
} AfeGainPoint;

/* AfeGainPoint, by rising gain: `count` codes spread evenly from end to end without the boost, and
 * the probe's present code. With a boost, also the two end codes under it, or all of them for
 * AFE_EVERY_CODE. */
GArray *afe_gain_points(const AfeProbe *probe, guint count);

/* The greatest gain, or the least. */
AfeGainPoint afe_gain_point_extreme(const AfeProbe *probe, gboolean greatest);

/* What refers noise to the input, by the nominal gain. */
AfeEstimate afe_gain_input_mv_per_lsb(const AfeProbe *probe);

guint afe_probe_gain_code(const AfeProbe *probe);
void afe_probe_set_gain(AfeProbe *probe, guint code);

typedef struct {
    /* Codes a volt, or codes an offset step on a channel that the generator cannot reach. The
     * uncertainty leaves out what all the points share. */
    AfeEstimate slope;
    double step_uncertainty; /* what matters when neighbours are compared */
    double scatter;          /* the part of that which is random */
} AfeGainSlope;

/* Measures `count` probes that are all driven, or one that is not. `slopes` gets a row of
 * `points->len` for each. */
gboolean afe_gain_measure_slopes(AfeTrial *trial, const AfeProbe *probes, guint count,
                                 const GArray *points, AfeGainSlope *slopes, GError **error);

/* What all slopes of a driven probe share, relative and at 95 %: the generator's error, and how
 * well the converter's LSB is defined. */
double afe_gain_scale_error(const AfeProbe *probe);
