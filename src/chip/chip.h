/* A chip, as its file describes it. It never changes once loaded, so threads can share it.
 * Labels are untranslated: show them through afe_translate(). */
#pragma once

#include "chip/field.h"
#include "chip/pattern.h"
#include "chip/pins.h"
#include "result/verdict.h"

#define AFE_MAX_CHANNELS 8

typedef enum {
    AFE_OFFSET_DAC,   /* in mV, ahead of the gain */
    AFE_OFFSET_CLAMP, /* the level in LSB at which the chip's black clamp holds the output */
    AFE_OFFSET_NONE,  /* a field of no bits, which stands for 0 mV */
} AfeOffsetKind;

/* A gain and offset pair. */
typedef struct {
    const char *name;
    const char *label;
    guint index;
    guint input; /* the analog input that feeds it, unless the sequence names another */
    guint adc;   /* its converter */
    const AfeField *gain;
    const AfeField *offset;
    AfeOffsetKind offset_kind;
    AfeSettings select; /* what routes it to the output in a test, on top of the test's set-up */
} AfeChannel;

typedef enum {
    AFE_PATH_SAMPLED, /* sample-and-hold: follows a slow signal */
    AFE_PATH_CDS,     /* correlated double sampling: cancels one */
    AFE_PATH_CLAMPED, /* AC coupled, and restored at each line's start */
} AfePathKind;

/* How the input is sampled. signal = polarity × (pin voltage − zero_v). afe_chip_path() gives it
 * with the ranges and the zero field that the registers select. */
typedef struct AfePath AfePath;
struct AfePath {
    const char *name;
    AfeSettings when;
    AfePathKind kind;
    double zero_v;
    double zero_tolerance_v; /* of the chip's own reference, if that sets the zero level */
    double input_max_v;      /* the chip's, unless this path takes more */
    int polarity;
    const char *pin; /* the pin that it samples in place of the chip's inputs, or NULL */
    double full_scale_v;
    double zero_code; /* the output for no signal and no offset */
    int offset_sign;

    /* Private. */
    const AfeField *zero_field;
    const AfePath *variants;
};

/* A mode whose output the bench cannot follow. */
typedef struct {
    AfeSettings when;
    const char *reason;
} AfeUnsupported;

/* A loop inside the chip that holds black at a level, with no offset register to show for it. */
typedef struct {
    const AfeField *level; /* NULL: there is none */
    AfeSettings when;
    guint lines; /* that it takes to settle */
} AfeBlackClamp;

/* The digital black-level loop. Once a line it moves the offsets by the black pixels' error. */
typedef struct {
    gboolean present;
    AfeSettings when;
    const AfeField *target;
    double highest_lsb;        /* the highest level that it can hold */
    const AfeField *averaging; /* its options' numbers are pixel counts; NULL: `pixels` */
    guint pixels;
    const AfeField *integration; /* its options' numbers divide the error; may be NULL */
} AfeBlackLoop;

/* A named list of settings: a test's set-up, or a preset for the panel. */
typedef struct {
    const char *name;
    const char *label;
    AfeSettings settings;
} AfePreset;

typedef struct {
    const char *name; /* a measurement's */
    double clock_hz;  /* the clock that it is stated for; NAN: the rated clock */
    AfeLimit limit;
    const char *source; /* where in the datasheet, and under what conditions */
    gboolean waived;    /* the datasheet promises nothing, so no plan's fallback limit applies */
    const char *out_of_reach; /* why no test measures it, or NULL */
} AfeChipLimit;

/* Where the datasheet's limits hold. What it does not state is NAN. */
typedef struct {
    double supply_min_v;
    double supply_max_v;
    double temperature_min_c;
    double temperature_max_c;
    double stated_at_c; /* the one temperature that its figures are given for */
} AfeOperatingConditions;

/* How the datasheet defines gain error: the worst code's distance, in %, from … */
typedef enum {
    AFE_GAIN_ERROR_BEST_FIT,  /* the best-fit line, in the gain's own unit */
    AFE_GAIN_ERROR_END_POINT, /* the line through the measured ends */
    AFE_GAIN_ERROR_NOMINAL,   /* the nominal law */
} AfeGainError;

/* A typical part, for the virtual board alone. */
typedef struct {
    double dnl_lsb;
    double inl_low_lsb;
    double inl_high_lsb;
    double input_noise_v; /* rms, before the gain */
    double adc_noise_lsb; /* rms, after it */
    double codes_per_v;
    double gain_spread; /* the largest relative error of a channel's gain */
    double offset_step; /* the offset DAC's real step over its nominal one */
    double vos_lsb[3];  /* offsets before the boost, before the PGA and after it */
    double vos_spread_lsb;
    double crosstalk_db;         /* NAN: none */
    const AfeField *const *bias; /* fields that add noise when set below their default */
    guint n_bias;
} AfeModel;

/* One entry of a sequence: a fixed channel, or the one whose index a field holds. */
typedef struct {
    const AfeField *field;
    guint channel;
} AfeSlot;

typedef struct {
    const char *name;
    AfeSettings when;
    guint n_lines;
    guint n_slots[AFE_MAX_PATTERN_LINES];
    AfeSlot slots[AFE_MAX_PATTERN_LINES][AFE_MAX_PATTERN_PIXELS];
    const AfeField *length[AFE_MAX_PATTERN_LINES]; /* holds the slots in use, less one; or NULL */
    int input;
    const char *pin; /* as a path's */
    int latency;     /* -1: the timing's own */
} AfeSequence;

/* Output code = zero_code + (signal × boost + offset_sign × offset) × PGA gain × 2^bits /
 * full_scale_v, with the path's values. Those here are where the paths start from. */
typedef struct {
    const char *id;   /* the file's name, in lower case: "lm98501" */
    const char *name; /* "LM98501" */
    const char *summary;
    const char *text;               /* the whole file */
    const char *const *unconfirmed; /* what the file infers; NULL-terminated */
    const char *const *connections; /* what its board needs besides the bench's wires; likewise */

    guint bits;
    guint register_bits;
    double full_scale_v;
    double full_scale_min_v; /* what the tolerance of the chip's reference makes of that */
    double full_scale_max_v;
    double input_min_v; /* never ask a generator for a pin voltage outside these */
    double input_max_v;
    double supply_v;
    double logic_v;        /* the high level of its digital outputs; NAN if unknown */
    double supply_limit_a; /* what a power supply may give it */
    AfeOperatingConditions conditions;
    double clock_hz; /* the main clock, as rated */
    double clock_min_hz;
    double clock_max_hz;
    double samples_per_clock;
    guint black_pixels;     /* a line starts with this many optical black pixels */
    int offset_sign;        /* -1: the offset DAC's voltage is taken from the signal */
    double offset_gain_ppm; /* the most that the gain changes for an offset of full scale, or NAN */
    AfeGainError gain_error;
    gboolean write_only;
    gboolean reset_known;   /* FALSE: the power-up state is not stated, so write every register */
    AfeSettings power_down; /* no conversions while this holds; empty: the chip has no such mode */
    AfeSettings output_off; /* likewise, but the bus floats or carries something else */

    const AfeRegister *registers; /* by ascending address */
    guint n_registers;
    const AfeField *fields; /* in the file's order */
    guint n_fields;
    const AfeChannel *channels;
    guint n_channels;
    const char *const *inputs; /* analog input names; NULL-terminated */
    guint n_inputs;
    const AfeSequence *sequences;
    guint n_sequences;
    const AfePath *paths;
    guint n_paths;
    const AfeSettings *ranges; /* the conditions under which the paths vary */
    guint n_ranges;
    const AfeUnsupported *unsupported;
    guint n_unsupported;
    const AfePreset *setups;
    guint n_setups;
    const AfePreset *presets;
    guint n_presets;
    const AfeChipLimit *limits;
    guint n_limits;

    AfeBlackLoop black_loop;
    AfeBlackClamp black_clamp;
    AfeModel model;
    AfePins pins;
    AfeSerial serial;
    AfeTiming timing; /* of the idle cycle, and of a line unless one of `timings` applies */
    const AfeTiming *timings;
    guint n_timings;
    AfeSampler sampler;

    /* Private. */
    struct AfeKeys *keys;
    GPtrArray *memory;
    GHashTable *wiring;
} AfeChip;

/* By id in any letter case, or by path. Reference counts are atomic. */
AfeChip *afe_chip_load(const char *id_or_path, GError **error);
/* From a file's decoded text; `path` gives the id and is used in messages. */
AfeChip *afe_chip_parse(const char *text, const char *path, GError **error);
AfeChip *afe_chip_ref(const AfeChip *chip);
void afe_chip_unref(AfeChip *chip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeChip, afe_chip_unref)

/* The ids of the shipped chips and the user's own. */
GStrv afe_chip_list(void);

/* Look-ups ignore letter case, and give NULL or -1 for an unknown name. */
const AfeRegister *afe_chip_register_at(const AfeChip *chip, guint address);
const AfeRegister *afe_chip_register(const AfeChip *chip, const char *name);
const AfeField *afe_chip_field(const AfeChip *chip, const char *name);
const AfeChannel *afe_chip_channel(const AfeChip *chip, const char *name);
const AfePreset *afe_chip_setup(const AfeChip *chip, const char *name);
int afe_chip_pin(const AfeChip *chip, const char *name);

/* What the section "[wiring DEVICE]" connects a pin to, such as "ADBUS0", or NULL. */
const char *afe_chip_wiring(const AfeChip *chip, const char *device, int pin);

/* Every register at its `initial` value. */
AfeRegisters afe_chip_defaults(const AfeChip *chip);

/* Switches the factory test modes off. Returns whether one was on. */
gboolean afe_chip_end_test_modes(const AfeChip *chip, AfeRegisters *registers);

/* Whether the chip owns some field of the register at present. */
gboolean afe_chip_is_locked(const AfeChip *chip, const AfeRegister *reg,
                            const AfeRegisters *registers);

/* What the registers select. Without a match, the file's last sequence or path applies. */
const AfeSequence *afe_chip_sequence(const AfeChip *chip, const AfeRegisters *registers);
AfePattern afe_chip_pattern(const AfeChip *chip, const AfeRegisters *registers);
const AfeTiming *afe_chip_timing(const AfeChip *chip, const AfeRegisters *registers);
guint afe_chip_latency(const AfeChip *chip, const AfeRegisters *registers);
const AfePath *afe_chip_path(const AfeChip *chip, const AfeRegisters *registers);
/* All channels together, with the main clock at `clock_hz`. */
double afe_chip_sample_rate_hz(const AfeChip *chip, const AfeRegisters *registers, double clock_hz);
/* NULL in a mode that the bench can follow. */
const AfeUnsupported *afe_chip_unsupported(const AfeChip *chip, const AfeRegisters *registers);
/* Whether some path follows a slow signal. */
gboolean afe_chip_has_sampled_path(const AfeChip *chip);
gboolean afe_chip_clamp_runs(const AfeChip *chip, const AfeRegisters *registers);
/* Whether no signal lies near code 0, as a sensor's black should. */
static inline gboolean afe_path_starts_low(const AfeChip *chip, const AfePath *path)
{
    return path->zero_code < 0.25 * (1U << chip->bits);
}
/* Whether the path leaves room only for signals that lower the code. */
static inline gboolean afe_path_falls(const AfeChip *chip, const AfePath *path)
{
    return path->zero_code > 0.75 * (1U << chip->bits);
}
/* The one pin that is sampled in place of the chip's inputs, or NULL. */
const char *afe_chip_sampled_pin(const AfeChip *chip, const AfeRegisters *registers);
/* After this many lines, every pattern that the chip has is back at its first line. */
guint afe_chip_round_lines(const AfeChip *chip);
/* At the nominal supply, from the typical current or power; NAN if the file states neither. */
double afe_chip_typical_current_a(const AfeChip *chip);

/* FALSE when powered down, or when the bus carries no conversions. */
gboolean afe_chip_is_converting(const AfeChip *chip, const AfeRegisters *registers);

/* A measurement's limit: the one stated for the slowest clock that is not below `clock_hz` (with 2
 * % of slack), else for the fastest. NAN means the rated clock. NULL if there is none. */
const AfeChipLimit *afe_chip_limit(const AfeChip *chip, const char *name, double clock_hz);
