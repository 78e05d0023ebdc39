#include "cli/cli.h"

#include "base/i18n.h"
#include "base/question.h"
#include "result/format.h"
#include "result/json.h"

#include <stdio.h>
#include <string.h>

/* A command may fail after its result is out, and standard output holds only one JSON value. */
static gboolean json_printed;

guint afe_cli_find_word(GStrv args)
{
    static const char *const flags[] = {"--json", "--help",      "-h",      "--version",  "--full",
                                        "--real", "--simulated", "--reset", "--progress", NULL};
    guint position = 1;
    while (args[position] && args[position][0] == '-') {
        gboolean alone = g_strv_contains(flags, args[position]) || strchr(args[position], '=');
        position += alone || !args[position + 1] ? 1 : 2;
    }
    return position;
}

void afe_cli_remove_word(GStrv args, guint position)
{
    g_free(args[position]);
    memmove(args + position, args + position + 1,
            sizeof(char *) * (g_strv_length(args + position + 1) + 1));
}

void afe_cli_add_options(AfeCli *cli, const GOptionEntry *entries)
{
    g_option_context_add_main_entries(cli->options, entries, GETTEXT_PACKAGE);
    for (; entries->long_name; entries++)
        g_array_append_val(cli->entries, *entries);
}

static void keep_text(AfeCli *cli, const GOptionEntry *entry)
{
    gboolean list =
        entry->arg == G_OPTION_ARG_STRING_ARRAY || entry->arg == G_OPTION_ARG_FILENAME_ARRAY;
    for (GStrv item = list ? *(GStrv *)entry->arg_data : NULL; item && *item; item++)
        g_ptr_array_add(cli->texts, *item);
    if (list || entry->arg == G_OPTION_ARG_STRING || entry->arg == G_OPTION_ARG_FILENAME)
        g_ptr_array_add(cli->texts, *(gpointer *)entry->arg_data);
}

gboolean afe_cli_parse(AfeCli *cli, const GOptionEntry *entries, guint min_args, guint max_args,
                       GError **error)
{
    if (entries)
        afe_cli_add_options(cli, entries);
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(cli->options, &cli->args, &cause))
        return afe_fail(error, AFE_ERROR_INPUT, _("%s. Try “%s --help”."), cause->message,
                        g_get_prgname());
    for (guint i = 0; i < cli->entries->len; i++)
        keep_text(cli, &g_array_index(cli->entries, GOptionEntry, i));

    /* GLib leaves the program's name, and a "--" that protects an argument starting with "-". */
    g_autoptr(GStrvBuilder) rest = g_strv_builder_new();
    gboolean separated = FALSE;
    for (GStrv arg = cli->args + 1; *arg; arg++) {
        if (!separated && g_str_equal(*arg, "--"))
            separated = TRUE;
        else
            g_strv_builder_add(rest, *arg);
    }
    g_strfreev(cli->args);
    cli->args = g_strv_builder_end(rest);
    cli->n_args = g_strv_length(cli->args);

    if (cli->n_args < min_args)
        return afe_fail(error, AFE_ERROR_INPUT, _("An argument is missing. Try “%s --help”."),
                        g_get_prgname());
    if (cli->n_args > max_args)
        return afe_fail(error, AFE_ERROR_INPUT, _("Unexpected argument “%s”. Try “%s --help”."),
                        cli->args[max_args], g_get_prgname());
    return TRUE;
}

AfeExit afe_cli_exit_for_verdict(AfeVerdict verdict)
{
    switch (verdict) {
    case AFE_VERDICT_NONE:
    case AFE_VERDICT_PASS:
        return AFE_EXIT_OK;
    case AFE_VERDICT_FAIL:
        return AFE_EXIT_FAIL;
    case AFE_VERDICT_INCONCLUSIVE:
    case AFE_VERDICT_ABORTED:
        return AFE_EXIT_INCONCLUSIVE;
    default:
        return AFE_EXIT_DEVICE;
    }
}

static AfeExit exit_for_error(const GError *error)
{
    if (g_error_matches(error, AFE_ERROR, AFE_ERROR_INPUT))
        return AFE_EXIT_USAGE;
    if (g_error_matches(error, AFE_ERROR, AFE_ERROR_SHORT_CIRCUIT))
        return AFE_EXIT_FAIL;
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED) ||
        g_error_matches(error, AFE_ERROR, AFE_ERROR_INCONCLUSIVE))
        return AFE_EXIT_INCONCLUSIVE;
    return AFE_EXIT_DEVICE;
}

void afe_cli_print_json(JsonBuilder *builder)
{
    g_autofree char *text = afe_json_to_text(builder, TRUE);
    puts(text);
    json_printed = TRUE;
}

static void add_question(JsonBuilder *builder, const GError *error)
{
    json_builder_begin_object(json_builder_set_member_name(builder, "question"));
    afe_json_add_string(builder, "option", afe_error_option(error));
    json_builder_begin_array(json_builder_set_member_name(builder, "answers"));
    const AfeAnswer *answer;
    for (guint i = 0; (answer = afe_error_answer(error, i)); i++) {
        afe_json_add_string(json_builder_begin_object(builder), "option", answer->option);
        afe_json_add_string(builder, "value", answer->value);
        afe_json_add_string(builder, "label", answer->label);
        json_builder_end_object(builder);
    }
    json_builder_end_object(json_builder_end_array(builder));
}

static void print_error_json(const GError *error, const char *message, AfeExit code)
{
    AfeVerdict verdict = code != AFE_EXIT_INCONCLUSIVE ? AFE_VERDICT_ERROR
                         : error->domain == G_IO_ERROR ? AFE_VERDICT_ABORTED
                                                       : AFE_VERDICT_INCONCLUSIVE;
    g_autoptr(GPtrArray) none = g_ptr_array_new();
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_string(json_builder_begin_object(builder), "id", NULL);
    afe_json_add_string(builder, "verdict", afe_verdict_name(verdict));
    afe_json_add_string(builder, "message", message);
    afe_json_add_int(builder, "exit_code", code);
    afe_json_add_strings(builder, "measurements", none);
    afe_json_add_strings(builder, "warnings", none);
    if (afe_error_option(error))
        add_question(builder, error);
    afe_cli_print_json(json_builder_end_object(builder));
}

/* A message may quote a misplaced argument, and that may be a database's address. */
static char *hide_passwords(const char *message)
{
    g_autoptr(GRegex) secret = g_regex_new("(?<=://)[^\\s:/]*:.*(?=@)|(?<=password=).*",
                                           G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(secret, message, -1, 0, "…", 0, NULL);
}

AfeExit afe_cli_report_error(const GError *error, gboolean json)
{
    AfeExit code = exit_for_error(error);
    g_autofree char *message = hide_passwords(error->message);
    g_printerr("afebench-cli: %s\n", message);
    if (json && !json_printed)
        print_error_json(error, message, code);
    return code;
}

void afe_cli_print_written(const char *path)
{
    g_autofree char *line = afe_format_line(path);
    g_print(_("Wrote %s\n"), line);
}

void afe_cli_warn(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    g_printerr(_("warning: %s\n"), text);
}
