/* What is applied to the chip's analog inputs. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_STIMULUS_GROUNDED, /* no signal: the input rests at its path's zero level */
    AFE_STIMULUS_DC,
    AFE_STIMULUS_RAMP, /* a triangle */
    AFE_STIMULUS_SINE,
    AFE_STIMULUS_SENSOR, /* an image sensor's line, which starts with black pixels */
    AFE_STIMULUS_SQUARE,
} AfeStimulusKind;

typedef struct {
    AfeStimulusKind kind;
    double level_v;       /* the DC level or the wave's centre, in volts at the pin */
    double amplitude_vpp; /* of a wave */
    double frequency_hz;
    double light;      /* for a sensor: 0 is dark, 1 is the white reference */
    gboolean chart;    /* for a sensor: a test chart, not an even surface */
    guint only_inputs; /* a mask of the inputs to drive, grounding the rest; 0 drives all */
} AfeStimulus;

static inline gboolean afe_stimulus_is_wave(const AfeStimulus *stimulus)
{
    return stimulus->kind == AFE_STIMULUS_RAMP || stimulus->kind == AFE_STIMULUS_SINE ||
           stimulus->kind == AFE_STIMULUS_SQUARE;
}
