/* A generator that speaks SCPI.
 *
 * Between two commands a new amplitude would meet the old offset, and could leave the chip's input
 * range. So a signal is set and read back with the output off, and only then switched on. */
#include "base/i18n.h"
#include "base/number.h"
#include "hw/instruments/generator-driver.h"
#include "hw/instruments/generator-family.h"

#define PROBE_HZ 1e3

typedef struct {
    AfeInstrument *instrument;
    AfeGeneratorFamily family;
    gboolean prepared; /* FALSE after a failure: the instrument may have restarted */
    gboolean gives_dc; /* the output is on, with a DC level */
} Scpi;

static void scpi_free(Scpi *self)
{
    g_clear_pointer(&self->instrument, afe_instrument_free);
    g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scpi, scpi_free)

static gboolean check_load(Scpi *self, GError **error)
{
    g_autofree char *reply = afe_instrument_ask(self->instrument, self->family.load, error);
    if (!reply)
        return FALSE;
    double ohms;
    if (g_ascii_strncasecmp(reply, "INF", 3) == 0 || g_ascii_strcasecmp(reply, "HZ") == 0 ||
        (afe_number_parse(reply, &ohms) && ohms > AFE_SCPI_INFINITY / 2))
        return TRUE;
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The instrument at %s expects a load of “%s”, not a high impedance, and "
                      "would give too high a voltage. Check that nothing else controls it."),
                    afe_scpi_link_name(self->instrument->link), reply);
}

static gboolean check_signal(Scpi *self, const AfeStimulus *stimulus, GError **error)
{
    g_autoptr(GString) replies = g_string_new(NULL);
    for (const char *const *query = self->family.signal; *query; query++) {
        g_autofree char *reply =
            afe_instrument_ask(self->instrument, (AfeQuery){*query, NULL}, error);
        if (!reply)
            return FALSE;
        g_string_append_printf(replies, "%s%s", replies->len ? "," : "", reply);
    }
    return afe_generator_family_confirms(&self->family, replies->str, stimulus) ||
           afe_instrument_fail_reply(self->instrument, self->family.whole_signal[0], replies->str,
                                     error);
}

static gboolean set_signal(Scpi *self, const AfeStimulus *stimulus, GError **error)
{
    const AfeGeneratorFamily *family = &self->family;
    const char *const *commands = stimulus->kind == AFE_STIMULUS_SINE     ? family->sine
                                  : stimulus->kind == AFE_STIMULUS_RAMP   ? family->ramp
                                  : stimulus->kind == AFE_STIMULUS_SQUARE ? family->square
                                                                          : family->dc;
    return check_load(self, error) &&
           afe_instrument_command(self->instrument, commands, AFE_SIGNAL_VALUES(stimulus), error) &&
           check_signal(self, stimulus, error);
}

static gboolean switch_output(Scpi *self, gboolean on, GError **error)
{
    self->gives_dc = FALSE;
    return afe_instrument_switch(self->instrument, &self->family.output, on, error);
}

/* A model refuses to end a mode that it lacks, which does no harm. */
static gboolean prepare(Scpi *self, GError **error)
{
    AfeInstrument *instrument = self->instrument;
    const AfeStimulus none = {0};
    self->prepared =
        self->prepared ||
        (switch_output(self, FALSE, error) &&
         afe_instrument_send(instrument, self->family.plain, NULL, error) &&
         afe_instrument_forget_errors(instrument, error) &&
         afe_instrument_command(instrument, self->family.prepare, AFE_SIGNAL_VALUES(&none), error));
    return self->prepared;
}

static gboolean scpi_switch_off(gpointer state, GError **error)
{
    Scpi *self = state;
    self->prepared = self->gives_dc = FALSE;
    return afe_instrument_make_safe(self->instrument, &self->family.output, error);
}

static gboolean scpi_apply(gpointer state, const AfeStimulus *stimulus, GCancellable *cancellable,
                           GError **error)
{
    Scpi *self = state;
    self->instrument->cancellable = cancellable;
    /* From one DC level to the next only one number changes, which spares the output relay. */
    gboolean stays_on = self->gives_dc && !afe_stimulus_is_wave(stimulus);
    if (!prepare(self, error) || (!stays_on && !switch_output(self, FALSE, error)) ||
        !set_signal(self, stimulus, error) ||
        !(stays_on
              ? afe_instrument_check_output(self->instrument, &self->family.output, TRUE, error)
              : switch_output(self, TRUE, error)))
        return FALSE;
    self->gives_dc = !afe_stimulus_is_wave(stimulus);
    return afe_instrument_settle(self->instrument, error);
}

/* The limit differs from model to model, and some tell it for the shape that is set. */
static gboolean ask_max_hz(Scpi *self, const AfeChip *chip, AfeStimulusKind kind, double *max_hz,
                           GError **error)
{
    AfeQuery query = self->family.max_frequency;
    if (!query.text)
        return TRUE;
    AfeStimulus harmless = {
        .kind = kind,
        .level_v = (chip->input_min_v + chip->input_max_v) / 2,
        .amplitude_vpp = (chip->input_max_v - chip->input_min_v) / 10,
        .frequency_hz = PROBE_HZ,
    };
    if (!set_signal(self, &harmless, error))
        return FALSE;
    g_autofree char *reply = afe_instrument_ask(self->instrument, query, error);
    return reply && ((afe_number_parse(reply, max_hz) && *max_hz >= PROBE_HZ) ||
                     afe_instrument_fail_reply(self->instrument, query.text, reply, error));
}

static gpointer scpi_open(const AfeGeneratorSetup *setup, AfeGeneratorInfo *info,
                          GCancellable *cancellable, GError **error)
{
    g_autoptr(Scpi) self = g_new0(Scpi, 1);
    self->instrument = afe_instrument_open(setup->name, AFE_ROLE_GENERATOR, cancellable, error);
    if (!self->instrument ||
        !afe_generator_family_read(&self->family, self->instrument, info, error))
        return NULL;
    info->name = afe_instrument_describe(self->instrument);

    const AfeChip *chip = afe_device_chip(setup->device);
    if (prepare(self, error) &&
        ask_max_hz(self, chip, AFE_STIMULUS_SINE, &info->max_sine_hz, error) &&
        ask_max_hz(self, chip, AFE_STIMULUS_RAMP, &info->max_ramp_hz, error))
        return g_steal_pointer(&self);
    GError *still_on = NULL;
    scpi_switch_off(self, &still_on);
    afe_instrument_add_failure(error, still_on);
    return NULL;
}

gboolean afe_generator_silence(const char *name, GCancellable *cancellable, GError **error)
{
    if (!name || !afe_resource_is_meant(name))
        return TRUE;
    g_autoptr(Scpi) self = g_new0(Scpi, 1);
    self->instrument = afe_instrument_open(name, AFE_ROLE_GENERATOR, cancellable, error);
    return self->instrument &&
           afe_generator_family_read(&self->family, self->instrument, &(AfeGeneratorInfo){0},
                                     error) &&
           scpi_switch_off(self, error);
}

static gboolean scpi_close(gpointer state, GError **error)
{
    g_autoptr(Scpi) self = state;
    return scpi_switch_off(self, error);
}

const AfeGeneratorDriver afe_generator_scpi = {
    .open = scpi_open,
    .apply = scpi_apply,
    .switch_off = scpi_switch_off,
    .close = scpi_close,
};
