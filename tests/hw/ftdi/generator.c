/* Runs the loopback SCPI instrument until standard input ends, and copies its output into the
 * stand-in's input file, which is the argument. Prints the instrument's name. */
#include "../instruments/instrument.h"

#include <stdio.h>

static void write_input(const InstrumentOutput *output, gpointer path)
{
    static const char *const kinds[] = {[INSTRUMENT_DC] = "dc",
                                        [INSTRUMENT_SINE] = "sine",
                                        [INSTRUMENT_RAMP] = "ramp",
                                        [INSTRUMENT_SQUARE] = "square"};
    g_autofree char *text =
        output->on ? g_strdup_printf("%s %.9f %.9f %.9f 0\n", kinds[output->shape], output->level_v,
                                     output->amplitude_vpp, output->frequency_hz)
                   : g_strdup("dc 0 0 0 0\n");
    /* Replaced in one step, but not synced, which would take longer than the test. */
    g_autofree char *draft = g_strconcat(path, ".new", NULL);
    g_assert_true(g_file_set_contents_full(draft, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    g_assert_cmpint(rename(draft, path), ==, 0);
}

int main(int argc, char **argv)
{
    g_assert(argc == 2);
    g_autoptr(Instrument) instrument = instrument_start(INSTRUMENT_KEYSIGHT, write_input, argv[1]);
    puts(instrument_name(instrument));
    fflush(stdout);
    while (getchar() != EOF)
        continue;
    return 0;
}
