#include "bench/files/options.h"

#include "analysis/linearity/code-range.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "io/capture/file-limits.h"

const AfeChoice afe_analyze_test_choices[] = {
    {"noise", N_("Noise")},
    {"ramp", N_("Linearity from a ramp")},
    {"sine", N_("Linearity from a sine")},
    {"spectrum", N_("Spectrum")},
    {"lag", N_("Lag from steps")},
    {"photon-transfer", N_("Photon transfer")},
    {NULL, NULL},
};

const AfeChoice afe_analyze_inl_choices[] = {
    {"best-fit", N_("Best fit")},
    {"end-point", N_("End points")},
    {NULL, NULL},
};

static const AfeChoice invalid_choices[] = {
    {"false", N_("Refuse the file")},
    {"true", N_("Skip them")},
    {NULL, NULL},
};

#define AS(kind, member) AFE_OPTION_##kind, offsetof(AfeAnalyzeOptions, member)

const AfeAnalyzeOption afe_analyze_options[] = {
    {"test", AS(CHOICE, test), N_("Test"), "noise|ramp|sine|spectrum|lag|photon-transfer",
     N_("The stimulus in the capture, which decides what is measured"),
     .choices = afe_analyze_test_choices},
    {"chip", AS(PATH, chip), N_("Chip"), N_("CHIP"),
     .help = N_("Split into this chip’s channels, and judge by its limits")},
    {"bits", AS(UINT, read.bits), N_("Bits"), "N",
     N_("The converter’s resolution, when no chip is given"), .heading = N_("Analysis"),
     .min = AFE_FILE_MIN_BITS, .max = AFE_FILE_MAX_BITS},
    {"inl", AS(CHOICE, inl), N_("INL from"), "best-fit|end-point", N_("The reference line for INL"),
     .choices = afe_analyze_inl_choices, .stays = TRUE},
    {"codes", AS(CODES, codes), N_("Codes"), "LO..HI", N_("Take DNL and INL of these codes only"),
     .example = "LO..HI"},
    {"shifted", AS(PATH, shifted), N_("Shifted capture"), N_("FILE"),
     /* xgettext: no-c-format */
     N_("The same sine or ramp, shifted by 1 to 5 % of full scale, to remove the source’s "
        "distortion"),
     .is_file = TRUE},

    {"format", AS(CHOICE, read.format), N_("Format"), N_("FORMAT"),
     N_("u8, u16le, u16be, hex, histogram or pins; text, npy, npz, wav, pgm, ppm, png, tiff, fits, "
        "mat, xlsx, ila, zip, sr and vcd are recognised, also within gzip"),
     .heading = N_("Reading"), .choices = afe_format_choices},
    {"array", AS(TEXT, read.array), N_("Array or sheet"), N_("NAME|N"),
     .help = N_("The array, FITS extension, sheet or archive member to read")},
    {"column", AS(TEXT, read.column), N_("Column"), N_("NAME|N|A..B|all"),
     .help = N_(
         "The column to read, from 1, or those that hold a line; “all” takes each as one record")},
    {"rows", AS(TEXT, read.rows), N_("Rows"), N_("N|A..B|COLUMN=VALUE|all"),
     N_("A table’s rows of data to read, from 1, or those of one channel"), .example = "channel=0"},
    {"lsb", AS(TEXT, read.lsb), N_("Size of a code"), N_("SIZE|auto"),
     N_("The values are codes times this, as volts are; “auto” finds their step"),
     .example = "3.3/4096"},
    {"pixels", AS(UINT64, read.pixels), N_("Pixels per line"), "N",
     N_("The length of a sensor line"), .min = 1, .max = AFE_FILE_MAX_PIXELS},
    {"coding", AS(CHOICE, read.coding), N_("Coding"), "offset|twos",
     N_("Offset binary or two’s complement"), .choices = afe_coding_choices},
    {"justify", AS(CHOICE, read.justify), N_("Alignment"), "right|left",
     N_("The alignment of the codes in their words"), .choices = afe_justify_choices},
    {"word-bits", AS(UINT, read.word_bits), N_("Word bits"), "N",
     N_("The word width (default: the format’s own, or 16)"), .min = AFE_FILE_MIN_BITS, .max = 32},
    {"byte-order", AS(CHOICE, read.byte_order), N_("Byte order"), "little|big",
     N_("The byte order of 16-bit words, whatever the file’s header says"),
     .choices = afe_byte_order_choices},
    {"layout", AS(CHOICE, read.layout), N_("Layout"), "rows|stream",
     N_("Each row is a sensor line, or all rows are one record"), .choices = afe_layout_choices},
    {"separator", AS(CHOICE, read.separator), N_("Separator"), "comma|semicolon|tab|space",
     N_("The column separator"), .choices = afe_separator_choices},
    {"decimal", AS(CHOICE, read.decimal), N_("Decimal mark"), "point|comma",
     N_("The decimal mark; the other one is then the thousands separator"),
     .choices = afe_decimal_choices},
    {"pins", AS(TEXT, read.pins), N_("Pins"), N_("PIN=PROBE,…"),
     N_("A logic analyser’s probes, as in data=D0..D9,CLK=D10"), .example = "data=D0..D9"},
    {"section", AS(UINT, read.section), N_("Section"), "N",
     N_("The part of a recording between two changes of the registers (default: the longest)"),
     .min = 1, .max = G_MAXINT},
    {"address", AS(UINT, read.address), N_("Bus address"), "N",
     N_("The chip’s address on a shared bus"), .max = G_MAXUINT8},
    {"skip-lines", AS(UINT64, read.skip_lines), N_("Skip sensor lines"), "N",
     N_("Skip the first sensor lines"), .max = G_MAXUINT32},
    {"skip-rows", AS(UINT64, read.skip_rows), N_("Skip text rows"), "N",
     N_("Skip the first lines of a text file"), .max = G_MAXUINT32},
    {"skip-bytes", AS(UINT64, read.skip_bytes), N_("Skip bytes"), "N",
     N_("Skip a raw file’s header"), .max = AFE_FILE_MAX_SIZE},
    {"skip-invalid", AS(FLAG, read.skip_invalid), N_("Invalid samples"), NULL,
     N_("Skip invalid samples, and report how many"), .choices = invalid_choices},
    {"unpack-limit", AS(UINT, read.unpack_mib), N_("Unpack limit (MiB)"), N_("MIB"),
     N_("Let a highly compressed file unpack to this size"), .min = 1,
     .max = AFE_FILE_MAX_SIZE >> 20},

    {"channel", AS(TEXT, channel), N_("Only channel"), N_("NAME"),
     N_("All samples belong to this channel"), .heading = N_("During the Capture")},
    {"set", AS(LIST, set), N_("Registers"), N_("REG=VALUE"),
     N_("Register settings during the capture"), .example = "REG=VALUE …"},
    {"clock", AS(FREQUENCY, clock_hz), N_("Clock"), N_("HZ"),
     N_("The chip’s clock, which selects its limits"), .example = "… MHz"},
    {"rate", AS(FREQUENCY, rate_hz), N_("Sample rate"), N_("HZ"),
     N_("The sample rate, for a spectrum’s frequencies"), .example = "… MHz"},

    {"serial", AS(PATH, serial), N_("Serial number"), N_("TEXT"),
     N_("Log the result as a run of this part"), .heading = N_("Log as a Run")},
    {"lot", AS(PATH, lot), N_("Lot"), N_("TEXT"), N_("The part’s lot"), .stays = TRUE},
    {"operator", AS(PATH, operator_name), N_("Operator"), N_("TEXT"), N_("Who tested it"),
     .stays = TRUE},
    {NULL},
};

guint afe_analyze_option_count(void)
{
    return G_N_ELEMENTS(afe_analyze_options) - 1;
}

static gboolean set_number(const AfeAnalyzeOption *option, gpointer member, const char *value,
                           GError **error)
{
    gint64 number = 0;
    if (value &&
        (!afe_number_parse_int(value, &number) || number < option->min || number > option->max))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--%s takes a whole number from %lld to %lld, not “%s”."), option->name,
                        (long long)option->min, (long long)option->max, value);
    if (option->kind == AFE_OPTION_UINT)
        *(guint *)member = (guint)number;
    else
        *(guint64 *)member = number;
    return TRUE;
}

static gboolean set_frequency(const AfeAnalyzeOption *option, double *member, const char *value,
                              GError **error)
{
    double hz = 0;
    if (value && (!afe_number_parse_hz(value, &hz) || hz <= 0))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--%s takes a frequency such as 20MHz, not “%s”."), option->name, value);
    *member = hz;
    return TRUE;
}

static gboolean set_codes(AfeCodeSpan *member, const char *value, GError **error)
{
    g_auto(GStrv) ends = g_strsplit(value ? value : "", "..", -1);
    gint64 first = 0, last = 0;
    if (value && (g_strv_length(ends) != 2 || !afe_number_parse_int(g_strstrip(ends[0]), &first) ||
                  !afe_number_parse_int(g_strstrip(ends[1]), &last) || first < 0 ||
                  last > G_MAXUINT16 || last - first <= AFE_MIN_CODE_RANGE))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("--codes takes two codes more than %d apart, as in 80..940, not “%s”."),
                        AFE_MIN_CODE_RANGE, value);
    *member = (AfeCodeSpan){(guint)first, (guint)last};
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

static gboolean set_option(const AfeAnalyzeOption *option, gpointer member, const char *value,
                           GError **error)
{
    switch (option->kind) {
    case AFE_OPTION_CHOICE:
    case AFE_OPTION_FLAG: {
        int index = value ? afe_choice_parse(option->choices, option->name, value, error) : 0;
        if (index >= 0)
            *(int *)member = index;
        return index >= 0;
    }
    case AFE_OPTION_TEXT:
    case AFE_OPTION_PATH: {
        char *copy = g_strdup(value);
        g_free(*(char **)member);
        *(char **)member = copy;
        return TRUE;
    }
    case AFE_OPTION_LIST:
        add_assignments(member, value);
        return TRUE;
    case AFE_OPTION_CODES:
        return set_codes(member, value, error);
    case AFE_OPTION_FREQUENCY:
        return set_frequency(option, member, value, error);
    default:
        return set_number(option, member, value, error);
    }
}

gboolean afe_analyze_options_set(AfeAnalyzeOptions *options, const char *name, const char *value,
                                 GError **error)
{
    for (const AfeAnalyzeOption *option = afe_analyze_options; option->name; option++) {
        if (g_str_equal(option->name, name))
            return set_option(option, G_STRUCT_MEMBER_P(options, option->offset),
                              value && *value ? value : NULL, error);
    }
    return afe_fail(error, AFE_ERROR_INPUT, _("There is no option --%s."), name);
}

void afe_analyze_options_clear(AfeAnalyzeOptions *options)
{
    for (const AfeAnalyzeOption *option = afe_analyze_options; option->name; option++)
        afe_analyze_options_set(options, option->name, NULL, NULL);
}

void afe_analyze_options_free(AfeAnalyzeOptions *options)
{
    afe_analyze_options_clear(options);
    g_free(options);
}
