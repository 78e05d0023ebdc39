#include "analysis/sensor/frame-stack.h"

#include "analysis/core/stats.h"
#include "analysis/sensor/high-pass.h"

#include <string.h>

#define LINE_RUN 32

/* Sums are of differences from the first frame, which keeps them small and exact. */
struct AfeFrameStack {
    gsize width;
    gsize height;
    gsize row_length;
    gsize n_codes;
    guint16 *first;
    gint32 *sums;
    guint64 *counts;

    guint frames;
    gsize at; /* in the frame */
    double row_sum;
    double frame_sum;
    double squares;
    double step_squares; /* of the change from one pixel to the next in a row */
    gint32 last;
    double row_squares; /* of each row's sum, over its length */
    AfeSpread frame_means;
};

AfeFrameStack *afe_frame_stack_new(guint bits, gsize width, gsize height)
{
    g_autoptr(AfeFrameStack) stack = g_new0(AfeFrameStack, 1);
    stack->width = width;
    stack->height = height;
    stack->row_length = height > 1 && width >= LINE_RUN ? width : LINE_RUN;
    stack->n_codes = (gsize)1 << bits;
    stack->first = g_try_new(guint16, width * height);
    stack->sums = g_try_new0(gint32, width * height);
    stack->counts = g_new0(guint64, stack->n_codes);
    return stack->first && stack->sums ? g_steal_pointer(&stack) : NULL;
}

void afe_frame_stack_free(AfeFrameStack *stack)
{
    g_free(stack->first);
    g_free(stack->sums);
    g_free(stack->counts);
    g_free(stack);
}

static void add_within_row(AfeFrameStack *stack, const guint16 *samples, gsize count)
{
    guint16 *first = stack->first + stack->at;
    gint32 *sums = stack->sums + stack->at;
    if (stack->frames == 0)
        memcpy(first, samples, count * sizeof *samples);
    gint64 sum = 0, squares = 0, step_squares = 0;
    gint32 last = stack->at % stack->row_length == 0 ? samples[0] - first[0] : stack->last;
    for (gsize i = 0; i < count; i++) {
        gint32 difference = samples[i] - first[i];
        step_squares += (gint64)(difference - last) * (difference - last);
        last = difference;
        sums[i] += difference;
        sum += difference;
        squares += (gint64)difference * difference;
        stack->counts[samples[i]]++;
    }
    stack->row_sum += (double)sum;
    stack->squares += (double)squares;
    stack->step_squares += (double)step_squares;
    stack->last = last;
    stack->at += count;
}

void afe_frame_stack_add(AfeFrameStack *stack, const guint16 *samples, gsize count)
{
    gsize pixels = stack->width * stack->height;
    while (count > 0) {
        gsize start = stack->at - stack->at % stack->row_length;
        gsize end = MIN(start + stack->row_length, pixels);
        gsize taken = MIN(count, end - stack->at);
        add_within_row(stack, samples, taken);
        samples += taken;
        count -= taken;
        if (stack->at < end)
            break;
        stack->row_squares += stack->row_sum * stack->row_sum / (double)(end - start);
        stack->frame_sum += stack->row_sum;
        stack->row_sum = 0;
        if (stack->at < pixels)
            continue;
        afe_spread_add(&stack->frame_means, stack->frame_sum / (double)pixels);
        stack->frame_sum = 0;
        stack->at = 0;
        stack->frames++;
    }
}

static void read_histogram(const AfeFrameStack *stack, AfeExposurePoint *point)
{
    double samples = point->pixels * point->frames, sum = 0, squares = 0;
    for (gsize code = 0; code < stack->n_codes; code++)
        sum += (double)stack->counts[code] * (double)code;
    point->mean = sum / samples;
    double left = AFE_SATURATED_SHARE * samples;
    for (gsize code = stack->n_codes; code-- > 0;) {
        double count = (double)stack->counts[code], distance = (double)code - point->mean;
        squares += count * distance * distance;
        if (left > 0 && count >= left)
            point->bright_level = (double)code + 0.5 - left / count;
        left -= count;
    }
    point->total_variance = squares / samples;
    point->share_at_bottom = (double)stack->counts[0] / samples;
    point->share_at_top = (double)stack->counts[stack->n_codes - 1] / samples;
}

/* An analysis of variance by pixel and frame. For two frames, `variance` is the standard's
 * mean((A − B)²)/2 − (µA − µB)²/2. */
static void split_variance(const AfeFrameStack *stack, AfeExposurePoint *point)
{
    gsize pixels = stack->width * stack->height;
    double frames = point->frames, pixel_squares = 0, step_squares = 0, row_squares = 0, rows = 0;
    for (gsize start = 0; start < pixels; start += stack->row_length, rows++) {
        gsize end = MIN(start + stack->row_length, pixels);
        double sum = 0;
        for (gsize i = start; i < end; i++) {
            sum += stack->sums[i];
            pixel_squares += (double)stack->sums[i] * stack->sums[i];
            step_squares += i > start ? pow((double)stack->sums[i] - stack->sums[i - 1], 2) : 0;
        }
        row_squares += sum * sum / (double)(end - start);
    }
    double temporal = stack->squares - pixel_squares / frames;
    double of_rows = stack->row_squares - row_squares / frames;
    double of_frames = stack->frame_means.squares * point->pixels;

    point->freedom = (frames - 1) * (point->pixels - rows);
    point->variance = fmax(temporal - of_frames, 0) / ((frames - 1) * (point->pixels - 1));
    point->local_variance = fmax(temporal - of_rows, 0) / point->freedom;
    point->covariance = point->local_variance -
                        (stack->step_squares - step_squares / frames) / (2 * point->freedom);
    point->frame_variance = afe_spread_variance(&stack->frame_means);
    double length = point->pixels / rows, row_freedom = (frames - 1) * rows;
    point->shared = (AfeEstimate){(of_rows / row_freedom - point->local_variance) / length,
                                  AFE_Z95 * point->local_variance / length * sqrt(2 / row_freedom)};
}

static void fill_mean_row(gsize row, double *values, gconstpointer data)
{
    const AfeFrameStack *stack = data;
    for (gsize x = 0, i = row * stack->width; x < stack->width; x++, i++)
        values[x] = stack->first[i] + (double)stack->sums[i] / stack->frames;
}

AfeExposurePoint afe_frame_stack_take(AfeFrameStack *stack)
{
    gsize pixels = stack->width * stack->height;
    AfeExposurePoint point = {
        .frames = stack->frames, .pixels = (double)pixels, .fixed = AFE_ESTIMATE_NONE};
    read_histogram(stack, &point);
    split_variance(stack, &point);
    if (point.frames > 2) {
        AfeEstimate mean_frame =
            afe_high_pass_variance(stack->width, stack->height, fill_mean_row, stack);
        double temporal = stack->height > 1 ? point.variance : point.local_variance;
        point.fixed = mean_frame;
        point.fixed.value -= temporal / point.frames;
    }

    memset(stack->sums, 0, pixels * sizeof *stack->sums);
    memset(stack->counts, 0, stack->n_codes * sizeof *stack->counts);
    stack->frames = 0;
    stack->squares = stack->step_squares = stack->row_squares = 0;
    stack->frame_means = (AfeSpread){0};
    return point;
}
