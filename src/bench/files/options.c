#include "bench/files/options.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "io/capture/file-limits.h"

const AfeChoice afe_analyze_test_choices[] = {
    {"noise", N_("Noise")},
    {"ramp", N_("Linearity from a ramp")},
    {"sine", N_("Linearity from a sine")},
    {"spectrum", N_("Spectrum")},
    {NULL, NULL},
};

const AfeChoice afe_analyze_inl_choices[] = {
    {"best-fit", N_("Best fit")},
    {"end-point", N_("End points")},
    {NULL, NULL},
};

typedef enum {
    CHOICE,
    TEXT,
    SMALL_NUMBER,
    NUMBER,
    FREQUENCY,
    FLAG,
    LIST,
} Kind;

typedef struct {
    const char *name;
    Kind kind;
    gsize offset;
    const AfeChoice *choices;
    gint64 min, max;
} Option;

#define AT(member) offsetof(AfeAnalyzeOptions, member)

static const Option table[] = {
    {"test", CHOICE, AT(test), .choices = afe_analyze_test_choices},
    {"inl", CHOICE, AT(inl), .choices = afe_analyze_inl_choices},
    {"format", CHOICE, AT(read.format), .choices = afe_format_choices},
    {"coding", CHOICE, AT(read.coding), .choices = afe_coding_choices},
    {"justify", CHOICE, AT(read.justify), .choices = afe_justify_choices},
    {"separator", CHOICE, AT(read.separator), .choices = afe_separator_choices},
    {"decimal", CHOICE, AT(read.decimal), .choices = afe_decimal_choices},
    {"layout", CHOICE, AT(read.layout), .choices = afe_layout_choices},
    {"column", TEXT, .offset = AT(read.column)},
    {"pins", TEXT, .offset = AT(read.pins)},
    {"chip", TEXT, .offset = AT(chip)},
    {"channel", TEXT, .offset = AT(channel)},
    {"serial", TEXT, .offset = AT(serial)},
    {"lot", TEXT, .offset = AT(lot)},
    {"operator", TEXT, .offset = AT(operator_name)},
    {"bits", SMALL_NUMBER, AT(read.bits), .min = AFE_FILE_MIN_BITS, .max = AFE_FILE_MAX_BITS},
    {"word-bits", SMALL_NUMBER, AT(read.word_bits), .min = AFE_FILE_MIN_BITS, .max = 32},
    {"pixels", NUMBER, AT(read.pixels), .min = 1, .max = AFE_FILE_MAX_PIXELS},
    {"skip-lines", NUMBER, AT(read.skip_lines), .max = G_MAXUINT32},
    {"skip-rows", NUMBER, AT(read.skip_rows), .max = G_MAXUINT32},
    {"skip-bytes", NUMBER, AT(read.skip_bytes), .max = AFE_FILE_MAX_SIZE},
    {"skip-invalid", FLAG, .offset = AT(read.skip_invalid)},
    {"clock", FREQUENCY, .offset = AT(clock_hz)},
    {"rate", FREQUENCY, .offset = AT(rate_hz)},
    {"set", LIST, .offset = AT(set)},
};

static gboolean set_number(const Option *option, gpointer member, const char *value, GError **error)
{
    gint64 number = 0;
    if (value &&
        (!afe_number_parse_int(value, &number) || number < option->min || number > option->max))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--%s takes a whole number from %lld to %lld, not “%s”."), option->name,
                        (long long)option->min, (long long)option->max, value);
    if (option->kind == SMALL_NUMBER)
        *(guint *)member = (guint)number;
    else
        *(guint64 *)member = number;
    return TRUE;
}

static gboolean set_frequency(const Option *option, double *member, const char *value,
                              GError **error)
{
    double hz = 0;
    if (value && (!afe_number_parse_hz(value, &hz) || hz <= 0))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--%s takes a frequency such as 20MHz, not “%s”."), option->name, value);
    *member = hz;
    return TRUE;
}

/* A space starts a new assignment only before a name and "=", so that "gain0=6 dB" stays whole. */
static void add_assignments(GStrv *list, const char *value)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (value && *list)
        g_strv_builder_addv(builder, (const char **)*list);
    g_auto(GStrv) items =
        g_regex_split_simple("\\s+(?=[^\\s=]+=)", value ? value : "", G_REGEX_RAW, 0);
    for (GStrv item = items; *item; item++) {
        if (*g_strstrip(*item))
            g_strv_builder_add(builder, *item);
    }
    g_strfreev(*list);
    *list = value ? g_strv_builder_end(builder) : NULL;
}

static gboolean set_option(const Option *option, gpointer member, const char *value, GError **error)
{
    static const AfeChoice flags[] = {{"false", NULL}, {"true", NULL}, {NULL, NULL}};
    switch (option->kind) {
    case CHOICE:
    case FLAG: {
        const AfeChoice *choices = option->kind == FLAG ? flags : option->choices;
        int index = value ? afe_choice_parse(choices, option->name, value, error) : 0;
        if (index >= 0)
            *(int *)member = index;
        return index >= 0;
    }
    case TEXT: {
        char *copy = g_strdup(value);
        g_free(*(char **)member);
        *(char **)member = copy;
        return TRUE;
    }
    case LIST:
        add_assignments(member, value);
        return TRUE;
    case FREQUENCY:
        return set_frequency(option, member, value, error);
    default:
        return set_number(option, member, value, error);
    }
}

gboolean afe_analyze_options_set(AfeAnalyzeOptions *options, const char *name, const char *value,
                                 GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS(table); i++) {
        if (g_str_equal(table[i].name, name))
            return set_option(&table[i], G_STRUCT_MEMBER_P(options, table[i].offset),
                              value && *value ? value : NULL, error);
    }
    return afe_fail(error, AFE_ERROR_INPUT, _("There is no option --%s."), name);
}

void afe_analyze_options_clear(AfeAnalyzeOptions *options)
{
    for (gsize i = 0; i < G_N_ELEMENTS(table); i++)
        afe_analyze_options_set(options, table[i].name, NULL, NULL);
}

void afe_analyze_options_free(AfeAnalyzeOptions *options)
{
    afe_analyze_options_clear(options);
    g_free(options);
}
