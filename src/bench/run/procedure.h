/* The tests that a plan can list. Private to this folder and the plans command. */
#pragma once

#include "bench/run/probe.h"

typedef enum {
    AFE_TAKES_WAVE = 1 << 0,      /* the plan key "frequency" */
    AFE_TAKES_DENSITY = 1 << 1,   /* "stimulus", "inl" and "precision" */
    AFE_TAKES_CODES = 1 << 2,     /* "codes" */
    AFE_MOVES_GAIN = 1 << 3,      /* it sets the gain fields itself */
    AFE_MOVES_OFFSET = 1 << 4,    /* likewise the offset fields */
    AFE_NEEDS_GENERATOR = 1 << 5, /* it passes over channels that a slow signal cannot reach */
    AFE_NEEDS_LOOP = 1 << 6,    /* `setup` stands alone, and it passes over channels not in that */
    AFE_NEEDS_DAC = 1 << 7,     /* an offset DAC */
    AFE_NEEDS_LEVELS = 1 << 8,  /* a generator's slow signal, or else an offset DAC */
    AFE_CAN_LISTEN = 1 << 10,   /* it also works on a board that runs by itself */
    AFE_NEEDS_SENSOR = 1 << 9,  /* its probes take the sensor's lines; it records their registers */
    AFE_NEEDS_SUPPLY = 1 << 11, /* it is passed over without a power supply */
} AfeProcedureFlags;

/* A procedure adds its results to `trial->results`. It may fail with AFE_ERROR_INCONCLUSIVE, which
 * becomes an inconclusive measurement; any other error ends the run. */
struct AfeProcedure {
    const char *name;
    const char *label;          /* untranslated */
    const char *const *figures; /* the first stands for all when nothing could be measured */
    const char *setup;          /* applied on top of "converter" if the chip has it, or NULL */
    AfeProcedureFlags flags;
    double weight; /* its share of a run's time, roughly */

    /* One of these two. Measuring channels together saves changes of the stimulus. */
    gboolean (*measure_channel)(AfeTrial *trial, AfeProbe *probe, GError **error);
    gboolean (*measure_together)(AfeTrial *trial, AfeProbe *probes, guint count, GError **error);
};

extern const AfeProcedure afe_procedure_linearity;
extern const AfeProcedure afe_procedure_noise;
extern const AfeProcedure afe_procedure_noise_gain;
extern const AfeProcedure afe_procedure_spectrum;
extern const AfeProcedure afe_procedure_lag;
extern const AfeProcedure afe_procedure_gain;
extern const AfeProcedure afe_procedure_offset;
extern const AfeProcedure afe_procedure_vos;
extern const AfeProcedure afe_procedure_level;
extern const AfeProcedure afe_procedure_crosstalk;
extern const AfeProcedure afe_procedure_clamp;
extern const AfeProcedure afe_procedure_power;
extern const AfeProcedure afe_procedure_photon_transfer;

/* All of the above; NULL-terminated. */
extern const AfeProcedure *const afe_procedures[];

/* The procedure that gives a measurement, or NULL. */
const AfeProcedure *afe_procedure_for_figure(const char *figure);

/* Why the chip can never take this test, translated; or NULL. */
const char *afe_procedure_obstacle(const AfeProcedure *procedure, const AfeChip *chip);
/* Whether a part may pass without it: there is an obstacle, and the chip's file marks each limit on
 * its figures as out of reach. */
gboolean afe_procedure_is_left_out(const AfeProcedure *procedure, const AfeChip *chip);

/* Whether the procedure sets this field itself, so that a plan or a sweep cannot. */
gboolean afe_procedure_moves(const AfeProcedure *procedure, const AfeChip *chip,
                             const AfeField *field);

/* Checks that the channel's output follows its offset DAC, and adds "offset_response" to
 * `results`. It is failed for a dead channel, and left out if the DAC is too small to show. */
gboolean afe_dead_channel_check(AfeProbe *probe, AfeRun *results, GError **error);

/* For a chip whose linearity cannot be measured: adds "faulty_bits", from the codes that its offset
 * and a fast sine give. It warns of bits that those do not reach. */
gboolean afe_stuck_bits_check(const AfeProbe *probe, AfeRun *results, GError **error);
