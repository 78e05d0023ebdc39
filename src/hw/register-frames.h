/* Register access for any bridge that plays pin programs. */
#pragma once

#include "chip/timing/program.h"
#include "hw/backend.h"

typedef struct {
    const AfeChip *chip;
    AfePace pace;
    guint address; /* the chip's, on a shared bus */

    /* Plays programs of one frame each, and stores their reads one after the other. */
    gboolean (*play)(gpointer bridge, const GPtrArray *programs, guint32 *reads, GError **error);
    gpointer bridge;
} AfeFrames;

gboolean afe_frames_write(const AfeFrames *frames, const AfeRegisterValue *writes, gsize count,
                          GError **error);
gboolean afe_frames_read(const AfeFrames *frames, AfeRegisterValue *reads, gsize count,
                         GError **error);
