/* Prints a file's preview as JSON, with every sample, for the tests to compare.
 *
 * dump-capture FILE [OPTION=VALUE]… takes the options of `analyze`, and also max=SAMPLES, and
 * save=FILE to write the samples again. */
#include "base/i18n.h"
#include "bench/files/preview.h"
#include "io/capture/writer.h"

#include <json-glib/json-glib.h>
#include <stdio.h>
#include <stdlib.h>

static void print_text(const char *key, const char *text)
{
    g_autoptr(JsonNode) node = json_node_new(JSON_NODE_NULL);
    if (text)
        json_node_init_string(node, text);
    g_autofree char *json = json_to_string(node, FALSE);
    printf("\"%s\": %s, ", key, json);
}

static void print_info(const AfeFileInfo *info)
{
    g_autoptr(GString) warnings = g_string_new(NULL);
    for (guint i = 0; i < info->warnings->len; i++)
        g_string_append_printf(warnings, "%s\n", (const char *)info->warnings->pdata[i]);
    print_text("warnings", warnings->str);
    print_text("chip", info->chip ? info->chip->id : NULL);
    printf("\"simulated\": %d, \"rate\": %.17g, \"kinds\": [", info->simulated,
           isnan(info->sample_rate_hz) ? 0 : info->sample_rate_hz);
    for (guint i = 0; i < info->columns->len; i++)
        printf("%s\"%s\"", i > 0 ? ", " : "",
               afe_column_kinds[afe_file_info_column(info, i)->kind].name);
    printf("], \"registers\": [");
    for (guint i = 0; i < 16; i++)
        printf("%s%u", i > 0 ? ", " : "", info->registers.value[i]);
    printf("], ");
}

static void print_preview(const AfePreview *preview)
{
    printf("{");
    print_text("error", preview->error ? preview->error->message : NULL);
    print_text("option", afe_error_option(preview->error));
    g_autoptr(GString) answers = g_string_new(NULL);
    const AfeAnswer *answer;
    for (guint i = 0; (answer = afe_error_answer(preview->error, i)); i++)
        g_string_append_printf(answers, "%s=%s\n", answer->option, answer->value);
    print_text("answers", answers->str);
    for (guint i = 0; i < preview->facts->len; i++) {
        const AfeFact *fact = preview->facts->pdata[i];
        print_text(fact->label, fact->text);
    }
    print_info(preview->info);
    printf("\"complete\": %d, \"lines\": %zu, \"histogram\": {", preview->complete, preview->lines);
    for (guint code = 0, n = 0; preview->histogram && code < 1u << preview->info->bits; code++) {
        if (preview->histogram[code])
            printf("%s\"%u\": %llu", n++ > 0 ? ", " : "", code,
                   (unsigned long long)preview->histogram[code]);
    }
    printf("}, \"samples\": [");
    for (gsize i = 0; i < preview->lines * preview->pixels; i++)
        printf("%s%u", i > 0 ? "," : "", preview->samples[i]);
    printf("]}\n");
}

int main(int argc, char **argv)
{
    afe_i18n_init();
    g_auto(AfeAnalyzeOptions) typed = {0};
    g_autoptr(GError) error = NULL;
    g_autofree char *save = NULL;
    gsize max_samples = G_MAXSIZE;
    for (int i = 2; i < argc && !error; i++) {
        g_auto(GStrv) halves = g_strsplit(argv[i], "=", 2);
        if (g_str_equal(halves[0], "max"))
            max_samples = strtoul(halves[1], NULL, 10);
        else if (g_str_equal(halves[0], "save") && !save)
            save = g_strdup(halves[1]);
        else
            afe_analyze_options_set(&typed, halves[0], halves[1], &error);
    }
    g_autoptr(AfePreview) preview = afe_preview_new(argv[1], &typed, max_samples, NULL);
    g_autoptr(AfeCapture) capture = save && !error ? afe_preview_to_capture(preview) : NULL;
    if (capture)
        afe_capture_save(capture, save, &error);
    if (error) {
        g_printerr("%s\n", error->message);
        return 1;
    }
    print_preview(preview);
    return 0;
}
