/* Single precision: its rounding noise lies near −135 dB, and an ideal 16 bits give −98 dB. */
#include "analysis/spectrum/fft.h"

#include "analysis/core/kernels.h"

#include <fftw3.h>
#include <math.h>
#include <string.h>

#define CACHED_PLANS 8
#define NEAR_POLE 1e-7 /* bins */

typedef struct {
    gsize length;
    guint users; /* the cache is one */
    fftwf_plan transform;
    float *window;
    AfeWindowFacts facts;
    AfeFft *idle; /* fresh buffers cost more in page faults than a transform does */
} Plan;

struct AfeFft {
    Plan *plan;
    float *input;
    fftwf_complex *bins;
    double *power; /* NULL until it is asked for */
};

/* Guards the cache, each plan's `users` and `idle`, and FFTW's planner. Executing needs no lock. */
static GMutex lock;
static GQueue cache = G_QUEUE_INIT; /* Plan, the latest first */

/* The seven-term Blackman-Harris window, whose side lobes lie under −180 dB. */
static const double terms[] = {0.27105140069342,  -0.43329793923448, 0.21812299954311,
                               -0.06592544638803, 0.01081174209837,  -0.00077658482522,
                               0.00001388721735};

static double window_at(double turns)
{
    double first = cos(2 * G_PI * turns), before = first, cosine = 1, sum = 0;
    for (gsize k = 0; k < G_N_ELEMENTS(terms); k++) {
        sum += terms[k] * cosine;
        double next = 2 * first * cosine - before;
        before = cosine;
        cosine = next;
    }
    return sum;
}

static AfeFft *buffers_new(gsize length)
{
    AfeFft *fft = g_new0(AfeFft, 1);
    fft->input = g_aligned_alloc(length, sizeof(float), 64);
    fft->bins = g_aligned_alloc(length / 2 + 1, sizeof(fftwf_complex), 64);
    return fft;
}

static void buffers_free(AfeFft *fft)
{
    if (!fft)
        return;
    g_aligned_free(fft->input);
    g_aligned_free(fft->bins);
    g_free(fft->power);
    g_free(fft);
}

static Plan *plan_new(gsize length)
{
    Plan *plan = g_new0(Plan, 1);
    plan->length = length;
    plan->users = 1;
    plan->idle = buffers_new(length);
    plan->transform = fftwf_plan_dft_r2c_1d((int)length, plan->idle->input, plan->idle->bins,
                                            FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    return plan;
}

static void make_window(Plan *plan)
{
    gsize length = plan->length;
    plan->window = g_new(float, length);

    double n = (double)length, sum = 0, squares = 0, fourths = 0;
    for (gsize i = 0; i < length; i++) {
        double w = window_at((double)i / n);
        plan->window[i] = (float)w;
        sum += w;
        squares += w * w;
        fourths += w * w * w * w;
    }
    plan->facts = (AfeWindowFacts){
        .bandwidth = n * squares / (sum * sum),
        .correlation = n * fourths / (squares * squares),
        .scale = 2 / (n * squares),
    };
}

static void plan_release(Plan *plan)
{
    if (--plan->users > 0)
        return;
    fftwf_destroy_plan(plan->transform);
    buffers_free(plan->idle);
    g_free(plan->window);
    g_free(plan);
}

static Plan *plan_acquire(gsize length)
{
    Plan *plan = NULL;
    for (GList *link = cache.head; link && !plan; link = link->next) {
        if (((Plan *)link->data)->length == length)
            plan = link->data;
    }
    if (plan)
        g_queue_remove(&cache, plan);
    else
        plan = plan_new(length);

    plan->users++;
    g_queue_push_head(&cache, plan);
    if (cache.length > CACHED_PLANS)
        plan_release(g_queue_pop_tail(&cache));
    return plan;
}

static AfeFft *fft_new(gsize length, gboolean windowed)
{
    g_mutex_lock(&lock);
    Plan *plan = plan_acquire(length);
    if (windowed && !plan->window)
        make_window(plan);
    AfeFft *fft = plan->idle ? g_steal_pointer(&plan->idle) : buffers_new(length);
    fft->plan = plan;
    g_mutex_unlock(&lock);
    return fft;
}

AfeFft *afe_fft_new(gsize length)
{
    return fft_new(length, TRUE);
}

AfeFft *afe_fft_new_plain(gsize length)
{
    return fft_new(length, FALSE);
}

void afe_fft_free(AfeFft *fft)
{
    if (!fft)
        return;
    g_mutex_lock(&lock);
    Plan *plan = fft->plan;
    buffers_free(plan->idle);
    plan->idle = fft;
    plan_release(plan);
    g_mutex_unlock(&lock);
}

AfeWindowFacts afe_fft_window(const AfeFft *fft)
{
    return fft->plan->facts;
}

const float *afe_fft_add_power(AfeFft *fft, const guint16 *samples, double mean, double *power)
{
    const Plan *plan = fft->plan;
    afe_kernels()->window(samples, (float)mean, plan->window, plan->length, fft->input);
    fftwf_execute_dft_r2c(plan->transform, fft->input, fft->bins);
    afe_kernels()->add_power((const float *)fft->bins, plan->length / 2 + 1, power);
    if (plan->length % 2 == 0)
        power[plan->length / 2] -= pow(fft->bins[plan->length / 2][0], 2) / 2;
    return (const float *)fft->bins;
}

double *afe_fft_clear_power(AfeFft *fft)
{
    gsize size = (fft->plan->length / 2 + 1) * sizeof(double);
    fft->power = fft->power ? fft->power : g_malloc(size);
    return memset(fft->power, 0, size);
}

/* Each cosine of the window gives two shifted sinc functions, which share their sine. */
void afe_fft_lobe_shape(double first, gsize count, double *shape)
{
    if (fabs(first - rint(first)) < NEAR_POLE)
        first = rint(first) + NEAR_POLE;
    double sine = sin(G_PI * first) / G_PI;
    for (gsize i = 0; i < count; i++, sine = -sine) {
        double x = first + (double)i, sum = 0;
        for (gsize k = 0; k < G_N_ELEMENTS(terms); k++)
            sum += terms[k] / ((x - (double)k) * (x + (double)k));
        shape[i] = sine * x * sum;
    }
}

float *afe_fft_input(AfeFft *fft)
{
    return fft->input;
}

const float *afe_fft_transform(AfeFft *fft)
{
    fftwf_execute_dft_r2c(fft->plan->transform, fft->input, fft->bins);
    return (const float *)fft->bins;
}
