/* Registers, their fields, and what a field's code means. All of it belongs to an AfeChip.
 * Labels and help are untranslated: show them through afe_translate(). */
#pragma once

#include <glib.h>

#define AFE_MAX_REGISTERS 256

/* The state of a chip, by address. Copy it by assignment. */
typedef struct {
    guint16 value[AFE_MAX_REGISTERS];
} AfeRegisters;

typedef struct AfeField AfeField;

typedef struct {
    const AfeField *field;
    guint code;
    const guint *others; /* in a condition, further codes under which it holds */
    guint n_others;
} AfeSetting;

/* As a set-up, what to write. As a condition, what must all hold; an empty one always holds. */
typedef struct {
    const AfeSetting *items;
    guint length;
} AfeSettings;

/* What a write does to a register that holds nothing. */
typedef enum {
    AFE_ACTION_NONE,
    AFE_ACTION_RESET,     /* every register returns to `reset` */
    AFE_ACTION_WRITE_ALL, /* the value goes to each of `targets` */
    AFE_ACTION_OTHER,     /* it changes no register */
} AfeAction;

typedef struct {
    const char *name;
    const char *label;
    guint address;
    guint reset;          /* after power-up; 0 where the datasheet states nothing */
    int also_reset;       /* a second power-up value that the datasheet gives, or -1 */
    guint initial;        /* the default: `reset`, with the bits that must be programmed */
    guint mask;           /* the bits that fields cover; the others read back as anything */
    gboolean reserved;    /* no part of the chip's state: a factory test register, or an action */
    AfeAction action;     /* carried out only when a user asks for it by name */
    const guint *targets; /* addresses */
    guint n_targets;
} AfeRegister;

typedef enum {
    AFE_CODING_UNSIGNED,
    AFE_CODING_OFFSET_BINARY,
    AFE_CODING_SIGN_MAGNITUDE,
    AFE_CODING_TWOS_COMPLEMENT,
} AfeCoding;

typedef enum {
    AFE_LAW_LINEAR,     /* base + step × steps */
    AFE_LAW_RECIPROCAL, /* terms[0] / (terms[1] − terms[2] × code) */
    AFE_LAW_TABLE,      /* terms[code] */
} AfeLaw;

/* The quantity follows the law, times `boost` while the code's boost bit is set. */
typedef struct {
    const char *name;
    AfeSettings when;
    const char *unit; /* "dB", "V/V", "mV" or "LSB" */
    AfeCoding coding;
    AfeLaw law;
    double base;
    double step; /* the least, if the law is not linear */
    const double *terms;
    guint n_terms;
    int boost_bit; /* the field's top bit, or -1 */
    double boost;
} AfeScale;

typedef struct {
    const char *name;
    const char *label;
    guint code;
    double number; /* what it stands for, such as a divisor; NAN if nothing */
} AfeOption;

typedef enum {
    AFE_FIELD_NUMBER, /* any code; a quantity if it has scales */
    AFE_FIELD_SWITCH, /* one bit, with the options "off" and "on" */
    AFE_FIELD_CHOICE, /* only the codes of its options */
} AfeFieldKind;

struct AfeField {
    const char *name;
    const char *label;
    const char *help;
    const char *group; /* the panel's heading; NULL for a channel's gain and offset */
    const AfeRegister *reg;
    guint shift;
    guint width;
    AfeFieldKind kind;
    const AfeOption *options;
    guint n_options;
    const AfeScale *const *scales; /* the first whose condition holds applies */
    guint n_scales;
    AfeSettings locked_when;  /* read-only, and the chip's to change, while this holds */
    gboolean resets;          /* writing 1 returns every register to `reset`, this one too */
    gboolean fixed;           /* must keep its initial value: a test or must-be-set bit */
    gboolean test_mode;       /* a factory test: fixed, though a stored setting may have it on */
    gboolean used;            /* the signal path, the timing or a condition depends on it */
    const char *out_of_reach; /* why the bench does not follow what it does, or NULL */
};

guint afe_field_get(const AfeField *field, const AfeRegisters *registers);
void afe_field_set(const AfeField *field, AfeRegisters *registers, guint code);
guint afe_field_max_code(const AfeField *field);
gboolean afe_field_is_locked(const AfeField *field, const AfeRegisters *registers);

/* The option that has `code`, or NULL. */
const AfeOption *afe_field_option(const AfeField *field, guint code);

/* The scale in force, or NULL for a field with no unit. */
const AfeScale *afe_field_scale(const AfeField *field, const AfeRegisters *registers);

/* Steps are a code as a signed number, which is the order that a slider wants. */
void afe_field_step_range(const AfeField *field, const AfeRegisters *registers, int *min, int *max);
int afe_field_to_steps(const AfeField *field, const AfeRegisters *registers, guint code);
/* Clamps to the range. */
guint afe_field_from_steps(const AfeField *field, const AfeRegisters *registers, int steps);

/* In the scale's unit; the code itself without a scale. */
double afe_field_to_quantity(const AfeField *field, const AfeRegisters *registers, guint code);
/* The nearest code; of two as near, the lower. */
guint afe_field_from_quantity(const AfeField *field, const AfeRegisters *registers,
                              double quantity);

/* A gain code as V/V, whatever its unit. `boost`, if not NULL, gets the boost stage's share. */
double afe_field_to_gain(const AfeField *field, const AfeRegisters *registers, guint code,
                         double *boost);

/* Reads decimal, 0x…, 0b…, an option's name, or a quantity such as 6dB, 2.5V/V or -12mV. */
gboolean afe_field_parse(const AfeField *field, const AfeRegisters *registers, const char *text,
                         guint *code, GError **error);

/* "6.000 dB", an option's name or the plain code: text that afe_field_parse() reads back. */
char *afe_field_format(const AfeField *field, const AfeRegisters *registers, guint code);

gboolean afe_settings_hold(AfeSettings settings, const AfeRegisters *registers);
void afe_settings_apply(AfeSettings settings, AfeRegisters *registers);
