#include "hw/virtual/lab.h"

#include "hw/virtual/random.h"

#include <math.h>

/* A mid-priced function generator. */
#define TYPICAL_H2_DBC (-55.0)
#define TYPICAL_H3_DBC (-60.0)
#define TYPICAL_DRIFT_PPM 300.0
#define TYPICAL_WAVE_BITS 14
#define TYPICAL_EDGE_NS 10.0
#define TYPICAL_SCALE_ERROR 0.01
#define TYPICAL_OFFSET_V 0.002
/* Its output filter has two poles, which overshoot by 2 % and rise in 2.39 radians. */
#define EDGE_DAMPING 0.78
#define EDGE_RISE_RADIANS 2.39
#define EDGE_SETTLED_RISES 10
/* The hum beside it, over the part's own noise. */
#define TYPICAL_HUM_SHARE (1.0 / 3)
/* A data sheet keeps this margin over what an instrument does. */
#define RATING_MARGIN_DB 6

static double choose(double asked, gboolean typical, double if_typical, double if_ideal)
{
    if (!isnan(asked))
        return asked;
    return typical ? if_typical : if_ideal;
}

AfeLab afe_lab_make(const AfeLabSpec *spec, const AfeChip *chip, double noise_lsb, guint64 seed)
{
    gboolean typical = spec->typical;
    double h2_dbc = choose(spec->h2_dbc, typical, TYPICAL_H2_DBC, -INFINITY);
    double h3_dbc = choose(spec->h3_dbc, typical, TYPICAL_H3_DBC, -INFINITY);
    double hum_lsb = choose(spec->hum_lsb, typical, TYPICAL_HUM_SHARE * noise_lsb, 0);
    AfeLab lab = {
        .drift = choose(spec->drift_ppm, typical, TYPICAL_DRIFT_PPM, 0) * 1e-6,
        .wave_steps = typical ? (1 << (TYPICAL_WAVE_BITS - 1)) - 1 : 0,
        .edge_s = choose(spec->edge_ns, typical, TYPICAL_EDGE_NS, 0) * 1e-9,
        .hum_v = hum_lsb / chip->model.codes_per_v,
        .rating = {.distortion_dbc = fmax(h2_dbc, h3_dbc) + RATING_MARGIN_DB,
                   .level_error = typical ? TYPICAL_SCALE_ERROR : 0,
                   .offset_error_v = typical ? TYPICAL_OFFSET_V : 0},
    };

    /* Every draw is made in every lab, so that one key changes nothing else. */
    AfeRandom random = afe_random_new(seed, AFE_STREAM_LAB);
    lab.h2 = copysign(pow(10, h2_dbc / 20), afe_random_range(&random, -1, 1));
    lab.h3 = copysign(pow(10, h3_dbc / 20), afe_random_range(&random, -1, 1));
    lab.scale_error = lab.rating.level_error * afe_random_range(&random, -1, 1);
    lab.offset_v = lab.rating.offset_error_v * afe_random_range(&random, -1, 1);
    lab.hum_phase = afe_random_range(&random, 0, 1);
    return lab;
}

/* An output stage warms up after each new setting: quickly at first, and then ever more slowly. */
double afe_lab_peak_v(const AfeLab *lab, double amplitude_vpp, double tests)
{
    return amplitude_vpp / 2 * (1 + lab->scale_error) * (1 + lab->drift * log2(1 + tests));
}

double afe_lab_edge_left(const AfeLab *lab, double time_s)
{
    if (time_s >= EDGE_SETTLED_RISES * lab->edge_s)
        return 0;
    double angle = EDGE_RISE_RADIANS * time_s / lab->edge_s;
    double ringing = sqrt(1 - EDGE_DAMPING * EDGE_DAMPING);
    return exp(-EDGE_DAMPING * angle) * sin(ringing * angle + acos(EDGE_DAMPING)) / ringing;
}

double afe_lab_hum_v(const AfeLab *lab, double time_s)
{
    if (lab->hum_v == 0)
        return 0;
    return G_SQRT2 * lab->hum_v * sin(2 * G_PI * (AFE_MAINS_HZ * time_s + lab->hum_phase));
}

/* Chebyshev polynomials 2 and 3 end 4/3 and 8/5 from their best-fit lines. */
double afe_lab_typical_rated_bend(void)
{
    return pow(10, (TYPICAL_H2_DBC + RATING_MARGIN_DB) / 20) * (4.0 / 3 + 8.0 / 5);
}
