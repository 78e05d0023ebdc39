/* The live model's properties, which live.h lists. Each is kept as a number. */
#pragma once

#include "ui/app/preferences.h"

typedef enum {
    AFE_SPAN_ACTIVE,
    AFE_SPAN_BLACK,
    AFE_SPAN_LINE,
    AFE_SPAN_VISIBLE,
    AFE_SPAN_CURSORS,
} AfeSpanChoice;

typedef enum {
    AFE_LIVE_RUNNING = 1,
    AFE_LIVE_CLAMP,
    AFE_LIVE_HOLD,
    AFE_LIVE_REFERENCE,
    AFE_LIVE_CURSORS,
    AFE_LIVE_WATERFALL,
    AFE_LIVE_BANDING,
    AFE_LIVE_ACCUMULATE_HISTOGRAM,
    AFE_LIVE_AVERAGE_SPECTRUM,
    AFE_LIVE_LOG_COUNTS,
    AFE_LIVE_PIXELS,
    AFE_LIVE_LINES,
    AFE_LIVE_SPAN,
    AFE_LIVE_AVERAGE,
    AFE_LIVE_HIDDEN,
    AFE_LIVE_CURSOR_A,
    AFE_LIVE_CURSOR_B,
    AFE_LIVE_LINE,
    AFE_LIVE_N_SETTINGS,
} AfeLiveSetting;

void afe_live_settings_install(GObjectClass *object_class);
void afe_live_settings_init(guint values[AFE_LIVE_N_SETTINGS]);
void afe_live_settings_remember(gpointer live, AfePreferences *preferences);
