/* The signal at a virtual chip's input, line after line, as its sampling path sees it. */
#pragma once

#include "hw/virtual/input-line.h"
#include "hw/virtual/lab.h"
#include "hw/virtual/pixel-array.h"

typedef struct AfeInputSignal AfeInputSignal;

/* The chip, the lab and `array`, which may be NULL, must outlive the source. */
AfeInputSignal *afe_input_signal_new(const AfeChip *chip, const AfeLab *lab, AfePixelArray *array,
                                     guint64 seed, double sample_rate_hz);
void afe_input_signal_set_rate(AfeInputSignal *source, double sample_rate_hz);
void afe_input_signal_free(AfeInputSignal *source);

/* `line` is borrowed until the next line starts. */
void afe_input_signal_start(AfeInputSignal *source, const AfeInputSignalLine *line);
/* AFE_BLOCK samples of the stimulus, from pixel `first` of that line on. */
void afe_input_signal_fill(const AfeInputSignal *source, gsize first, float *signal_v);
/* The hum at a pixel of that line, which reaches every input. */
double afe_input_signal_hum_v(const AfeInputSignal *source, gsize pixel);

/* The last wave that was sampled; a grounded stimulus if there was none. */
const AfeStimulus *afe_input_signal_last_wave(const AfeInputSignal *source);
