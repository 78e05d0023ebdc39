#include "hw/instruments/instrument.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "base/paths.h"

#include <math.h>
#include <string.h>

#define MAX_QUEUED_ERRORS 32
#define WAIT_SLICE_US (20 * G_TIME_SPAN_MILLISECOND)

static gboolean wait_ms(guint time_ms, GCancellable *cancellable, GError **error)
{
    gint64 end_us = g_get_monotonic_time() + time_ms * G_TIME_SPAN_MILLISECOND;
    for (gint64 left_us; (left_us = end_us - g_get_monotonic_time()) > 0;) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        g_usleep((gulong)MIN(left_us, WAIT_SLICE_US));
    }
    return TRUE;
}

/* Not cancellable: the command that switches off next would come too soon. */
static void pause_after(const AfeFamily *family, const char *line)
{
    gboolean pauses = !*family->pause_after;
    for (const char *const *pattern = family->pause_after; *pattern; pattern++)
        pauses |= g_pattern_match_simple(*pattern, line);
    if (pauses)
        wait_ms(family->pause_ms, NULL, NULL);
}

static gboolean send_line(AfeInstrument *instrument, const char *line, GError **error)
{
    if (!afe_scpi_link_send(instrument->link, line, instrument->cancellable, error))
        return FALSE;
    if (instrument->family)
        pause_after(instrument->family, line);
    return TRUE;
}

char *afe_instrument_ask(AfeInstrument *instrument, AfeQuery query, GError **error)
{
    if (!send_line(instrument, query.text, error))
        return NULL;
    g_autofree char *reply =
        afe_scpi_link_receive(instrument->link, query.text, instrument->cancellable, error);
    char *value = reply ? afe_family_extract(query.pattern, reply) : NULL;
    if (value && !*value) {
        afe_instrument_fail_reply(instrument, query.text, reply, error);
        g_clear_pointer(&value, g_free);
    }
    return value;
}

/* The wanted role comes first, so that another's faulty file cannot stop it. */
static gboolean find_family(AfeInstrument *instrument, AfeRole role, GError **error)
{
    const char *name = afe_scpi_link_name(instrument->link);
    for (guint i = 0; i < AFE_N_ROLES && !instrument->family; i++) {
        GError *faulty = NULL;
        instrument->family =
            afe_family_find((AfeRole)((role + i) % AFE_N_ROLES), instrument->identity, &faulty);
        if (faulty) {
            g_propagate_error(error, faulty);
            return FALSE;
        }
    }
    g_autofree char *folder = afe_paths_user_data("");
    if (!instrument->family)
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The instrument at %s, “%s”, does not belong to a known family. Check "
                          "the address, or describe the family in a file under %s. “afebench-cli "
                          "instruments” lists the known ones."),
                        name, instrument->identity, folder);
    return role == AFE_N_ROLES || role == instrument->family->role ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The instrument at %s, “%s”, is of another kind: %s. Check the address."),
                    name, instrument->identity, afe_role_label(instrument->family->role));
}

AfeInstrument *afe_instrument_open(const char *resource, AfeRole role, GCancellable *cancellable,
                                   GError **error)
{
    g_autoptr(AfeInstrument) instrument = g_new0(AfeInstrument, 1);
    instrument->cancellable = cancellable;
    instrument->link = afe_scpi_link_new(resource, error);
    if (!instrument->link)
        return NULL;
    if (role != AFE_N_ROLES)
        afe_scpi_link_describe(instrument->link, afe_role_label(role));
    instrument->identity = afe_instrument_ask(instrument, (AfeQuery){"*IDN?", NULL}, error);
    if (!instrument->identity || !find_family(instrument, role, error))
        return NULL;

    const AfeFamily *family = instrument->family;
    g_auto(GStrv) parts = g_strsplit(instrument->identity, ",", 3);
    g_autofree char *description = g_strjoin(" ", afe_role_label(family->role), parts[1], NULL);
    afe_scpi_link_describe(instrument->link, description);
    afe_scpi_link_set_timeout(instrument->link, family->timeout_ms);
    pause_after(family, "*IDN?");
    return g_steal_pointer(&instrument);
}

void afe_instrument_free(AfeInstrument *instrument)
{
    g_clear_pointer(&instrument->link, afe_scpi_link_free);
    g_clear_pointer(&instrument->family, afe_family_free);
    g_free(instrument->identity);
    g_free(instrument);
}

char *afe_instrument_describe(const AfeInstrument *instrument)
{
    return g_strdup_printf("%s (%s)", afe_scpi_link_resource(instrument->link)->name,
                           instrument->identity);
}

gboolean afe_instrument_send(AfeInstrument *instrument, const char *const *commands,
                             const AfePlaceholder *values, GError **error)
{
    for (; *commands; commands++) {
        g_autofree char *line = afe_family_expand(*commands, values);
        if (!send_line(instrument, line, error))
            return FALSE;
    }
    return TRUE;
}

/* Empties the error queue. An entry is a number, a comma and a text; number 0 is the end. */
static gboolean read_errors(AfeInstrument *instrument, GString *errors, GError **error)
{
    AfeQuery query = {instrument->family->error_query, NULL};
    for (guint count = 0; query.text && count < MAX_QUEUED_ERRORS; count++) {
        g_autofree char *entry = afe_instrument_ask(instrument, query, error);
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

gboolean afe_instrument_forget_errors(AfeInstrument *instrument, GError **error)
{
    g_autoptr(GString) errors = g_string_new(NULL);
    return read_errors(instrument, errors, error);
}

gboolean afe_instrument_command(AfeInstrument *instrument, const char *const *commands,
                                const AfePlaceholder *values, GError **error)
{
    g_autoptr(GString) errors = g_string_new(NULL);
    if (!afe_instrument_send(instrument, commands, values, error) ||
        !read_errors(instrument, errors, error))
        return FALSE;
    if (errors->len == 0)
        return TRUE;
    g_autofree char *joined = g_strjoinv("; ", (GStrv)commands);
    g_autofree char *sent = afe_family_expand(joined, values);
    return afe_fail(error, AFE_ERROR_GENERATOR, _("The instrument at %s refused “%s”: %s."),
                    afe_scpi_link_name(instrument->link), sent, errors->str);
}

gboolean afe_instrument_fail_reply(const AfeInstrument *instrument, const char *query,
                                   const char *reply, GError **error)
{
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The instrument at %s answered “%s” with “%s”, which differs from the "
                      "setting. Check that nothing else controls it, and that its family’s file "
                      "suits it."),
                    afe_scpi_link_name(instrument->link), query, reply);
}

gboolean afe_instrument_ask_number(AfeInstrument *instrument, AfeQuery query, double *value,
                                   GError **error)
{
    g_autofree char *reply = afe_instrument_ask(instrument, query, error);
    if (!reply)
        return FALSE;
    if (!afe_number_parse(reply, value))
        return afe_instrument_fail_reply(instrument, query.text, reply, error);
    return fabs(*value) < AFE_SCPI_INFINITY / 2 ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The instrument at %s answered “%s” with an overload. Check its leads and "
                      "its range."),
                    afe_scpi_link_name(instrument->link), query.text);
}

gboolean afe_instrument_settle(const AfeInstrument *instrument, GError **error)
{
    return wait_ms(instrument->family->settle_ms, instrument->cancellable, error);
}

AfeOutputSwitch afe_instrument_read_switch(const AfeInstrument *instrument)
{
    const AfeFamily *family = instrument->family;
    AfeOutputSwitch output;
    output.off = afe_family_commands(family, "off", TRUE, NULL);
    output.on = afe_family_commands(family, "on", TRUE, NULL);
    output.state = afe_family_query(family, "output", TRUE);
    output.bit = (int)afe_keys_int(family->keys, "replies", "output_bit", 0, 31, -1);
    return output;
}

gboolean afe_instrument_check_output(AfeInstrument *instrument, const AfeOutputSwitch *output,
                                     gboolean on, GError **error)
{
    g_autofree char *reply = afe_instrument_ask(instrument, output->state, error);
    if (!reply)
        return FALSE;
    gint64 word = 0;
    gboolean agrees =
        output->bit >= 0
            ? afe_number_parse_int(reply, &word) && (word >> output->bit & 1) == on
            : g_str_equal(reply, on ? "1" : "0") || !g_ascii_strcasecmp(reply, on ? "ON" : "OFF");
    return agrees || afe_instrument_fail_reply(instrument, output->state.text, reply, error);
}

gboolean afe_instrument_switch(AfeInstrument *instrument, const AfeOutputSwitch *output,
                               gboolean on, GError **error)
{
    return (on ? afe_instrument_command(instrument, output->on, NULL, error)
               : afe_instrument_send(instrument, output->off, NULL, error)) &&
           afe_instrument_check_output(instrument, output, on, error);
}

gboolean afe_instrument_make_safe(AfeInstrument *instrument, const AfeOutputSwitch *output,
                                  GError **error)
{
    instrument->cancellable = NULL;
    if (afe_instrument_switch(instrument, output, FALSE, NULL))
        return TRUE;
    /* A connection that died while idle shows it only now, so a fresh one gets a chance. */
    afe_scpi_link_disconnect(instrument->link);
    return afe_instrument_switch(instrument, output, FALSE, NULL) ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The output of the instrument at %s may still be on. Switch it off by hand "
                      "before you touch the board."),
                    afe_scpi_link_name(instrument->link));
}

void afe_instrument_add_failure(GError **error, GError *still_on)
{
    if (!still_on)
        return;
    /* No longer a mere cancellation, which a front end would not show. */
    if (error && *error)
        g_prefix_error(&still_on, "%s\n", (*error)->message);
    g_clear_error(error);
    g_propagate_error(error, still_on);
}
