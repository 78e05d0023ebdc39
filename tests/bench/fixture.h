/* A virtual part on the bench, for the tests and the benchmark. Every helper aborts on an error. */
#pragma once

#include "bench/run/runner.h"
#include "hw/virtual/virtual.h"

/* The shipped chips that take every test, and quickly: not those of 16 bits, nor the AD9945.
 * NULL-terminated. */
extern const char *const shipped_chips[];

/* A chip by its id, or "afe14" for the made-up one. Pairs of strings, ended by NULL, replace the
 * first of each by the second in its file. */
AfeChip *load_chip(const char *id, ...) G_GNUC_NULL_TERMINATED;

/* `format` gives what follows "virtual:". */
AfeDevice *open_virtual(const AfeChip *chip, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The fault sets in once the device is open. */
AfeDevice *open_faulty(const AfeChip *chip, guint seed, const char *lab, AfeFault fault);

/* `body` follows a [plan] section's format line. */
AfePlan *make_plan(const char *body);
AfePlan *shipped_plan(const char *id);

/* A log in the user's data folder, which the tests isolate. `options` may be NULL. */
AfeRun *run_plan(AfeDevice *device, const AfePlan *plan, const AfeRunOptions *options);

/* It must exist. */
const AfeMeasurement *measured(const AfeRun *run, const char *name, const char *channel);

void check_verdict(const AfeRun *run, AfeVerdict expected);
void check_contains(const char *text, const char *piece);
