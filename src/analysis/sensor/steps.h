/* The parts of the photon-transfer analysis. Private to this folder. */
#pragma once

#include "analysis/sensor/series.h"

/* EMVA 1288's own conditions. */
#define AFE_QUANTISATION_VARIANCE (1.0 / 12)
#define AFE_LEAST_VARIANCE 0.24
#define AFE_GAIN_FIT_RANGE 0.7

static inline const AfeExposurePoint *afe_point_at(const GArray *points, guint index)
{
    return &g_array_index(points, AfeExposurePoint, index);
}

static inline double afe_point_variance(const AfeExposureSeries *series,
                                        const AfeExposurePoint *point)
{
    return series->bare ? point->local_variance : point->variance;
}

static inline gboolean afe_step_is_clear(const AfePhotonTransfer *result,
                                         const AfeExposureStep *step)
{
    return !(step->signal > 0.95 * result->saturation.value);
}

/* steps.c */

/* Fills in `steps`. The series has a dark point. */
void afe_steps_build(const AfeExposureSeries *series, AfePhotonTransfer *result);
/* The temporal variance in the dark, with no dark current's as far as the series shows it. */
AfeEstimate afe_steps_dark_variance(const AfeExposureSeries *series,
                                    const AfePhotonTransfer *result);

/* saturation.c: sets `saturation` and `converter_clips`. */
void afe_steps_find_saturation(const AfeExposureSeries *series, AfePhotonTransfer *result);

/* response.c. These need the saturation, and change nothing unless the series is bare. */

/* The response's slope at a signal, over its mean slope. */
double afe_steps_slope(const AfeExposureSeries *series, const AfePhotonTransfer *result,
                       double signal);
/* What a lit point's `signal` would be at the mean slope. */
double afe_steps_straight_signal(const AfeExposureSeries *series, const AfePhotonTransfer *result,
                                 const AfeExposurePoint *point, double signal);

/* gain.c: sets `system_gain` and `fit_intercept`. Returns the cause if it is inconclusive. */
char *afe_steps_fit_gain(const AfeExposureSeries *series, AfePhotonTransfer *result);

/* light.c */

/* The cause, if the light changed from frame to frame or over the series; or NULL. */
char *afe_steps_check_light(const AfeExposureSeries *series, const AfePhotonTransfer *result);
/* Sets `linearity_error` and each step's deviation. It needs the saturation. */
void afe_steps_fit_linearity(const AfeExposureSeries *series, AfePhotonTransfer *result);
