/* Seeded random numbers, fast enough to give every sample its own noise. GRand's Mersenne Twister
 * and libm's logarithm would take most of a virtual run's time. */
#pragma once

#include "hw/virtual/block.h"

#define AFE_NOISE_TABLE_SIZE 4096

typedef struct {
    guint64 state;
} AfeRandom;

/* Steele, Lea and Flood's SplitMix64. */
static inline guint64 afe_random_next(AfeRandom *random)
{
    guint64 z = random->state += 0x9e3779b97f4a7c15ULL;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
}

/* Each kind of error has a stream of its own, so a fault or a lab changes nothing else in a part.
 * The numbers decide which part a seed gives. */
enum {
    AFE_STREAM_NOISE,
    AFE_STREAM_FAULT,
    AFE_STREAM_CHANNELS,
    AFE_STREAM_ADCS, /* and one more for each further converter */
    AFE_STREAM_PIXELS = 100,
    AFE_STREAM_LIGHT,
    AFE_STREAM_WAVE,
    AFE_STREAM_LAB,
    AFE_STREAM_COUPLING,
    AFE_STREAM_CURRENT,
    AFE_STREAM_CONVERSIONS = 200,
    AFE_STREAM_LATENCIES,
};

/* Streams of one seed are independent of each other. */
AfeRandom afe_random_new(guint64 seed, guint stream);

double afe_random_range(AfeRandom *random, double low, double high);

/* AFE_BLOCK values of unit variance, Gaussian out to 6.6 sigma. */
void afe_random_fill_noise(AfeRandom *random, float *noise);

/* The normal distribution's quantiles, scaled so that three of them add up to a variance of 1. */
const float *afe_random_noise_table(void);

/* Unit variance, and Gaussian out to about 6 sigma. */
static inline float afe_random_noise(AfeRandom *random, const float *table)
{
    guint64 bits = afe_random_next(random);
    return table[bits % AFE_NOISE_TABLE_SIZE] + table[(bits >> 20) % AFE_NOISE_TABLE_SIZE] +
           table[(bits >> 40) % AFE_NOISE_TABLE_SIZE];
}
