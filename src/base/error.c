#include "base/error.h"

#include "base/question.h"

typedef struct {
    const char *option;
    GArray *answers; /* AfeAnswer, or NULL; copies of the error share it */
} AfeErrorPrivate;

static void afe_error_private_init(AfeErrorPrivate *question)
{
    *question = (AfeErrorPrivate){0};
}

static void afe_error_private_copy(const AfeErrorPrivate *from, AfeErrorPrivate *to)
{
    *to = (AfeErrorPrivate){from->option, from->answers ? g_array_ref(from->answers) : NULL};
}

static void afe_error_private_clear(AfeErrorPrivate *question)
{
    g_clear_pointer(&question->answers, g_array_unref);
}

G_DEFINE_EXTENDED_ERROR(AfeError, afe_error)

static AfeErrorPrivate *find_question(const GError *error)
{
    return error && error->domain == AFE_ERROR ? afe_error_get_private(error) : NULL;
}

static void clear_answer(gpointer data)
{
    AfeAnswer *answer = data;
    g_free(answer->option);
    g_free(answer->value);
    g_free(answer->label);
}

void afe_error_ask(GError **error, const char *option)
{
    AfeErrorPrivate *question = find_question(error ? *error : NULL);
    if (question)
        question->option = option;
}

gboolean afe_error_offer(GError **error, const char *option, const char *value, const char *label)
{
    AfeErrorPrivate *question = find_question(error ? *error : NULL);
    if (!question)
        return FALSE;
    if (!question->answers) {
        question->answers = g_array_new(FALSE, FALSE, sizeof(AfeAnswer));
        g_array_set_clear_func(question->answers, clear_answer);
    }
    AfeAnswer answer = {g_strdup(option), g_strdup(value), g_strdup(label)};
    g_array_append_val(question->answers, answer);
    return FALSE;
}

gboolean afe_error_offer_each(GError **error, const char *answers)
{
    g_auto(GStrv) words = g_strsplit_set(answers, " =", -1);
    for (GStrv word = words; word[0] && word[1]; word += 2)
        afe_error_offer(error, word[0], word[1], NULL);
    return FALSE;
}

const char *afe_error_option(const GError *error)
{
    const AfeErrorPrivate *question = find_question(error);
    return question ? question->option : NULL;
}

const AfeAnswer *afe_error_answer(const GError *error, guint index)
{
    const AfeErrorPrivate *question = find_question(error);
    return question && question->answers && index < question->answers->len
               ? &g_array_index(question->answers, AfeAnswer, index)
               : NULL;
}
