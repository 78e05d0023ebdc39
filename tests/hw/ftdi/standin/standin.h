/* A stand-in for libusb, with FTDI adapters behind it. The real libftdi1 finds it through
 * LD_LIBRARY_PATH.
 *
 * A test describes the bench in the folder $AFE_STANDIN, and finds the outcome there; standin.py
 * knows the files. State is kept in mapped files, so the adapter and the chips stay powered from
 * one command to the next, and simulated time runs on.
 *
 * Whoever links the library supplies the three standin_target_ functions: what is wired to
 * channel A of the adapter in use. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Called once in a process, before the other two. `now_ns` is 0 on a new bench. */
void standin_target_open(double now_ns);
/* The adapter's pins change; bits 0 to 7 are ADBUS and bits 8 to 15 ACBUS. Those that are not
 * `outputs` are pulled up, and have their bit in `levels` set. Time never goes back. */
void standin_target_drive(double now_ns, guint16 levels, guint16 outputs);
/* The levels at the adapter's inputs. */
guint16 standin_target_sense(double now_ns);

/* A target that has a second adapter on it, one with `second=1` in bench.ini, sets these on
 * opening. */
extern void (*standin_second_drive)(double now_ns, guint16 levels, guint16 outputs);
extern guint16 (*standin_second_sense)(double now_ns);

/* A value from bench.ini, as it stood when this process first used the bench. */
const char *standin_setting(const char *section, const char *key, const char *fallback);
double standin_number(const char *section, const char *key, double fallback);

/* A file in the bench's folder. */
char *standin_path(const char *name);
/* Maps such a file, which starts out as zeros. */
gpointer standin_map(const char *name, gsize size);

/* Records a broken rule of a datasheet, which fails the test. */
void standin_violation(double now_ns, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Counts the host's USB writes, so that a target knows when the test may have changed a file. */
extern guint standin_transfers;

G_END_DECLS
