/* Frames taken at one exposure, reduced to what EMVA 1288 needs of them. A line sensor's frame is
 * one line. Memory grows with a frame's size, and not with the number of frames. */
#pragma once

#include "analysis/core/estimate.h"

#define AFE_STACK_MAX_FRAMES 32767
/* EMVA 1288 has saturation where 0.1 to 0.2 % of the pixels clip. */
#define AFE_SATURATED_SHARE 0.0015

/* In codes. */
typedef struct {
    double exposure_s; /* these two are for the caller to set */
    double light;      /* in any unit that is proportional to the photons; 0 in the dark */

    guint frames;
    double pixels;
    double mean;
    double variance;        /* temporal, without what a whole frame shares */
    double local_variance;  /* temporal, without what a row shares */
    double covariance;      /* the part of that which a pixel has in common with the next */
    double freedom;         /* the degrees of freedom of either, nearly */
    double frame_variance;  /* of the frames' means */
    AfeEstimate shared;     /* the temporal variance that a row's pixels share */
    double total_variance;  /* temporal and spatial */
    AfeEstimate fixed;      /* the spatial variance after the high-pass filter; NAN for a pair */
    double bright_level;    /* AFE_SATURATED_SHARE of the samples lie above it */
    double share_at_bottom; /* of the samples, at the first code … */
    double share_at_top;    /* … and at the last */
} AfeExposurePoint;

typedef struct AfeFrameStack AfeFrameStack;

/* A line sensor has `height` 1. Its "rows" are short runs of pixels, over which hum is level.
 * NULL if memory is short. */
AfeFrameStack *afe_frame_stack_new(guint bits, gsize width, gsize height);
void afe_frame_stack_free(AfeFrameStack *stack);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeFrameStack, afe_frame_stack_free)

/* Row after row, and frame after frame. */
void afe_frame_stack_add(AfeFrameStack *stack, const guint16 *samples, gsize count);

/* Needs two whole frames or more, and empties the stack for the next exposure. */
AfeExposurePoint afe_frame_stack_take(AfeFrameStack *stack);
