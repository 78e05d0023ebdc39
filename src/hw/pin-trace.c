/* The format is IEEE 1364's value change dump. */
#include "hw/pin-trace.h"

#include "base/i18n.h"
#include "base/output.h"

struct AfePinTrace {
    AfeOutput *output;
    FILE *stream;
    guint32 pins;
    guint32 bus;
    guint32 reply;
    double now_ns;
    AfeState shown;      /* `driven` is the pins with a known level */
    guint32 last_driven; /* by the bridge */

    double step_ns; /* of the program being added */
    const guint32 *reads;
};

static void show(AfePinTrace *trace, AfeState state, guint32 forced)
{
    guint32 changed = (state.levels ^ trace->shown.levels) | (state.driven ^ trace->shown.driven);
    changed = (changed | forced) & trace->pins;
    trace->shown = state;
    if (!changed)
        return;
    fprintf(trace->stream, "#%lld\n", llround(trace->now_ns));
    for (; changed; changed &= changed - 1) {
        int pin = __builtin_ctz(changed);
        int level = state.driven >> pin & 1 ? '0' + (int)(state.levels >> pin & 1) : 'z';
        fprintf(trace->stream, "%c%c\n", level, 'A' + pin);
    }
}

static void declare(FILE *stream, guint pin, const char *name)
{
    g_autofree char *word =
        g_strcanon(g_strdup(name), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
    fprintf(stream, "$var wire 1 %c %s $end\n", 'A' + pin, word);
}

AfePinTrace *afe_pin_trace_open(const char *path, const AfeChip *chip, guint32 pins, GError **error)
{
    AfeOutput *output = afe_output_open(path, error);
    if (!output)
        return NULL;
    AfePinTrace *trace = g_new0(AfePinTrace, 1);
    trace->output = output;
    trace->stream = afe_output_stream(output);
    trace->pins = pins;
    trace->bus = afe_pins_bus(&chip->pins);
    trace->reply = afe_pin_mask(chip->serial.data_out);

    fputs("$version afebench " AFE_VERSION " $end\n"
          "$comment Steps at their shortest; pauses on USB are left out. $end\n"
          "$timescale 1 ns $end\n"
          "$scope module chip $end\n",
          trace->stream);
    for (guint pin = 0; pin < chip->pins.count; pin++)
        if (pins >> pin & 1)
            declare(trace->stream, pin, chip->pins.names[pin]);
    fputs("$upscope $end\n$enddefinitions $end\n", trace->stream);
    return trace;
}

/* A reading stays on show until the next, or until the bridge takes the pin. */
static void add_state(const AfeState *state, gpointer user_data)
{
    AfePinTrace *trace = user_data;
    guint32 inputs = (trace->bus | trace->reply) & ~state->driven;
    guint32 read = inputs & trace->shown.driven & ~trace->last_driven;
    guint32 levels = trace->shown.levels;
    if (state->sample) {
        read = trace->reads ? inputs : 0;
        levels = trace->reads ? *trace->reads++ : 0;
    }
    trace->last_driven = state->driven;
    show(trace,
         (AfeState){.levels = state->levels | (levels & read), .driven = state->driven | read},
         trace->now_ns == 0 ? G_MAXUINT32 : 0);
    trace->now_ns += trace->step_ns;
}

void afe_pin_trace_add(AfePinTrace *trace, const AfeProgram *program, const guint32 *reads)
{
    if (!trace)
        return;
    trace->step_ns = program->pace.step_ns;
    trace->reads = reads;
    afe_program_play(program, add_state, trace);
}

gboolean afe_pin_trace_close(AfePinTrace *trace, GError **error)
{
    if (!trace)
        return TRUE;
    fprintf(trace->stream, "#%lld\n", llround(trace->now_ns));
    g_autoptr(AfeOutput) output = trace->output;
    g_free(trace);
    return afe_output_commit(output, error);
}
