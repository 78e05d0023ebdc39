/* An instrument that speaks SCPI.
 *
 * Between two commands a new amplitude would meet the old offset, and could leave the chip's input
 * range. So a signal is set and read back with the output off, and only then switched on. */
#include "base/i18n.h"
#include "base/number.h"
#include "hw/instruments/generator-driver.h"
#include "hw/instruments/generator-family.h"
#include "hw/instruments/scpi/link.h"

#include <math.h>
#include <string.h>

#define MAX_QUEUED_ERRORS 32
#define SCPI_INFINITY 9.9e37
#define PROBE_HZ 1e3
/* Instruments keep four digits of a voltage, and some report only seven of a frequency. */
#define VOLTAGE_TOLERANCE 1e-3
#define FREQUENCY_TOLERANCE 1e-6

typedef struct {
    AfeGeneratorLink *link;
    AfeGeneratorFamily *family;
    gboolean prepared; /* FALSE after a failure: the instrument may have restarted */
    gboolean gives_dc; /* the output is on, with a DC level */
} Scpi;

static void scpi_free(Scpi *self)
{
    g_clear_pointer(&self->link, afe_generator_link_free);
    afe_generator_family_free(self->family);
    g_free(self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scpi, scpi_free)

static gboolean fail_reply(Scpi *self, const char *query, const char *reply, GError **error)
{
    return afe_fail(
        error, AFE_ERROR_GENERATOR,
        _("The generator at %s answered “%s” with “%s”, which differs from the setting. Check that "
          "nothing else controls it, and that its family’s file suits it."),
        afe_generator_link_address(self->link), query, reply);
}

static gboolean send_all(Scpi *self, const char *const *commands, const AfeStimulus *stimulus,
                         GCancellable *cancellable, GError **error)
{
    for (; *commands; commands++) {
        g_autofree char *command = afe_generator_family_expand(*commands, stimulus);
        if (!afe_generator_link_send(self->link, command, cancellable, error))
            return FALSE;
    }
    return TRUE;
}

/* Empties the error queue. An entry is a number, a comma and a text; number 0 is the end. */
static gboolean read_errors(Scpi *self, GString *errors, GCancellable *cancellable, GError **error)
{
    for (guint count = 0; count < MAX_QUEUED_ERRORS; count++) {
        g_autofree char *entry =
            afe_generator_link_query(self->link, self->family->error_query, cancellable, error);
        if (!entry)
            return FALSE;
        char *end;
        if (g_ascii_strtoll(entry, &end, 10) == 0 && end != entry && (!*end || *end == ','))
            break;
        if (!strstr(errors->str, entry))
            g_string_append_printf(errors, "%s%s", errors->len ? "; " : "", entry);
    }
    return TRUE;
}

static gboolean command(Scpi *self, const char *const *commands, const AfeStimulus *stimulus,
                        GCancellable *cancellable, GError **error)
{
    g_autoptr(GString) errors = g_string_new(NULL);
    if (!send_all(self, commands, stimulus, cancellable, error) ||
        !read_errors(self, errors, cancellable, error))
        return FALSE;
    if (errors->len == 0)
        return TRUE;
    g_autofree char *joined = g_strjoinv("; ", (GStrv)commands);
    g_autofree char *sent = afe_generator_family_expand(joined, stimulus);
    return afe_fail(error, AFE_ERROR_GENERATOR, _("The generator at %s refused “%s”: %s."),
                    afe_generator_link_address(self->link), sent, errors->str);
}

static gboolean check_output(Scpi *self, gboolean on, GCancellable *cancellable, GError **error)
{
    const char *query = self->family->output_query;
    g_autofree char *reply = afe_generator_link_query(self->link, query, cancellable, error);
    return reply && (g_str_equal(reply, on ? "1" : "0") ||
                     g_ascii_strcasecmp(reply, on ? "ON" : "OFF") == 0 ||
                     fail_reply(self, query, reply, error));
}

static gboolean check_load(Scpi *self, GCancellable *cancellable, GError **error)
{
    const char *query = self->family->load_query;
    g_autofree char *reply = afe_generator_link_query(self->link, query, cancellable, error);
    if (!reply)
        return FALSE;
    double ohms;
    if (g_ascii_strncasecmp(reply, "INF", 3) == 0 ||
        (afe_number_parse(reply, &ohms) && ohms > SCPI_INFINITY / 2))
        return TRUE;
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The generator at %s expects a load of “%s”, not a high impedance, and would "
                      "give too high a voltage. Check that nothing else controls it."),
                    afe_generator_link_address(self->link), reply);
}

static gboolean reads_as(const char *text, double wanted, double tolerance, double step)
{
    double value;
    return afe_number_parse(text, &value) &&
           fabs(value - wanted) <= MAX(tolerance * fabs(wanted), step);
}

/* The reply gives the shape, frequency, amplitude and offset, perhaps within quotes. */
static gboolean describes(const char *reply, const AfeStimulus *stimulus, double step_v)
{
    g_autofree char *bare = g_strstrip(g_strdelimit(g_ascii_strup(reply, -1), "\",", ' '));
    g_auto(GStrv) words = g_regex_split_simple(" +", bare, 0, 0);
    if (g_strv_length(words) < 4 ||
        !reads_as(words[3], stimulus->level_v, VOLTAGE_TOLERANCE, step_v))
        return FALSE;
    if (!afe_stimulus_is_wave(stimulus))
        return g_str_equal(words[0], "DC");
    const char *shape = stimulus->kind == AFE_STIMULUS_SINE   ? "SINUSOID"
                        : stimulus->kind == AFE_STIMULUS_RAMP ? "RAMP"
                                                              : "SQUARE";
    /* SCPI may shorten a word to three letters. */
    return strlen(words[0]) >= 3 && g_str_has_prefix(shape, words[0]) &&
           reads_as(words[1], stimulus->frequency_hz, FREQUENCY_TOLERANCE, 0) &&
           reads_as(words[2], stimulus->amplitude_vpp, VOLTAGE_TOLERANCE, step_v);
}

static gboolean set_signal(Scpi *self, const AfeStimulus *stimulus, GCancellable *cancellable,
                           GError **error)
{
    const AfeGeneratorFamily *family = self->family;
    const char *const *commands = stimulus->kind == AFE_STIMULUS_SINE     ? family->sine
                                  : stimulus->kind == AFE_STIMULUS_RAMP   ? family->ramp
                                  : stimulus->kind == AFE_STIMULUS_SQUARE ? family->square
                                                                          : family->dc;
    if (!check_load(self, cancellable, error) ||
        !command(self, commands, stimulus, cancellable, error))
        return FALSE;
    const char *query = family->signal_query;
    g_autofree char *reply = afe_generator_link_query(self->link, query, cancellable, error);
    return reply && (describes(reply, stimulus, family->level_step_v) ||
                     fail_reply(self, query, reply, error));
}

/* Leaves the error queue alone, so that an old entry cannot make this fail. */
static gboolean output_off(Scpi *self, GCancellable *cancellable, GError **error)
{
    self->gives_dc = FALSE;
    return send_all(self, self->family->off, &(AfeStimulus){0}, cancellable, error) &&
           check_output(self, FALSE, cancellable, error);
}

static gboolean output_on(Scpi *self, const AfeStimulus *stimulus, GCancellable *cancellable,
                          GError **error)
{
    return command(self, self->family->on, stimulus, cancellable, error) &&
           check_output(self, TRUE, cancellable, error);
}

static gboolean prepare(Scpi *self, GCancellable *cancellable, GError **error)
{
    self->prepared = self->prepared ||
                     (output_off(self, cancellable, error) &&
                      command(self, self->family->prepare, &(AfeStimulus){0}, cancellable, error));
    return self->prepared;
}

/* Not cancellable, since it is what follows a cancellation. */
static gboolean scpi_switch_off(gpointer state, GError **error)
{
    Scpi *self = state;
    self->prepared = FALSE;
    if (output_off(self, NULL, NULL))
        return TRUE;
    /* A connection that died while idle shows it only now, so a fresh one gets a chance. */
    afe_generator_link_disconnect(self->link);
    return output_off(self, NULL, NULL) ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The output of the generator at %s may still be on. Switch it off by hand "
                      "before you touch the board."),
                    afe_generator_link_address(self->link));
}

static gboolean settle(guint settle_ms, GCancellable *cancellable, GError **error)
{
    gint64 end_us = g_get_monotonic_time() + settle_ms * G_TIME_SPAN_MILLISECOND;
    for (gint64 left_us; (left_us = end_us - g_get_monotonic_time()) > 0;) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        g_usleep((gulong)MIN(left_us, 20 * G_TIME_SPAN_MILLISECOND));
    }
    return TRUE;
}

static gboolean scpi_apply(gpointer state, const AfeStimulus *stimulus, GCancellable *cancellable,
                           GError **error)
{
    Scpi *self = state;
    /* From one DC level to the next only one number changes, which spares the output relay. */
    gboolean stays_on = self->gives_dc && !afe_stimulus_is_wave(stimulus);
    if (!prepare(self, cancellable, error) ||
        (!stays_on && !output_off(self, cancellable, error)) ||
        !set_signal(self, stimulus, cancellable, error) ||
        !output_on(self, stimulus, cancellable, error))
        return FALSE;
    self->gives_dc = !afe_stimulus_is_wave(stimulus);
    return settle(self->family->settle_ms, cancellable, error);
}

/* The limit differs from model to model, and the instrument tells it for the shape that is set. */
static gboolean ask_max_hz(Scpi *self, const AfeChip *chip, AfeStimulusKind kind, double *max_hz,
                           GCancellable *cancellable, GError **error)
{
    AfeStimulus harmless = {
        .kind = kind,
        .level_v = (chip->input_min_v + chip->input_max_v) / 2,
        .amplitude_vpp = (chip->input_max_v - chip->input_min_v) / 10,
        .frequency_hz = PROBE_HZ,
    };
    if (!set_signal(self, &harmless, cancellable, error))
        return FALSE;
    const char *query = self->family->max_frequency_query;
    g_autofree char *reply = afe_generator_link_query(self->link, query, cancellable, error);
    return reply && ((afe_number_parse(reply, max_hz) && *max_hz >= PROBE_HZ) ||
                     fail_reply(self, query, reply, error));
}

static gboolean identify(Scpi *self, AfeGeneratorInfo *info, GCancellable *cancellable,
                         GError **error)
{
    g_autofree char *identity = afe_generator_link_query(self->link, "*IDN?", cancellable, error);
    self->family = identity ? afe_generator_family_find(identity, error) : NULL;
    if (!self->family)
        return FALSE;
    afe_generator_link_set_timeout(self->link, self->family->timeout_ms);
    info->name = g_strdup_printf("scpi:%s (%s)", afe_generator_link_address(self->link), identity);
    info->has_square = self->family->square != NULL;
    info->level_error = self->family->level_error;
    info->level_step_v = self->family->level_step_v;
    info->min_amplitude_vpp = self->family->min_amplitude_vpp;
    return TRUE;
}

static gpointer scpi_open(const AfeGeneratorSetup *setup, AfeGeneratorInfo *info,
                          GCancellable *cancellable, GError **error)
{
    g_autoptr(Scpi) self = g_new0(Scpi, 1);
    self->link = afe_generator_link_new(setup->argument, error);
    if (!self->link || !identify(self, info, cancellable, error))
        return NULL;

    const AfeChip *chip = afe_device_chip(setup->device);
    if (prepare(self, cancellable, error) &&
        ask_max_hz(self, chip, AFE_STIMULUS_SINE, &info->max_sine_hz, cancellable, error) &&
        ask_max_hz(self, chip, AFE_STIMULUS_RAMP, &info->max_ramp_hz, cancellable, error))
        return g_steal_pointer(&self);
    afe_generator_make_safe(&afe_generator_scpi, self, error);
    return NULL;
}

static gboolean scpi_close(gpointer state, GError **error)
{
    g_autoptr(Scpi) self = state;
    return scpi_switch_off(self, error);
}

const AfeGeneratorDriver afe_generator_scpi = {
    .scheme = "scpi",
    .takes_argument = TRUE,
    .open = scpi_open,
    .apply = scpi_apply,
    .switch_off = scpi_switch_off,
    .close = scpi_close,
};
