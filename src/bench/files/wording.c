#include "bench/files/wording.h"

#include "base/i18n.h"
#include "bench/files/options.h"

#include <string.h>

/* Chinese sets no space around a flag, so its ends are found by ASCII alone. */
#define FLAG "(?<![A-Za-z0-9/_.-])--([a-z]+(?:-[a-z]+)*)(?![A-Za-z0-9_])"
#define WORD_CHARS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-"

typedef struct {
    const AfeAnalyzeOption *option;
    const char *start, *end; /* in the text, with the value or its placeholder */
    char *value;             /* NULL if it has none */
} Mention;

static void clear_mention(gpointer mention)
{
    g_free(((Mention *)mention)->value);
}

static const AfeAnalyzeOption *option_named(const char *name)
{
    for (const AfeAnalyzeOption *option = afe_analyze_options; option->name; option++) {
        if (g_str_equal(option->name, name))
            return option;
    }
    return NULL;
}

static const AfeChoice *choice_at(const AfeAnalyzeOption *option, const char *text)
{
    gsize length = strspn(text, WORD_CHARS);
    for (const AfeChoice *choice = option->choices; choice && choice->name; choice++) {
        if (strlen(choice->name) == length && strncmp(choice->name, text, length) == 0)
            return choice;
    }
    return NULL;
}

/* What follows a flag is its value only if it cannot be the sentence's next word. */
static void take_value(Mention *mention)
{
    const AfeAnalyzeOption *option = mention->option;
    if (option->kind == AFE_OPTION_FLAG)
        mention->value = g_strdup("true");
    if (option->kind == AFE_OPTION_FLAG || *mention->end != ' ')
        return;
    const char *start = mention->end + 1;
    gsize length = strspn(start, WORD_CHARS "_.,=/#+");
    while (length > 0 && strchr(".,", start[length - 1]))
        length--;
    g_autofree char *word = g_strndup(start, length);
    if (length > 0 && strspn(word, G_CSET_A_2_Z) == length && !option->choices) {
        mention->end = start + length;
    } else if (option->choices
                   ? choice_at(option, word) != NULL
                   : g_ascii_isdigit(*word) || strchr(word, '=') || strstr(word, "..") ||
                         g_str_equal(word, "all") || g_str_equal(word, "auto")) {
        mention->end = start + length;
        mention->value = g_steal_pointer(&word);
    }
}

/* As in "--format u16le, u16be or u8": a choice after a comma, or a word as short as "or". */
static gboolean find_alternative(const Mention *last, Mention *next)
{
    const char *at = last->end;
    guint words = 0;
    for (guint chars = 0; last->value && *at && chars <= strlen(", oder ") && !strchr(".;(-", *at);
         chars++) {
        gboolean starts_word = g_ascii_isalpha(*at) && !g_ascii_isalnum(at[-1]);
        const AfeChoice *choice = starts_word ? choice_at(last->option, at) : NULL;
        if (choice) {
            *next = (Mention){last->option, at, at + strlen(choice->name), g_strdup(choice->name)};
            return TRUE;
        }
        if ((words += starts_word) > 1)
            break;
        at = g_utf8_next_char(at);
    }
    return FALSE;
}

static GArray *find_mentions(const char *text)
{
    GArray *mentions = g_array_new(FALSE, FALSE, sizeof(Mention));
    g_array_set_clear_func(mentions, clear_mention);
    if (!strstr(text, "--"))
        return mentions;
    g_autoptr(GRegex) flag = g_regex_new(FLAG, 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    const char *done = text;
    for (g_regex_match(flag, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        int start = 0, end = 0;
        g_match_info_fetch_pos(match, 0, &start, &end);
        g_autofree char *name = g_match_info_fetch(match, 1);
        Mention mention = {option_named(name), text + start, text + end, NULL};
        if (!mention.option || mention.start < done)
            continue;
        take_value(&mention);
        for (gboolean more = TRUE; more;) {
            g_array_append_val(mentions, mention);
            done = mention.end;
            more = find_alternative(&g_array_index(mentions, Mention, mentions->len - 1), &mention);
        }
    }
    return mentions;
}

char *afe_wording_answer(const char *option, const char *value, const char *shown)
{
    const AfeAnalyzeOption *named = option_named(option);
    g_return_val_if_fail(named, g_strdup(option));
    if (!*value)
        return g_strdup_printf(_("Clear “%s”"), _(named->label));
    const AfeChoice *choice = choice_at(named, value);
    if (!shown)
        shown = choice ? afe_translate(choice->label) : value;
    return g_strdup_printf(C_("option and value", "%s: %s"), _(named->label), shown);
}

char *afe_wording_text(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GArray) mentions = find_mentions(valid);
    GString *words = g_string_new(NULL);
    const char *done = valid;
    for (guint i = 0; i < mentions->len; i++) {
        const Mention *mention = &g_array_index(mentions, Mention, i);
        g_autofree char *name =
            mention->value ? afe_wording_answer(mention->option->name, mention->value, NULL)
                           : g_strdup(_(mention->option->label));
        g_string_append_len(words, done, mention->start - done);
        g_string_append_printf(words, C_("an option in a sentence", "“%s”"), name);
        done = mention->end;
    }
    return g_string_free(g_string_append(words, done), FALSE);
}

static void reword(char **text)
{
    g_autofree char *old = *text;
    *text = old ? afe_wording_text(old) : NULL;
}

void afe_wording_run(AfeRun *run)
{
    reword(&run->message);
    if (run->part)
        reword(&run->part->reason);
    for (guint i = 0; i < run->warnings->len; i++)
        reword((char **)&run->warnings->pdata[i]);
    for (guint i = 0; i < run->measurements->len; i++)
        reword(&((AfeMeasurement *)run->measurements->pdata[i])->note);
}

GStrv afe_wording_advice(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GArray) mentions = find_mentions(valid);
    GPtrArray *advice = g_ptr_array_new();
    const char *joint = NULL;
    for (guint i = 0; i < mentions->len; i++) {
        const Mention *mention = &g_array_index(mentions, Mention, i);
        /* One with "=" is a pattern to fill in, as REG=VALUE. */
        if (!mention->value || strchr(mention->value, '='))
            continue;
        g_autofree char *before =
            mention->start == joint ? g_ptr_array_steal_index(advice, advice->len - 1) : NULL;
        g_ptr_array_add(advice, g_strconcat(before ? before : "", before ? " " : "",
                                            mention->option->name, "=", mention->value, NULL));
        joint = *mention->end == ' ' ? mention->end + 1 : NULL;
    }
    g_ptr_array_add(advice, NULL);
    return (GStrv)g_ptr_array_free(advice, FALSE);
}
