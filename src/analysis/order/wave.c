#include "analysis/order/wave.h"

#include "analysis/order/robust-fit.h"

#include <math.h>
#include <string.h>

/* Straight lines between this many points of a 16-bit sine are good to 0.04 LSB. */
#define TABLE_BITS 11
#define TABLE (1 << TABLE_BITS)
#define HIGHEST_HARMONIC 5
#define WAVE_TERMS 4
#define FEWEST_PICKS 128
#define MOST_PICKS 512
#define MOST_STEPS 8
#define END_PICKS 4
/* A harmonic that clipping leaves in doubt is kept to about this share of the amplitude. */
#define LIKELY_HARMONIC 0.01

typedef struct {
    float value;
    float rise; /* to the next */
} Point;

struct AfeWaveShape {
    float sine[TABLE];
    float harmonics[TABLE];
    Point points[TABLE];
    gboolean triangle;
    AfeRobustFit fit;
};

static float pure_at(const AfeWaveShape *shape, int index)
{
    if (!shape->triangle)
        return shape->sine[index % TABLE];
    return 1 - 4 * fabsf((float)((index + TABLE / 4) % TABLE) / TABLE - 0.5F);
}

static void fill_points(AfeWaveShape *shape)
{
    for (int i = 0; i < TABLE; i++) {
        float value = pure_at(shape, i) + shape->harmonics[i];
        float next = pure_at(shape, i + 1) + shape->harmonics[(i + 1) % TABLE];
        shape->points[i] = (Point){value, next - value};
    }
}

AfeWaveShape *afe_wave_shape_new(gboolean triangle)
{
    AfeWaveShape *shape = g_new0(AfeWaveShape, 1);
    shape->triangle = triangle;
    for (int i = 0; i < TABLE; i++)
        shape->sine[i] = (float)sin(2 * G_PI * i / TABLE);
    fill_points(shape);
    return shape;
}

void afe_wave_shape_free(AfeWaveShape *shape)
{
    g_free(shape);
}

void afe_wave_shape_harmonics(const AfeWaveShape *shape, float *values, gsize bins)
{
    for (gsize bin = 0; bin < bins; bin++)
        values[bin] = shape->harmonics[(2 * bin + 1) * TABLE / (2 * bins)];
}

guint64 afe_wave_turns(double phase)
{
    return (guint64)((phase - floor(phase)) * 0x1p63) << 1;
}

static inline float value_at(const AfeWaveShape *shape, guint64 turns)
{
    Point point = shape->points[turns >> (64 - TABLE_BITS)];
    return point.value +
           point.rise * ((float)(int)(turns >> (48 - TABLE_BITS) & 0xffff) * 0x1p-16F);
}

void afe_wave_predict(const AfeWaveShape *shape, const AfeWave *wave, gsize first, gsize count,
                      float *levels)
{
    guint64 step = afe_wave_turns(wave->frequency);
    guint64 turns = afe_wave_turns(wave->phase) + first * step;
    float amplitude = (float)wave->amplitude, centre = (float)wave->centre;
    typedef float Floats __attribute__((vector_size(16)));
    typedef gint32 Ints __attribute__((vector_size(16)));
    typedef double Pairs __attribute__((vector_size(16)));
    typedef guint64 Turns __attribute__((vector_size(16)));
    Turns early = {turns, turns + step}, late = early + 2 * step;
    gsize i = 0;
    for (; i + 4 <= count; i += 4, early += 4 * step, late += 4 * step) {
        double points[4];
#pragma GCC unroll 4
        for (gsize k = 0; k < 4; k++, turns += step)
            memcpy(&points[k], &shape->points[turns >> (64 - TABLE_BITS)], sizeof(Point));
        Floats a = (Floats)(Pairs){points[0], points[1]}, b = (Floats)(Pairs){points[2], points[3]};
        Ints parts = __builtin_shufflevector((Ints)(early >> 32), (Ints)(late >> 32), 0, 2, 4, 6) &
                     ((1 << (32 - TABLE_BITS)) - 1);
        Floats rises = __builtin_shufflevector(a, b, 1, 3, 5, 7) *
                       __builtin_convertvector(parts, Floats) * (TABLE * 0x1p-32F);
        Floats four = centre + amplitude * (__builtin_shufflevector(a, b, 0, 2, 4, 6) + rises);
        memcpy(levels + i, &four, sizeof four);
    }
    for (; i < count; i++, turns += step)
        levels[i] = centre + amplitude * value_at(shape, turns);
}

static float sine_at(const AfeWaveShape *shape, guint64 turns, guint quarters)
{
    return shape->sine[((turns >> (64 - TABLE_BITS)) + quarters * TABLE / 4) % TABLE];
}

gboolean afe_wave_locate(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                         AfeWave *wave)
{
    AfeRobustFit *fit = &shape->fit;
    afe_robust_fit_start(fit, 3);
    guint64 step = afe_wave_turns(wave->frequency);
    fit->rows = MIN(count, FEWEST_PICKS / 2);
    for (gsize row = 0; row < fit->rows; row++) {
        gsize at = afe_pick_position(row, fit->rows, count);
        fit->basis[0][row] = 1;
        fit->basis[1][row] = sine_at(shape, at * step, 0);
        fit->basis[2][row] = sine_at(shape, at * step, 1);
        fit->y[row] = span->samples[start + at];
    }
    if (!afe_robust_fit_solve(fit))
        return FALSE;
    wave->centre = fit->solution[0];
    wave->amplitude = hypot(fit->solution[1], fit->solution[2]) * (shape->triangle ? 1.25 : 1);
    wave->phase = atan2(fit->solution[2], fit->solution[1]) / (2 * G_PI);
    return wave->amplitude > (span->high - span->low) / 8.0;
}

/* One step of Gauss and Newton's method, on the picks that are not clipped. The terms are the
 * changes of centre, amplitude, phase and frequency, and then the harmonics. */
static void set_rows(AfeWaveShape *shape, const AfeSampleSpan *span, const guint16 *samples,
                     gsize count, gsize picks, const AfeWave *wave)
{
    AfeRobustFit *fit = &shape->fit;
    guint64 step = afe_wave_turns(wave->frequency), first = afe_wave_turns(wave->phase);
    picks = MIN(picks, count);
    for (gsize pick = 0; pick < picks; pick++) {
        gsize at = afe_pick_position(pick, picks, count);
        if (samples[at] <= span->floor || samples[at] >= span->ceiling)
            continue;
        gsize row = fit->rows++;
        guint64 turns = first + at * step;
        double value = value_at(shape, turns);
        double slope = shape->points[turns >> (64 - TABLE_BITS)].rise * TABLE;
        fit->basis[0][row] = 1;
        fit->basis[1][row] = value;
        fit->basis[2][row] = slope;
        fit->basis[3][row] = slope * ((double)at / (double)count - 0.5);
        for (gsize i = WAVE_TERMS; i < fit->terms; i++)
            fit->basis[i][row] = sine_at(shape, turns * (i / 2), i % 2);
        fit->y[row] = samples[at] - wave->centre - wave->amplitude * value;
    }
}

/* Returns about how far the step has moved the phase, in radians, and the amplitude. */
static double take_step(const AfeRobustFit *fit, gsize count, AfeWave *wave)
{
    double turned = fit->solution[2] / wave->amplitude, gained = fit->solution[3] / wave->amplitude;
    wave->centre += fit->solution[0];
    wave->amplitude += fit->solution[1];
    wave->phase += turned - gained / 2;
    wave->frequency += gained / (double)count;
    wave->noise_lsb = fit->rms;
    return 2 * G_PI * (fabs(turned) + fabs(gained) / 2) + fabs(fit->solution[1] / wave->amplitude);
}

static gboolean holds_ends(const AfeRobustFit *fit)
{
    int first = 0, last = 0;
    for (gsize i = 0; i < END_PICKS; i++) {
        first += !fit->kept[i];
        last += !fit->kept[fit->rows - 1 - i];
    }
    return MAX(first, last) < END_PICKS / 2;
}

gboolean afe_wave_refine(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                         AfeWave *wave)
{
    gsize picks = CLAMP(count / 64, FEWEST_PICKS, MOST_PICKS);
    for (int i = 0; i < MOST_STEPS; i++) {
        afe_robust_fit_start(&shape->fit, WAVE_TERMS);
        set_rows(shape, span, span->samples + start, count, picks, wave);
        if (!afe_robust_fit_solve(&shape->fit))
            return FALSE;
        double moved = take_step(&shape->fit, count, wave);
        if (!(moved < 2 && wave->amplitude > 1 && wave->frequency > 0 && wave->frequency < 0.5))
            return FALSE;
        /* What a step leaves undone goes with its square. */
        if (wave->amplitude * moved * moved < wave->noise_lsb / 8 + 0.01)
            return holds_ends(&shape->fit);
    }
    return FALSE;
}

void afe_wave_learn(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                    AfeWave *wave)
{
    AfeRobustFit *fit = &shape->fit;
    afe_robust_fit_start(fit, 2 * HIGHEST_HARMONIC + 2);
    for (gsize i = WAVE_TERMS; i < fit->terms; i++)
        fit->damping[i] = pow((wave->noise_lsb + 0.1) / (LIKELY_HARMONIC * wave->amplitude), 2);
    set_rows(shape, span, span->samples + start, count, AFE_ROBUST_ROWS, wave);
    if (fit->rows < 8 * fit->terms || !afe_robust_fit_solve(fit))
        return;

    take_step(fit, count, wave);
    for (gsize i = WAVE_TERMS; i < fit->terms; i++) {
        float size = (float)(fit->solution[i] / wave->amplitude);
        for (guint64 at = 0; at < TABLE; at++)
            shape->harmonics[at] +=
                size * sine_at(shape, (at << (64 - TABLE_BITS)) * (i / 2), i % 2);
    }
    fill_points(shape);
}
