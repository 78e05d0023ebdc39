/* Windowed transforms, with a cache of plans and windows that all threads share. */
#pragma once

#include <glib.h>

/* Bins on either side of a line's nearest bin that hold all of its power. */
#define AFE_FFT_LOBE 8

typedef struct AfeFft AfeFft;

typedef struct {
    double bandwidth;   /* the equivalent noise bandwidth, in bins */
    double correlation; /* how many bins of noise power make one independent value */
    double scale;       /* turns |bin|² into the bin's share of the mean square */
} AfeWindowFacts;

/* A transform with buffers of its own, for one thread at a time. */
AfeFft *afe_fft_new(gsize length);
void afe_fft_free(AfeFft *fft);

AfeWindowFacts afe_fft_window(const AfeFft *fft);
/* Adds |bin|² of one block to the `length` / 2 + 1 values of `power`. The bin at half the rate has
 * no mirror, so it counts half. Gives the bins, as afe_fft_transform() does. */
const float *afe_fft_add_power(AfeFft *fft, const guint16 *samples, double mean, double *power);
/* Room for such `power`, set to 0. It is kept with the transform's buffers. */
double *afe_fft_clear_power(AfeFft *fft);
/* The window's transform over its length, at `count` bins from `first` bins beside a line on, with
 * the phase counted at the block's middle. */
void afe_fft_lobe_shape(double first, gsize count, double *shape);

/* A transform without the window, for the two functions below only. */
AfeFft *afe_fft_new_plain(gsize length);
/* The `length` values for the caller to fill. A transform spoils them. */
float *afe_fft_input(AfeFft *fft);
/* Gives `length` / 2 + 1 bins, each a real and an imaginary part. */
const float *afe_fft_transform(AfeFft *fft);
