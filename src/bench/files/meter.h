/* One test's running analysis of one channel. */
#pragma once

#include "analysis/noise/noise.h"
#include "bench/files/options.h"
#include "result/run.h"

typedef struct AfeMeter AfeMeter;

/* `pixels` is how many of the channel's samples make a line, or 0 for one record. */
AfeMeter *afe_meter_new(const AfeAnalyzeOptions *options, guint bits, gsize pixels);
void afe_meter_free(AfeMeter *meter);
/* Of a large file, the checks of order in time take only a part, since they are the slowest. */
void afe_meter_expect_size(AfeMeter *meter, guint64 file_bytes);
/* Makes a new meter the shifted file's. It takes over what the first file's meter has gathered. */
void afe_meter_follow(AfeMeter *meter, AfeMeter *unshifted, double offset_gain_ppm);

/* `count` is at least 1. */
void afe_meter_add(AfeMeter *meter, const guint16 *samples, gsize count);
/* What comes next does not follow in time. */
void afe_meter_break(AfeMeter *meter);
/* What comes next may not. Code density goes on with its record if the signal does not jump. */
void afe_meter_next_line(AfeMeter *meter);
/* Whether it has done so. */
gboolean afe_meter_has_joined_lines(const AfeMeter *meter);
/* A ready-made histogram. Not for a spectrum. */
void afe_meter_add_counts(AfeMeter *meter, const guint64 *counts);

/* NULL in another test. Noise is reported for all channels together, by afe_dark_report(). */
AfeNoise *afe_meter_noise(AfeMeter *meter);
/* Adds another test's measurements and curves. `channel` may be NULL, and `rate_hz` NAN. */
void afe_meter_report(AfeMeter *meter, AfeRun *run, const char *channel, double rate_hz);
