/* The keys of a virtual device's name, as in "virtual:seed=3,lab=typical". */
#pragma once

#include "hw/virtual/lab.h"
#include "hw/virtual/part.h"

typedef enum {
    AFE_SCENE_CHART,
    AFE_SCENE_FLAT,
} AfeVirtualScene;

typedef struct {
    AfePartSpec part; /* but for its clock */
    AfeLabSpec lab;
    guint64 trial; /* chooses the noise */
    guint64 bench; /* chooses the lab's errors; 0: the part's seed does */
    AfeStimulusKind input;
    double light;
    AfeVirtualScene scene;
    double flicker; /* in % */
} AfeVirtualKeys;

/* `text` is the name's part after the colon. Keys that it lacks get their defaults. */
gboolean afe_virtual_keys_parse(const char *text, AfeVirtualKeys *keys, GError **error);
