/* A signal generator. Its faults are AFE_ERROR_GENERATOR. */
#pragma once

#include "hw/device.h"
#include "hw/stimulus.h"

/* The distortion that a generator may be said to have. */
#define AFE_LEAST_DISTORTION_DBC (-200.0)
#define AFE_MOST_DISTORTION_DBC (-10.0)

/* What a source that states no distortion is taken at: an ordinary function generator. */
#define AFE_UNSTATED_DISTORTION_DBC (-50.0)

typedef struct AfeGenerator AfeGenerator;

/* Shows the operator an instruction and waits. FALSE, with G_IO_ERROR_CANCELLED, gives up. */
typedef gboolean (*AfePromptFunc)(const char *instruction, gpointer user_data, GError **error);

typedef struct {
    char *name;          /* for the run log, with an instrument's identity */
    gboolean by_hand;    /* each change costs the operator's time, and may be applied roughly */
    gboolean can_route;  /* it obeys `only_inputs` */
    gboolean has_sensor; /* it can give AFE_STIMULUS_SENSOR */
    gboolean has_square; /* likewise AFE_STIMULUS_SQUARE, up to `max_sine_hz` */
    double level_error;  /* the 95 % relative error of a DC level, or of a difference between two */
    double offset_error_v; /* the 95 % error that every level has on top, and a difference lacks */
    double distortion_dbc; /* as stated: no harmonic is larger; −INFINITY: it has none */
    double level_step_v;   /* levels are rounded to this, which adds to that error; 0: exact */
    double max_sine_hz;    /* afe_generator_apply() refuses a wave beyond these three */
    double max_ramp_hz;
    double min_amplitude_vpp;
} AfeGeneratorInfo;

/* `name` is "virtual", "manual" or a resource string. NULL means "virtual" on a virtual device and
 * "manual" on any other. The device must outlive the generator. */
AfeGenerator *afe_generator_open(const char *name, AfeDevice *device, AfePromptFunc prompt,
                                 gpointer prompt_data, GCancellable *cancellable, GError **error);

/* Switches off an instrument that someone may have left on. Does nothing for any other name. */
gboolean afe_generator_silence(const char *name, GCancellable *cancellable, GError **error);

/* Tries each of the names, and gives the first failure. */
gboolean afe_generator_silence_all(GStrv names, GCancellable *cancellable, GError **error);

/* Switches the output off; the virtual generator restores the stimulus that it found. */
gboolean afe_generator_close(AfeGenerator *generator, GError **error);
/* Closes it first, if that is still to do. */
void afe_generator_free(AfeGenerator *generator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeGenerator, afe_generator_free)

const AfeGeneratorInfo *afe_generator_info(const AfeGenerator *generator);

/* Replaces the stated distortion with what the user knows. 0 or NAN changes nothing. */
void afe_generator_state_distortion(AfeGenerator *generator, double distortion_dbc);
/* Reads one as people type it: "-60" or "-60 dBc". */
gboolean afe_generator_parse_distortion(const char *text, double *distortion_dbc, GError **error);

/* Returns once the signal has settled. Refuses one that leaves the chip's input range or the
 * generator's own. AFE_STIMULUS_GROUNDED is the zero level of the path that the device's registers
 * select at this moment. An instrument's output is off after any error. */
gboolean afe_generator_apply(AfeGenerator *generator, const AfeStimulus *stimulus,
                             GCancellable *cancellable, GError **error);
