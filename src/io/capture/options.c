#include "io/capture/options.h"

#include "base/error.h"
#include "base/i18n.h"

const AfeChoice afe_format_choices[] = {
    {"auto", N_("Automatic")},
    {"text", N_("Text, decimal")},
    {"hex", N_("Text, hexadecimal")},
    {"histogram", N_("Histogram of code and count")},
    {"u8", N_("Raw, 8 bits")},
    {"u16le", N_("Raw, 16 bits, low byte first")},
    {"u16be", N_("Raw, 16 bits, high byte first")},
    {"npy", N_("NumPy array")},
    {"wav", N_("WAV")},
    {"pgm", N_("PGM image")},
    {"ppm", N_("PPM image")},
    {"png", N_("PNG image")},
    {"tiff", N_("TIFF image")},
    {"fits", N_("FITS")},
    {"mat", N_("MATLAB file")},
    {"npz", N_("NumPy archive")},
    {"xlsx", N_("Excel workbook")},
    {"ila", N_("Vivado ILA data")},
    {"zip", N_("Zip archive")},
    {"sr", N_("sigrok session")},
    {"vcd", N_("Value change dump")},
    {"pins", N_("Text, one column per pin")},
    {NULL, NULL},
};

const AfeChoice afe_coding_choices[] = {
    {"auto", N_("Automatic")},
    {"offset", N_("Offset binary")},
    {"twos", N_("Two’s complement")},
    {NULL, NULL},
};

const AfeChoice afe_justify_choices[] = {
    {"auto", N_("Automatic")},
    {"right", N_("Right-justified")},
    {"left", N_("Left-justified")},
    {NULL, NULL},
};

const AfeChoice afe_byte_order_choices[] = {
    {"auto", N_("Automatic")},
    {"little", N_("Low byte first")},
    {"big", N_("High byte first")},
    {NULL, NULL},
};

const AfeChoice afe_separator_choices[] = {
    {"auto", N_("Automatic")}, {"comma", N_("Comma")},  {"semicolon", N_("Semicolon")},
    {"tab", N_("Tab")},        {"space", N_("Spaces")}, {NULL, NULL},
};

const AfeChoice afe_decimal_choices[] = {
    {"auto", N_("Automatic")},
    {"point", N_("Point")},
    {"comma", N_("Comma")},
    {NULL, NULL},
};

const AfeChoice afe_layout_choices[] = {
    {"auto", N_("Automatic")},
    {"rows", N_("One sensor line per row")},
    {"stream", N_("One record, row after row")},
    {NULL, NULL},
};

int afe_choice_parse(const AfeChoice *choices, const char *option, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (int i = 0; choices[i].name; i++) {
        if (g_ascii_strcasecmp(choices[i].name, name) == 0)
            return i;
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", choices[i].name);
    }
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("--%s cannot be “%s”. Choose one of: %s."),
                option, name, names->str);
    return -1;
}
