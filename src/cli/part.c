#include "cli/part.h"

#include "base/command.h"
#include "base/i18n.h"
#include "base/number.h"
#include "cli/prompt.h"
#include "result/format.h"

#include <stdio.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

void afe_cli_part_add_options(AfeCli *cli, AfeCliPart *part)
{
    /* As file names, so that UTF-8 gets through in the C locale, where stations often run. */
    const GOptionEntry entries[] = {
        {"serial", 0, 0, G_OPTION_ARG_FILENAME, &part->serial, N_("The part’s serial number"),
         N_("TEXT")},
        {"lot", 0, 0, G_OPTION_ARG_FILENAME, &part->lot, N_("The part’s lot"), N_("TEXT")},
        {"operator", 0, 0, G_OPTION_ARG_FILENAME, &part->operator_name, N_("Who runs the test"),
         N_("TEXT")},
        {"station", 0, 0, G_OPTION_ARG_FILENAME, &part->station,
         N_("The station’s name (default: the host’s)"), N_("TEXT")},
        {"note", 0, 0, G_OPTION_ARG_FILENAME, &part->note, N_("A note for the log"), N_("TEXT")},
        {"temperature", 0, 0, G_OPTION_ARG_STRING, &part->temperature,
         N_("The temperature to record, in degrees Celsius"), N_("DEGREES")},
        {"supply", 0, 0, G_OPTION_ARG_STRING, &part->supply,
         N_("The supply voltage to record, or with --psu to set"), N_("VOLTS")},
        {"generator", 0, 0, G_OPTION_ARG_STRING, &part->generator,
         N_("virtual, manual, a VISA resource string or scpi:HOST[:PORT]"), N_("GENERATOR")},
        {"generator-distortion", 0, 0, G_OPTION_ARG_STRING, &part->distortion,
         N_("The generator’s largest harmonic, such as -60 (default: as it states, or -50)"),
         "DBC"},
        {"meter", 0, 0, G_OPTION_ARG_STRING, &part->meter,
         N_("A multimeter on the chip’s input: virtual, or a VISA resource string"),
         N_("RESOURCE")},
        {"psu", 0, 0, G_OPTION_ARG_STRING, &part->psu,
         N_("The part’s power supply: virtual, or a VISA resource string"), N_("RESOURCE")},
        {"db", 0, 0, G_OPTION_ARG_FILENAME, &part->db, N_("The run log"), N_("FILE")},
        {"command", 0, 0, G_OPTION_ARG_FILENAME, &part->command,
         N_("Give the logged run’s JSON to this command, in place of the plan’s; '' for none"),
         N_("COMMAND")},
        {"command-timeout", 0, 0, G_OPTION_ARG_STRING, &part->command_timeout,
         N_("The command’s time limit (default: the plan’s, or 10)"), N_("SECONDS")},
        {"progress", 0, 0, G_OPTION_ARG_NONE, &part->progress,
         N_("Show progress even when standard error is not a terminal"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    part->cancellable = cli->cancellable;
    afe_cli_add_options(cli, entries);
}

void afe_cli_part_end_progress(AfeCliPart *part)
{
    if (part->line_open)
        fputs(CLEAR_LINE, stderr);
    part->line_open = FALSE;
}

/* A terminal gets one line that changes, and a log file a line for each activity. */
static void show_progress(double fraction, const char *activity, gpointer user_data)
{
    AfeCliPart *part = user_data;
    g_autofree char *line = afe_format_line(activity);
    if (isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0) {
        fputs(CLEAR_LINE, stderr);
        g_printerr("%3.0f %%  %s", 100 * fraction, line);
        part->line_open = TRUE;
    } else if (part->progress && g_strcmp0(line, part->last_activity) != 0) {
        g_printerr("%3.0f %%  %s\n", 100 * fraction, line);
        g_free(part->last_activity);
        part->last_activity = g_steal_pointer(&line);
    }
}

static gboolean prompt(const char *instruction, gpointer user_data, GError **error)
{
    AfeCliPart *part = user_data;
    afe_cli_part_end_progress(part);
    return afe_cli_prompt(instruction, part->cancellable, error);
}

static gboolean resolve_command(const AfeCliPart *part, AfeRunOptions *options, GError **error)
{
    double *seconds = &options->command_timeout_s;
    if (part->command_timeout &&
        !(afe_number_parse(part->command_timeout, seconds) &&
          *seconds >= AFE_COMMAND_MIN_TIMEOUT_S && *seconds <= AFE_COMMAND_MAX_TIMEOUT_S))
        return afe_fail(error, AFE_ERROR_INPUT, _("--command-timeout takes %g to %g seconds."),
                        AFE_COMMAND_MIN_TIMEOUT_S, AFE_COMMAND_MAX_TIMEOUT_S);
    options->command = part->command && *part->command ? part->command : NULL;
    return !options->command || afe_command_line_check(options->command, error);
}

gboolean afe_cli_part_resolve(AfeCliPart *part, AfeRunOptions *options, GError **error)
{
    *options = (AfeRunOptions){
        .labels = {part->serial, part->lot, part->operator_name, part->station, part->note, NAN,
                   NAN},
        .generator = part->generator,
        .meter = part->meter,
        .psu = part->psu,
        .db_path = part->db,
        .prompt = prompt,
        .progress = show_progress,
        .user_data = part,
    };
    if (part->distortion &&
        !afe_generator_parse_distortion(part->distortion, &options->distortion_dbc, error))
        return FALSE;
    return resolve_command(part, options, error) &&
           afe_run_labels_set_conditions(&options->labels, part->temperature, part->supply, error);
}

void afe_cli_part_clear(AfeCliPart *part)
{
    afe_cli_part_end_progress(part);
    g_free(part->last_activity);
}
