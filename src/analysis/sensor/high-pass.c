#include "analysis/sensor/high-pass.h"

#include "analysis/core/stats.h"

#define TAPS 19
#define SHORTEST_SIDE (2 * TAPS)

typedef struct {
    gsize length;
    double taps[TAPS];
    double power;
} Kernel;

static Kernel make_kernel(gsize side)
{
    if (side < SHORTEST_SIDE)
        return (Kernel){1, {1}, 1};
    Kernel kernel = {.length = TAPS};
    for (int a = 0; a < 7; a++) {
        for (int b = 0; b < 11; b++) {
            for (int c = 0; c < 3; c++)
                kernel.taps[a + b + c] += (c == 1 ? 2 : 1) / (7.0 * 11 * 4);
        }
    }
    for (int i = 0; i < TAPS; i++)
        kernel.power += kernel.taps[i] * kernel.taps[i];
    return kernel;
}

AfeEstimate afe_high_pass_variance(gsize width, gsize height, AfeImageRowFunc fill_row,
                                   gconstpointer data)
{
    Kernel across = make_kernel(width), down = make_kernel(height);
    gboolean filtered = across.length > 1 || down.length > 1;
    g_autofree double *rows = g_new0(double, down.length *width);
    g_autofree double *columns = g_new0(double, width);
    AfeSpread spread = {0};
    for (gsize y = 0; y < height; y++) {
        fill_row(y, rows + y % down.length * width, data);
        if (y + 1 < down.length)
            continue;
        for (gsize k = 0; k < down.length; k++) {
            const double *row = rows + (y + 1 + k) % down.length * width;
            for (gsize x = 0; x < width; x++)
                columns[x] = (k > 0 ? columns[x] : 0) + down.taps[k] * row[x];
        }
        const double *centre = rows + (y - down.length / 2) % down.length * width;
        for (gsize x = 0; x + across.length <= width; x++) {
            double smooth = 0;
            for (gsize k = 0; filtered && k < across.length; k++)
                smooth += across.taps[k] * columns[x + k];
            afe_spread_add(&spread, centre[x + across.length / 2] - smooth);
        }
    }
    /* The sum of the squared taps of "one, less the kernel". */
    double centre_tap = across.taps[across.length / 2] * down.taps[down.length / 2];
    double kept = filtered ? 1 - 2 * centre_tap + across.power * down.power : 1;
    double variance = afe_spread_variance(&spread) / kept;
    return (AfeEstimate){variance, AFE_Z95 * variance * sqrt(2 / spread.count)};
}
