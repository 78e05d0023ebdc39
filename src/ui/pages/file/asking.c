#include "ui/pages/file/asking.h"

#include "base/i18n.h"
#include "io/capture/file-limits.h"

#include <string.h>

#define MAX_OFFERS 8

static void offer_bits(const AfeAsking *asking, guint least, guint drawn)
{
    for (guint bits = least; bits <= AFE_FILE_MAX_BITS; bits = MAX(8, bits + 2 - bits % 2)) {
        g_autofree char *number = g_strdup_printf("%u", bits);
        afe_question_view_offer(asking->view, "bits", number, NULL, bits == drawn);
    }
    if (asking->chip->bits >= least)
        afe_question_view_offer(asking->view, "chip", asking->chip_name, asking->chip->name, FALSE);
}

static void offer_answers(const AfeAsking *asking, const GError *error)
{
    const AfeGuess *guess = asking->guess;
    int drawn = guess && guess->question == error ? guess->answer : -1;
    const AfeAnswer *answer;
    for (int i = 0; i < MAX_OFFERS && (answer = afe_error_answer(error, i)); i++)
        afe_question_view_offer(asking->view, answer->option, answer->value, answer->label,
                                i == drawn);
    if (!guess || guess->preview->info->chip)
        return;
    const AfeFileInfo *info = guess->preview->info;
    const char *option = afe_error_option(error);
    if (g_strcmp0(option, "pins") == 0 || g_strcmp0(option, "chip") == 0)
        afe_question_view_offer(asking->view, "chip", asking->chip_name, asking->chip->name, FALSE);
    else if (g_strcmp0(option, "bits") == 0 && !afe_error_answer(error, 0))
        offer_bits(asking, MAX(8, info->bits + 2 - info->bits % 2), 0);
}

/* The page's title names the file already. */
static const char *without_name(const char *message, const AfeGuess *guess)
{
    const char *name = guess ? guess->preview->info->name : NULL;
    gboolean named =
        name && g_str_has_prefix(message, name) && g_str_has_prefix(message + strlen(name), ": ");
    return named ? message + strlen(name) + 2 : message;
}

void afe_ask(const AfeAsking *asking, const GError *error)
{
    guint bits = asking->guess ? asking->guess->bits : 0;
    const char *option = error ? afe_error_option(error) : bits ? "bits" : NULL;
    const char *label = afe_file_options_mark(asking->options, option);
    if (error) {
        afe_question_view_ask(asking->view, option, without_name(error->message, asking->guess));
        offer_answers(asking, error);
    } else if (bits) {
        g_autofree char *text = g_strdup_printf(
            _("The file does not say. %u bits is a guess from the samples shown, so please confirm "
              "it. A chip adds its channels and limits."),
            bits);
        afe_question_view_ask(asking->view, option, text);
        offer_bits(asking, bits, bits);
    } else {
        afe_question_view_ask(asking->view, NULL, NULL);
    }
    if (label)
        afe_question_view_offer_typing(asking->view, label);
}
