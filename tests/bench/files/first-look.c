/* For test_files_first_look.py. With FILE [OPTION=VALUE…], prints what the File page is given.
 * Without, puts each line of standard input into the window's words. */
#include "base/i18n.h"
#include "bench/files/guess.h"
#include "bench/files/wording.h"

#include <stdio.h>

static void reword_lines(void)
{
    for (char line[4096]; fgets(line, sizeof line, stdin);) {
        g_autofree char *words = afe_wording_text(g_strchomp(line));
        g_auto(GStrv) advice = afe_wording_advice(line);
        g_autofree char *joined = g_strjoinv("|", advice);
        printf("%s\t%s\n", words, joined);
    }
}

static void print_question(const AfeGuess *guess)
{
    g_autofree char *words = afe_wording_text(guess->question->message);
    const char *option = afe_error_option(guess->question);
    printf("asks\t%s\ntext\t%s\n", option ? option : "", words);
    const AfeAnswer *answer = afe_error_answer(guess->question, guess->answer);
    if (answer)
        printf("drawn\t%s=%s\n", answer->option, answer->value);
}

int main(int argc, char **argv)
{
    afe_i18n_init();
    if (argc < 2) {
        reword_lines();
        return 0;
    }
    g_auto(AfeAnalyzeOptions) options = {0};
    for (int i = 2; i < argc; i++) {
        g_auto(GStrv) pair = g_strsplit(argv[i], "=", 2);
        if (!afe_analyze_options_set(&options, pair[0], pair[1], NULL))
            return 2;
    }
    g_autoptr(AfeGuess) guess = afe_guess_new(argv[1], &options, TRUE, NULL);
    printf("bits\t%u\nreason\t%s\n", guess->bits, afe_suggest_reason(guess->shape));
    if (guess->preview->samples)
        printf("first\t%u\n", guess->preview->samples[0]);
    if (guess->question)
        print_question(guess);
    return 0;
}
