/* A series of exposures, and what its analysis gives. */
#pragma once

#include "analysis/sensor/frame-stack.h"

/* The arrays hold AfeExposurePoint, in any order. */
typedef struct {
    guint bits;
    GArray *lit;
    GArray *dark; /* at the same exposure times, or at fewer */
    /* Long stacks for DSNU and PRNU; either may be empty. Several dark ones are averaged, and the
     * lit one nearest to half saturation is taken. */
    GArray *lit_stacks;
    GArray *dark_stacks;
    /* Dark, at the least exposure and at several offsets, which evens out the converter's DNL.
     * If it is empty, the read noise comes from `dark`. */
    GArray *floors;
    /* A bare sensor and converter under our own timing, and not a camera. Temporal noise then
     * leaves out what neighbouring pixels share, the exposures are exact enough to show the
     * converter's INL, and the capacity is to be the well's. */
    gboolean bare;
    double light_drift; /* the light's relative change over the series, if it was measured */
} AfeExposureSeries;

AfeExposureSeries *afe_exposure_series_new(guint bits);
void afe_exposure_series_free(AfeExposureSeries *series);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeExposureSeries, afe_exposure_series_free)

/* A lit point, less the dark level at its exposure time. In codes. */
typedef struct {
    const AfeExposurePoint *point;
    double light;
    double signal;
    double variance;       /* temporal, as measured */
    double shot_variance;  /* less the dark's */
    double variance_error; /* one standard deviation */
    double deviation;      /* from the straight line, in %; NAN outside the fit's range */
} AfeExposureStep;

typedef struct {
    AfeEstimate estimate;
    char *problem; /* why it is inconclusive, or NULL */
} AfeSensorFigure;

typedef struct {
    AfeSensorFigure system_gain;         /* codes per electron */
    AfeSensorFigure read_noise;          /* electrons */
    AfeSensorFigure saturation_capacity; /* electrons */
    AfeSensorFigure dynamic_range;       /* dB */
    AfeSensorFigure linearity_error;     /* % */
    AfeSensorFigure dsnu;                /* electrons */
    AfeSensorFigure prnu;                /* % */
    double dsnu_exposure_s;
    gboolean has_dsnu;
    gboolean has_prnu;

    AfeExposureStep *steps; /* from the least light to the most */
    guint n_steps;
    AfeEstimate saturation;   /* the signal there, in codes; NAN if it was not reached */
    gboolean converter_clips; /* before the sensor does */
    double fit_intercept;     /* of the shot variance */
    double shared_noise;      /* in electrons: what `bare` left out of the read noise */
} AfePhotonTransfer;
