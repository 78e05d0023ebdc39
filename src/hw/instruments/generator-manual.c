/* The operator as a generator: each stimulus becomes an instruction. */
#include "base/i18n.h"
#include "chip/timing/clamp.h"
#include "hw/instruments/generator-driver.h"

/* Assumed: a level set by hand, on a source that the bench knows nothing about. */
#define LEVEL_ERROR 0.02
#define LEVEL_STEP_V 0.001

typedef struct {
    const AfeChip *chip;
    AfeDevice *device;
    AfePromptFunc prompt;
    gpointer prompt_data;
    char *applied;    /* the instruction that the operator last confirmed */
    gboolean driving; /* a signal source may be on */
} Manual;

static gpointer manual_open(const AfeGeneratorSetup *setup, AfeGeneratorInfo *info,
                            GCancellable *cancellable G_GNUC_UNUSED, GError **error)
{
    if (!setup->prompt) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                            _("The manual generator needs an operator to give instructions to. Use "
                              "an instrument’s VISA resource string here."));
        return NULL;
    }
    info->name = g_strdup("manual");
    info->by_hand = TRUE;
    info->can_route = TRUE;
    info->has_sensor = TRUE;
    info->has_square = TRUE;
    info->level_error = LEVEL_ERROR;
    info->level_step_v = LEVEL_STEP_V;

    Manual *self = g_new0(Manual, 1);
    self->chip = afe_device_chip(setup->device);
    self->device = setup->device;
    self->prompt = setup->prompt;
    self->prompt_data = setup->prompt_data;
    return self;
}

static char *describe_light(const AfeStimulus *stimulus)
{
    if (stimulus->light <= 0)
        return g_strdup(_("Darken the sensor: switch the lamp off, or cover it."));
    if (stimulus->chart)
        return g_strdup(_("Light the sensor, and show it the test chart."));
    if (stimulus->light == 1)
        return g_strdup(_("Light the sensor, and show it the white reference."));
    return g_strdup_printf(_("Light the sensor evenly, at %.3g %% of the white reference."),
                           100 * stimulus->light);
}

static char *describe_signal(const AfeStimulus *stimulus)
{
    double level_v = stimulus->level_v;
    double swing_v = stimulus->amplitude_vpp / 2;
    switch (stimulus->kind) {
    case AFE_STIMULUS_GROUNDED:
        return g_strdup_printf(_("Apply no signal: hold the inputs at a quiet %.4f V."), level_v);
    case AFE_STIMULUS_DC:
        return g_strdup_printf(_("Apply a DC level of %.4f V."), level_v);
    case AFE_STIMULUS_RAMP:
        return g_strdup_printf(_("Apply a triangle (a ramp with 50 %% symmetry) of %.9g Hz, %.4f "
                                 "Vpp and %.4f V offset, which is %.4f V to %.4f V."),
                               stimulus->frequency_hz, stimulus->amplitude_vpp, level_v,
                               level_v - swing_v, level_v + swing_v);
    case AFE_STIMULUS_SINE:
        return g_strdup_printf(
            _("Apply a sine of %.9g Hz, %.4f Vpp and %.4f V offset, which is %.4f V to %.4f V."),
            stimulus->frequency_hz, stimulus->amplitude_vpp, level_v, level_v - swing_v,
            level_v + swing_v);
    case AFE_STIMULUS_SQUARE:
        return g_strdup_printf(_("Apply a square wave of %.9g Hz, %.4f Vpp and %.4f V offset, "
                                 "which is %.4f V to %.4f V."),
                               stimulus->frequency_hz, stimulus->amplitude_vpp, level_v,
                               level_v - swing_v, level_v + swing_v);
    default:
        return describe_light(stimulus);
    }
}

static char *describe_inputs(const Manual *self, guint only_inputs)
{
    const AfeChip *chip = self->chip;
    const char *pin = afe_chip_sampled_pin(chip, afe_device_registers(self->device));
    g_autoptr(GString) names = g_string_new(pin);
    for (guint i = 0; !pin && i < chip->n_inputs; i++) {
        if (!only_inputs || only_inputs >> i & 1)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", chip->inputs[i]);
    }
    if (only_inputs)
        return g_strdup_printf(_("Drive only these inputs, and give the others no signal: %s."),
                               names->str);
    return g_strdup_printf(_("Drive these inputs: %s."), names->str);
}

static char *describe(const Manual *self, const AfeStimulus *stimulus)
{
    g_autofree char *signal = describe_signal(stimulus);
    if (stimulus->kind == AFE_STIMULUS_SENSOR && !stimulus->only_inputs)
        return g_steal_pointer(&signal);
    g_autofree char *inputs = describe_inputs(self, stimulus->only_inputs);
    return g_strconcat(signal, "\n", inputs, NULL);
}

static gboolean manual_apply(gpointer state, const AfeStimulus *stimulus,
                             GCancellable *cancellable G_GNUC_UNUSED, GError **error)
{
    Manual *self = state;
    g_autofree char *instruction = describe(self, stimulus);
    if (g_strcmp0(instruction, self->applied) == 0)
        return TRUE;

    g_autoptr(GString) text = g_string_new(instruction);
    if (stimulus->kind != AFE_STIMULUS_SENSOR && !self->driving) {
        g_string_append_c(text, '\n');
        g_string_append_printf(
            text,
            _("Set the generator’s load to high impedance first, or it doubles "
              "every voltage. Always stay between %g V and %g V."),
            self->chip->input_min_v,
            afe_chip_path(self->chip, afe_device_registers(self->device))->input_max_v);
        if (afe_clamp_resistor_advice(self->chip))
            g_string_append_printf(text, "\n%s", afe_clamp_resistor_advice(self->chip));
        self->driving = TRUE;
    }
    g_clear_pointer(&self->applied, g_free);
    if (!self->prompt(text->str, self->prompt_data, error))
        return FALSE;
    self->applied = g_steal_pointer(&instruction);
    return TRUE;
}

static gboolean manual_close(gpointer state, GError **error G_GNUC_UNUSED)
{
    g_autofree Manual *self = state;
    /* Declining this one must not cost the operator a finished measurement. */
    g_autoptr(GError) declined = NULL;
    if (self->driving)
        self->prompt(_("Switch the generator’s output off."), self->prompt_data, &declined);
    g_free(self->applied);
    return TRUE;
}

const AfeGeneratorDriver afe_generator_manual = {
    .open = manual_open,
    .apply = manual_apply,
    .close = manual_close,
};
