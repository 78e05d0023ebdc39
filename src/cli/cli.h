/* What the commands share: exit codes, option parsing, errors, Ctrl+C and JSON output. */
#pragma once

#include "base/error.h"
#include "result/verdict.h"

#include <json-glib/json-glib.h>

typedef enum {
    AFE_EXIT_OK = 0,
    AFE_EXIT_FAIL = 1,
    AFE_EXIT_USAGE = 2,
    AFE_EXIT_DEVICE = 3,
    AFE_EXIT_INCONCLUSIVE = 4,
} AfeExit;

/* One command's invocation. */
typedef struct {
    GOptionContext *options; /* has --json and --help; the command adds its own entries */
    GStrv args;              /* after afe_cli_parse(): the arguments that are not options */
    guint n_args;
    gboolean json;
    GCancellable *cancellable; /* cancelled by SIGINT, SIGTERM and SIGHUP */
    GArray *entries;           /* GOptionEntry: all that were added */
    GPtrArray *texts; /* the options' strings and lists, which live as long as the command */
} AfeCli;

/* A command returns its exit code, or sets `error`, which main() prints and turns into one. */
typedef AfeExit (*AfeCommandFunc)(AfeCli *cli, GError **error);

/* The position of the first argument that is neither an option nor an option's value, or of the
 * closing NULL. So options may come before a command or an action. */
guint afe_cli_find_word(GStrv args);
void afe_cli_remove_word(GStrv args, guint position);

void afe_cli_add_options(AfeCli *cli, const GOptionEntry *entries);

/* Adds `entries` (or none, if NULL), parses, and checks the number of other arguments. */
gboolean afe_cli_parse(AfeCli *cli, const GOptionEntry *entries, guint min_args, guint max_args,
                       GError **error);

AfeExit afe_cli_exit_for_verdict(AfeVerdict verdict);

/* Prints the message, and with `json` an object in place of the result. Gives the exit code. */
AfeExit afe_cli_report_error(const GError *error, gboolean json);

void afe_cli_print_written(const char *path);

/* Prints on standard output, as UTF-8 in every locale. */
void afe_cli_print_json(JsonBuilder *builder);

/* Prints "warning: …" on standard error. */
void afe_cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);
