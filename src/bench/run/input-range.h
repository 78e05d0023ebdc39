/* Finds, by measuring, the generator's settings that put a signal where the converter wants it.
 * A stimulus that is in place and good enough is kept. When none can be found, the error is
 * AFE_ERROR_INCONCLUSIVE and says what to check. */
#pragma once

#include "bench/run/probe.h"

/* The pin voltage that should give `level`, and the codes that a volt should add, with its sign. */
double afe_input_range_predict_v(const AfeProbe *probe, double level);
double afe_input_range_slope(const AfeProbe *probe);

/* The nearest voltage that the generator can give and the chip may take. */
double afe_input_range_settable_v(const AfeRig *rig, double pin_v);

typedef struct {
    double level;
    double tolerance;
    guint only_inputs; /* as in AfeStimulus */
} AfeAim;

/* Leaves a DC level applied that reads within the tolerance, or as near as the chip's input range
 * allows. `rig->stimulus` holds its voltage. */
gboolean afe_input_range_seek(AfeProbe *probe, const AfeAim *aim, AfeLevelReading *reading,
                              GError **error);

/* The same for mid-scale, give or take a tenth of the range. */
gboolean afe_input_range_centre(AfeProbe *probe, AfeLevelReading *reading, GError **error);

/* NULL, or why a measured slope is too far from the nominal one to be the part's own. */
char *afe_input_range_check_slope(const AfeProbe *probe, double codes_per_v);

/* A wave's peaks, as a share of the way from mid-scale to a rail. */
typedef struct {
    double wanted;
    double least;
    double most;
    double least_by_hand;
    double most_by_hand;
} AfePeakRange;

/* Leaves a sine or a ramp applied whose two peaks lie within `reach`, at a frequency close to
 * `near_hz` (NAN: the bench's choice) that is not locked to the clock. It also stops at a data bit
 * that never moves, for the caller's analysis to name. */
gboolean afe_input_range_fit_wave(AfeProbe *probe, AfeStimulusKind kind, double near_hz,
                                  const AfePeakRange *reach, GError **error);
