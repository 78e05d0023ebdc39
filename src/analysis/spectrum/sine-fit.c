#include "analysis/spectrum/sine-fit.h"

#include "analysis/core/kernels.h"

#include <complex.h>
#include <string.h>

/* The tone is tabled for this many samples, and turned on for each such run. */
#define RUN 256
#define LANES 8
#define JUMP_RMS 5.5
/* A peak may lie this many codes deep in a wide one. */
#define WIDEST_CODE 2.25

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef gint32 Ints __attribute__((vector_size(4 * LANES)));
typedef guint16 Codes __attribute__((vector_size(2 * LANES)));

typedef struct {
    float cos[RUN];
    float sin[RUN];
    float cos2[RUN]; /* of twice the angle */
    float sin2[RUN];
} Table;

typedef struct {
    float sum;
    float squares;
    float steps;
    float steps_cos;
    float steps_sin;
    float fourths; /* of the steps */
    float lowest;  /* samples at the block's extremes */
    float highest;
} RunSums;

typedef struct {
    const Table *table;
    float a; /* the tone is a·cos + b·sin */
    float b;
    float mean;
    float min;
    float max;
} Run;

#define LOAD(vector, from) memcpy(&(vector), (from), sizeof(vector))

/* Fills left[1] to left[count], after the last residual of the run before in left[0]. `count` is
 * a multiple of LANES. */
__attribute__((always_inline)) static inline RunSums sum_run(const Run *run, const guint16 *samples,
                                                             gsize count, float *left)
{
    const Run at = *run;
    Floats sum = {0}, squares = {0}, steps = {0}, by_cos = {0}, by_sin = {0}, fourths = {0}, c, s;
    Ints lowest = {0}, highest = {0};
    for (gsize i = 0; i < count; i += LANES) {
        Codes codes;
        LOAD(codes, samples + i);
        LOAD(c, at.table->cos + i);
        LOAD(s, at.table->sin + i);
        Floats x = __builtin_convertvector(__builtin_convertvector(codes, Ints), Floats);
        Floats r = x - at.mean - (at.a * c + at.b * s);
        memcpy(left + i + 1, &r, sizeof r);
        sum += r;
        squares += r * r;
        lowest -= x == at.min;
        highest -= x == at.max;
    }
    for (gsize i = 0; i < count; i += LANES) {
        Floats now, before;
        LOAD(now, left + i + 1);
        LOAD(before, left + i);
        LOAD(c, at.table->cos2 + i);
        LOAD(s, at.table->sin2 + i);
        Floats step = (now - before) * (now - before);
        steps += step;
        by_cos += step * c;
        by_sin += step * s;
        fourths += step * step;
    }
#define TOTAL(v) (float)((v[0] + v[1]) + (v[2] + v[3]) + ((v[4] + v[5]) + (v[6] + v[7])))
    return (RunSums){TOTAL(sum),    TOTAL(squares), TOTAL(steps),  TOTAL(by_cos),
                     TOTAL(by_sin), TOTAL(fourths), TOTAL(lowest), TOTAL(highest)};
}

static RunSums sum_run_portable(const Run *run, const guint16 *samples, gsize count, float *left)
{
    return sum_run(run, samples, count, left);
}

#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static RunSums
sum_run_wide(const Run *run, const guint16 *samples, gsize count, float *left)
{
    return sum_run(run, samples, count, left);
}

static void fill_table(Table *table, double frequency)
{
    double complex turn = cexp(2 * G_PI * frequency * (double complex)I), at = 1;
    for (gsize i = 0; i < RUN; i++, at *= turn) {
        table->cos[i] = (float)creal(at);
        table->sin[i] = (float)cimag(at);
        table->cos2[i] = 2 * table->cos[i] * table->cos[i] - 1;
        table->sin2[i] = 2 * table->cos[i] * table->sin[i];
    }
}

double afe_sine_dwell(double amplitude, double depth)
{
    return acos(MAX(1 - depth / amplitude, 0)) / G_PI;
}

static double most_in_code(double amplitude, int code_step, gsize length)
{
    double usual = afe_sine_dwell(amplitude, WIDEST_CODE * code_step) * (double)length;
    return usual + 2 * sqrt(usual) + 2;
}

/* Codes may come in steps of more than one, as when low bits are unused. */
static void check_pile(AfeSineResidual *residual, const guint16 *samples, gsize length,
                       double amplitude, guint code, double count)
{
    if (count <= most_in_code(amplitude, 1, length))
        return;
    int nearest = G_MAXUINT16;
    for (gsize i = 0; i < length; i++)
        nearest = samples[i] == code ? nearest : MIN(nearest, ABS(samples[i] - (int)code));
    if (count > most_in_code(amplitude, nearest, length)) {
        residual->piled = TRUE;
        residual->pile_code = code;
    }
}

static void find_jumps(AfeSineResidual *residual, const guint16 *samples, gsize start, gsize end,
                       AfeBlockTone tone, double threshold, guint64 position)
{
    double omega = 2 * G_PI * tone.frequency, before = 0;
    gboolean jumped = FALSE;
    for (gsize i = start - MIN(start, 1), first = i; i < end; i++) {
        double level = cos(tone.phase + omega * (double)i);
        double left = samples[i] - tone.amplitude * level, step = (left - before) * (left - before);
        gboolean jumps = i > first && step > threshold;
        residual->jumps += jumps ? step : 0;
        residual->net_jumps += jumps ? copysign(step, left - before) : 0;
        if (jumps && !jumped) {
            if (residual->n_jumps++ == 0)
                residual->first_jump = position + i;
            residual->jump_levels[(gsize)((level + 1) / 2 * (AFE_JUMP_LEVELS - 1))] = TRUE;
        }
        jumped = jumps;
        before = left;
    }
}

void afe_sine_residual_add(AfeSineResidual *residual, const guint16 *samples, const AfeStats *stats,
                           AfeBlockTone tone, guint64 position)
{
    gsize length = stats->samples - stats->samples % LANES, runs = (length + RUN - 1) / RUN;
    gboolean wide = afe_kernels() != &afe_kernels_portable;
    Table table;
    fill_table(&table, tone.frequency);
    Run run = {&table, 0, 0, (float)stats->mean, (float)stats->min, (float)stats->max};
    double complex phasor = cexp(tone.phase * (double complex)I);
    double complex turn = cexp(2 * G_PI * tone.frequency * RUN * (double complex)I), by_phase = 0;
    double sum = 0, squares = 0, steps = 0, lowest = 0, highest = 0;
    g_autofree float *fourths = g_new(float, runs);
    float left[RUN + 1];
    left[RUN] = (float)(samples[0] - stats->mean - tone.amplitude * creal(phasor));

    for (gsize i = 0; i < runs; i++, phasor *= turn) {
        run.a = (float)(tone.amplitude * creal(phasor));
        run.b = (float)(-tone.amplitude * cimag(phasor));
        left[0] = left[RUN];
        RunSums sums = (wide ? sum_run_wide : sum_run_portable)(&run, samples + i * RUN,
                                                                MIN(length - i * RUN, RUN), left);
        sum += sums.sum;
        squares += sums.squares;
        steps += sums.steps;
        by_phase += (sums.steps_cos + sums.steps_sin * (double complex)I) * phasor * phasor;
        lowest += sums.lowest;
        highest += sums.highest;
        fourths[i] = sums.fourths;
    }
    residual->samples += (double)length;
    residual->squares += squares - sum * sum / (double)length;
    residual->steps += steps;
    residual->steps_cos += creal(by_phase);
    residual->steps_sin += cimag(by_phase);
    check_pile(residual, samples, length, tone.amplitude, stats->min, lowest);
    check_pile(residual, samples, length, tone.amplitude, stats->max, highest);

    /* The fourth powers of plain noise add up to 3·RUN mean squares squared, and a jump adds its
     * own. One that this hides is too small to matter. */
    double mean = steps / (double)length, threshold = JUMP_RMS * JUMP_RMS * mean;
    for (gsize i = 0; i < runs; i++) {
        if (fourths[i] > threshold * threshold + 3 * RUN * mean * mean)
            find_jumps(residual, samples, i * RUN, MIN((i + 1) * RUN, length), tone, threshold,
                       position);
    }
}
