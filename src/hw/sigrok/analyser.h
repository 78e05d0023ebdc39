/* Finding a logic analyser with libsigrok, and setting its keys. */
#pragma once

#include "hw/sigrok/library.h"

typedef struct {
    const AfeSigrok *sr;
    const char *name; /* for messages */
    struct sr_context *context;
    struct sr_dev_driver *driver;
    struct sr_dev_inst *device;
    gboolean has_own_rate; /* the user gave the key "samplerate" */
} AfeAnalyser;

/* `keys` is "key=value,…", by sigrok-cli's names. Close the analyser even if this fails. */
gboolean afe_analyser_open(AfeAnalyser *analyser, const char *driver, const char *keys,
                           GError **error);
void afe_analyser_close(AfeAnalyser *analyser);

/* Fails with the library's own reason, unless `status` is SR_OK. */
gboolean afe_analyser_check(const AfeAnalyser *analyser, int status, GError **error);

/* NULL if the analyser has no such key. */
GVariant *afe_analyser_get(const AfeAnalyser *analyser, guint32 key);

/* Sets the lowest of its listed sample rates that reaches `wanted_hz`, or else the highest up to
 * `most_hz`. One that lists none keeps its rate. */
gboolean afe_analyser_choose_rate(const AfeAnalyser *analyser, double wanted_hz, double most_hz,
                                  GError **error);
