/* The one error domain. Its codes are the classes that the exit codes tell apart. */
#pragma once

#include <gio/gio.h>

#define AFE_ERROR (afe_error_quark())

typedef enum {
    AFE_ERROR_INPUT,         /* bad usage, or a bad file from the user */
    AFE_ERROR_DEVICE,        /* the adapter or the chip */
    AFE_ERROR_GENERATOR,     /* the signal generator, or another instrument */
    AFE_ERROR_STORAGE,       /* the run log or an output file */
    AFE_ERROR_INCONCLUSIVE,  /* the data cannot support an answer */
    AFE_ERROR_SHORT_CIRCUIT, /* the part draws all that its supply may give */
} AfeError;
/* Cancelled work fails with G_IO_ERROR_CANCELLED. */

GQuark afe_error_quark(void);

/* Sets `error` and returns FALSE, for `return afe_fail(...)`. */
#define afe_fail(error, code, ...) (g_set_error((error), AFE_ERROR, (code), __VA_ARGS__), FALSE)
