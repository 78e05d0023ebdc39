/* A conversation with an SCPI instrument of a known family. Its faults are AFE_ERROR_GENERATOR. */
#pragma once

#include "hw/instruments/family.h"
#include "hw/instruments/scpi/link.h"

/* What SCPI gives for infinity and for an overload. */
#define AFE_SCPI_INFINITY 9.9e37

typedef struct {
    AfeScpiLink *link;
    AfeFamily *family;
    char *identity;            /* its answer to *IDN? */
    GCancellable *cancellable; /* borrowed, for the calls that follow; may be NULL */
} AfeInstrument;

/* Sends *IDN? and nothing else. Refuses an instrument of no family, or of another role than `role`;
 * AFE_N_ROLES takes any. */
AfeInstrument *afe_instrument_open(const char *resource, AfeRole role, GCancellable *cancellable,
                                   GError **error);
void afe_instrument_free(AfeInstrument *instrument);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeInstrument, afe_instrument_free)

/* For the run log: "RESOURCE (IDENTITY)". */
char *afe_instrument_describe(const AfeInstrument *instrument);

gboolean afe_instrument_send(AfeInstrument *instrument, const char *const *commands,
                             const AfePlaceholder *values, GError **error);
/* The same, but it fails if the error queue holds anything afterwards. */
gboolean afe_instrument_command(AfeInstrument *instrument, const char *const *commands,
                                const AfePlaceholder *values, GError **error);
gboolean afe_instrument_forget_errors(AfeInstrument *instrument, GError **error);

char *afe_instrument_ask(AfeInstrument *instrument, AfeQuery query, GError **error);
/* An overload is an error. */
gboolean afe_instrument_ask_number(AfeInstrument *instrument, AfeQuery query, double *value,
                                   GError **error);
/* For a reply that shows that a setting was not taken. Returns FALSE. */
gboolean afe_instrument_fail_reply(const AfeInstrument *instrument, const char *query,
                                   const char *reply, GError **error);

/* Waits for the family's settling time. */
gboolean afe_instrument_settle(const AfeInstrument *instrument, GError **error);

/* An output, as a family's file switches it and reads it back. */
typedef struct {
    const char *const *off;
    const char *const *on;
    AfeQuery state;
    int bit; /* of a status word; −1: the reply is 0, 1, OFF or ON */
} AfeOutputSwitch;

AfeOutputSwitch afe_instrument_read_switch(const AfeInstrument *instrument);
gboolean afe_instrument_check_output(AfeInstrument *instrument, const AfeOutputSwitch *output,
                                     gboolean on, GError **error);
/* Switching off leaves the error queue alone, so that an old entry cannot make it fail. */
gboolean afe_instrument_switch(AfeInstrument *instrument, const AfeOutputSwitch *output,
                               gboolean on, GError **error);
/* Switches off after anything, even a cancellation, over a new connection if need be. */
gboolean afe_instrument_make_safe(AfeInstrument *instrument, const AfeOutputSwitch *output,
                                  GError **error);
/* Takes `still_on` from that, if there is one, and adds it to the failure in `error`. */
void afe_instrument_add_failure(GError **error, GError *still_on);
