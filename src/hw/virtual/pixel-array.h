/* The virtual board's model of a sensor that a file describes: electrons in wells. */
#pragma once

#include "hw/virtual/input-line.h"

typedef struct AfePixelArray AfePixelArray;

/* A pixel gives (min(photo electrons + dark electrons, full well) + its offset + read noise) ×
 * volts_per_e. Both kinds of electrons have shot noise. The spreads are those of the population
 * that the pixels are drawn from. */
typedef struct {
    double full_well_e;
    double volts_per_e;
    double light_e_per_s; /* at a light of 1, and behind the clearest colour filter */
    double prnu;          /* relative */
    double dark_e_per_s;
    double dark_spread; /* of the dark current, relative */
    double offset_spread_e;
    double read_noise_e;
    double reset_noise_e; /* kTC noise, which CDS removes */
    double flicker;       /* the light's relative amplitude, at twice the mains frequency */
} AfePixelModel;

/* The chip and the sensor must outlive the array. */
AfePixelArray *afe_pixel_array_new(const AfeChip *chip, const AfeSensor *sensor, guint64 seed,
                                   double flicker);
void afe_pixel_array_free(AfePixelArray *array);
const AfePixelModel *afe_pixel_array_model(const AfePixelArray *array);

/* The signal in volts of a line whose exposure ends at `time_s`, valid until the next call. */
const float *afe_pixel_array_read(AfePixelArray *array, const AfeInputSignalLine *line,
                                  double time_s);

/* The share of the video that a path catches at the sampling instants. It is near 1 at the file's
 * own instants, and 0 or less on a path that does not suit the sensor. */
double afe_pixel_array_response(const AfeReadout *readout, const AfePath *path);
/* The rms noise of the sensor's output on that path, without any shot noise. */
double afe_pixel_array_read_noise_e(const AfePixelArray *array, const AfePath *path);
/* The rms spread in the dark of the active pixels that this array has drawn for an output. */
double afe_pixel_array_dsnu_e(const AfePixelArray *array, guint output, double exposure_s);
/* The same of their response to light, relative to its mean. */
double afe_pixel_array_prnu(const AfePixelArray *array, guint output);
