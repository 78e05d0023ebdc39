#include "hw/virtual/random.h"

#include <math.h>
#include <string.h>

AfeRandom afe_random_new(guint64 seed, guint stream)
{
    AfeRandom mixer = {seed};
    mixer.state = afe_random_next(&mixer) ^ stream;
    return (AfeRandom){afe_random_next(&mixer)};
}

double afe_random_range(AfeRandom *random, double low, double high)
{
    return low + (high - low) * ldexp((double)(afe_random_next(random) >> 11), -53);
}

/* Wellons's hash "lowbias32". */
static inline guint32 scramble(guint32 x)
{
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
}

static inline gint32 bits_of(float x)
{
    gint32 bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline float float_of(gint32 bits)
{
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* To 2e-6: the exponent, and the series of 2·artanh for a mantissa from √½ to √2. */
static inline float quick_log(float x)
{
    gint32 exponent = (bits_of(x) - bits_of((float)(G_SQRT2 / 2))) >> 23;
    float mantissa = float_of(bits_of(x) - exponent * (1 << 23));
    float s = (mantissa - 1) / (mantissa + 1);
    return (float)exponent * (float)G_LN2 + s * (2 + s * s * (2.0F / 3 + s * s * 0.4F));
}

/* To 5e-6: half the exponent as a guess at 1/√x, and two of Newton's steps. */
static inline float quick_root(float x)
{
    float r = float_of(0x5f375a86 - (bits_of(x) >> 1));
    r *= 1.5F - 0.5F * x * r * r;
    r *= 1.5F - 0.5F * x * r * r;
    return x * r;
}

/* The Box-Muller transform, with Taylor series in half the angle. */
AFE_VECTORISED static void fill_noise(guint32 radius_key, guint32 angle_key, float *noise)
{
    for (guint32 i = 0; i < AFE_BLOCK / 2; i++) {
        guint32 place = i * 0x9e3779b9U;
        float share = ((float)(gint32)(scramble(radius_key + place) >> 1) + 0.5F) * 0x1p-31F;
        float radius = quick_root(fabsf(2 * quick_log(share)));
        float t = (float)(gint32)scramble(angle_key + place) * (float)(G_PI * 0x1p-32);
        float q = t * t;
        float s =
            t * (1 + q * (-1.0F / 6 + q * (1.0F / 120 + q * (-1.0F / 5040 + q * (1.0F / 362880)))));
        float c = 1 + q * (-0.5F + q * (1.0F / 24 + q * (-1.0F / 720 + q * (1.0F / 40320))));
        noise[i] = radius * 2 * s * c;
        noise[i + AFE_BLOCK / 2] = radius * (1 - 2 * s * s);
    }
}

void afe_random_fill_noise(AfeRandom *random, float *noise)
{
    guint64 keys = afe_random_next(random);
    fill_noise((guint32)keys, (guint32)(keys >> 32), noise);
}

/* Newton's method on the normal distribution function, from a neighbouring quantile. */
static double normal_quantile(double share, double x)
{
    for (int i = 0; i < 8; i++)
        x -= (erfc(-x / G_SQRT2) / 2 - share) * sqrt(2 * G_PI) * exp(x * x / 2);
    return x;
}

const float *afe_random_noise_table(void)
{
    static float table[AFE_NOISE_TABLE_SIZE];
    static gsize filled;
    if (g_once_init_enter(&filled)) {
        double x = 0;
        double power = 0;
        for (int i = AFE_NOISE_TABLE_SIZE / 2; i < AFE_NOISE_TABLE_SIZE; i++) {
            x = normal_quantile((i + 0.5) / AFE_NOISE_TABLE_SIZE, x);
            table[i] = (float)x;
            table[AFE_NOISE_TABLE_SIZE - 1 - i] = (float)-x;
            power += 2 * x * x / AFE_NOISE_TABLE_SIZE;
        }
        for (int i = 0; i < AFE_NOISE_TABLE_SIZE; i++)
            table[i] /= (float)sqrt(3 * power);
        g_once_init_leave(&filled, 1);
    }
    return table;
}
