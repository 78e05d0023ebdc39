/* The bench around a virtual part: its generator's errors, and mains hum. */
#pragma once

#include "hw/virtual/virtual.h"

#define AFE_MAINS_HZ 50.0

/* What a device name asks for. NAN leaves a value to the kind of lab. */
typedef struct {
    gboolean typical;
    double h2_dbc;
    double h3_dbc;
    double hum_lsb;
    double drift_ppm;
    double edge_ns;
} AfeLabSpec;

#define AFE_LAB_SPEC_IDEAL ((AfeLabSpec){FALSE, NAN, NAN, NAN, NAN, NAN})

/* Pin voltage = (level + peak × (1 + drifted) × bend(wave)) × (1 + scale_error) + offset_v. */
typedef struct {
    double h2; /* the harmonics' amplitudes over the tone's, with their signs */
    double h3;
    double drift;      /* of a wave's amplitude over one test, relative */
    double wave_steps; /* from a wave's centre to a peak; 0: smooth */
    double edge_s;     /* a square wave's rise time, from 10 to 90 % */
    double scale_error;
    double offset_v;
    double hum_v;     /* rms */
    double hum_phase; /* at time zero, in cycles */
    AfeVirtualRating rating;
} AfeLab;

/* `noise_lsb` is the part's own at unit gain. */
AfeLab afe_lab_make(const AfeLabSpec *spec, const AfeChip *chip, double noise_lsb, guint64 seed);

/* The output amplifier's transfer curve, for a wave from −1 to 1. Chebyshev polynomial n turns a
 * sine into its harmonic n. */
static inline double afe_lab_bend(const AfeLab *lab, double x)
{
    return x + lab->h2 * (2 * x * x - 1) + lab->h3 * (4 * x * x - 3) * x;
}

/* What the generator gives when it is set to a level. */
static inline double afe_lab_level_v(const AfeLab *lab, double set_v)
{
    return set_v * (1 + lab->scale_error) + lab->offset_v;
}

/* What it gives as a wave's peak, this many tests after the wave was set. */
double afe_lab_peak_v(const AfeLab *lab, double amplitude_vpp, double tests);

/* The share of a square wave's step that is still to come, this long after its edge began. */
double afe_lab_edge_left(const AfeLab *lab, double time_s);

double afe_lab_hum_v(const AfeLab *lab, double time_s);

/* The largest bend that the typical generator's rating allows, over the wave's peak. */
double afe_lab_typical_rated_bend(void);
