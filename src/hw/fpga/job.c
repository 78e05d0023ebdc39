/* The layouts are those of gateware/bridge.v, and docs/fpga.md has them as tables. */
#include "hw/fpga/job.h"

#include "hw/fpga/clock.h"

#include <string.h>

#define MAX_REPEATS 65536
#define MAX_READS_PER_WORD 8
#define NO_PIN 31

#define STEP_SAMPLES 0x8000
#define STEP_REPEATS 0x4000
#define STEP_ENDS_LINE 0x2000
#define SETTING_RECORD 0x8000

typedef struct {
    AfeState state;
    guint flags;
    guint target;
    guint count; /* how often to go back to `target` */
} Step;

static void add_states(GArray *steps, const AfeState *states, guint length)
{
    for (guint i = 0; i < length; i++) {
        Step step = {.state = states[i], .flags = states[i].sample ? STEP_SAMPLES : 0};
        g_array_append_val(steps, step);
    }
}

/* The bridge reads the count a step ahead, so it repeats no fewer than two steps. */
static void add_repeated(GArray *steps, const AfeState *states, guint length, gsize repeats)
{
    guint copies = length == 1 ? 2 : 1;
    while (repeats >= 2 * copies) {
        guint first = steps->len;
        gsize passes = MIN(repeats / copies, MAX_REPEATS);
        for (guint i = 0; i < copies; i++)
            add_states(steps, states, length);
        Step *last = &g_array_index(steps, Step, steps->len - 1);
        last->flags |= STEP_REPEATS;
        last->target = first;
        last[-1].count = last->count = (guint)passes - 1;
        repeats -= passes * copies;
    }
    for (; repeats > 0; repeats--)
        add_states(steps, states, length);
}

/* A register frame comes written out, although each half of a bit is one cycle over and over. */
static void add_folded(GArray *steps, const AfeState *states, guint length, guint cycle)
{
    for (guint at = 0; at < length;) {
        guint repeats = 1;
        while (at + (repeats + 1) * cycle <= length &&
               memcmp(states + at, states + at + repeats * cycle, cycle * sizeof *states) == 0)
            repeats++;
        guint taken = repeats > 1 ? cycle : 1;
        add_repeated(steps, states + at, taken, repeats);
        at += taken * repeats;
    }
}

static void add_program(GArray *steps, const AfeProgram *program, gboolean is_line)
{
    guint first = steps->len;
    for (guint i = 0; i < program->blocks->len; i++) {
        const AfeProgramBlock *block = &g_array_index(program->blocks, AfeProgramBlock, i);
        const AfeState *states = &g_array_index(program->states, AfeState, block->first);
        if (is_line && i == program->blocks->len - 1) {
            /* A step has one target, so the one that ends the line cannot end a repeat too. */
            add_repeated(steps, states, block->length, block->repeats - 1);
            add_states(steps, states, block->length);
            g_array_index(steps, Step, steps->len - 1).flags |= STEP_ENDS_LINE;
            g_array_index(steps, Step, steps->len - 1).target = first;
        } else if (block->repeats > 1) {
            add_repeated(steps, states, block->length, block->repeats);
        } else {
            add_folded(steps, states, block->length, afe_program_idle_steps(program));
        }
    }
}

guint afe_fpga_program_size(const AfeProgram *program, gboolean is_line)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(Step));
    add_program(steps, program, is_line);
    return steps->len;
}

double afe_fpga_program_steps(const AfeProgram *program)
{
    double steps = 0;
    for (guint i = 0; i < program->blocks->len; i++) {
        const AfeProgramBlock *block = &g_array_index(program->blocks, AfeProgramBlock, i);
        steps += (double)block->length * (double)block->repeats;
    }
    return steps;
}

guint afe_fpga_reads_per_word(guint32 pins)
{
    guint width = (guint)__builtin_popcount(pins);
    return MIN(AFE_FPGA_WORD_BITS / MAX(width, 1), MAX_READS_PER_WORD);
}

/* A word is stored only once it is full, and only a line's reads are sure to be followed by more.
 */
static guint reads_per_word(const AfeFpgaJob *job)
{
    return job->once ? 1 : afe_fpga_reads_per_word(job->read_pins);
}

gsize afe_fpga_job_words(const AfeFpgaJob *job)
{
    return (job->n_reads + reads_per_word(job) - 1) / reads_per_word(job);
}

static void add_word(GArray *words, guint value)
{
    guint16 word = (guint16)value;
    g_array_append_val(words, word);
}

/* Only frames read a two-way pin, and they read nothing else. */
static int port_of(const AfeFpgaJob *job, int pin)
{
    gboolean two_way = job->once && pin == job->line->chip->serial.data_in;
    return two_way && job->wiring->reply_port >= 0 ? job->wiring->reply_port
                                                   : job->wiring->port[pin];
}

/* From bit 0 upward, a word holds the first read's pins in their order, then the second's. */
static void add_lanes(GArray *words, const AfeFpgaJob *job)
{
    guint8 lanes[AFE_FPGA_WORD_BITS];
    memset(lanes, NO_PIN, sizeof lanes);
    guint lane = 0;
    for (guint read = 0; read < reads_per_word(job); read++)
        for (guint32 pins = job->read_pins; pins; pins &= pins - 1)
            lanes[lane++] = (guint8)(read << 5 | (guint)port_of(job, __builtin_ctz(pins)));
    for (int high = AFE_FPGA_WORD_BITS - 1; high > 0; high -= 2)
        add_word(words, (guint)lanes[high] << 8 | lanes[high - 1]);
}

static void add_settings(GArray *words, const AfeFpgaJob *job)
{
    add_word(words, job->owner);
    add_word(words, (job->divider - 1) << 8 | (job->round_lines - 1) << 4 | job->skip_lines);
    add_word(words, (job->n_reads > 0 ? SETTING_RECORD : 0) | (reads_per_word(job) - 1) << 8 |
                        (guint)(job->sample_point - AFE_FPGA_EARLIEST_SAMPLE));
    add_word(words, (guint)afe_fpga_job_words(job) - 1);
    add_lanes(words, job);
}

static void add_step(GArray *words, const Step *step, const AfeWiring *wiring)
{
    guint32 driven = afe_wiring_to_ports(wiring, step->state.driven);
    guint32 levels = afe_wiring_to_ports(wiring, step->state.levels);
    add_word(words, step->flags | step->target);
    add_word(words, step->count);
    add_word(words, driven >> 8);
    add_word(words, driven << 8 | levels >> 16);
    add_word(words, levels);
}

GArray *afe_fpga_job_encode(const AfeFpgaJob *job)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(Step));
    for (guint i = 0; job->once && i < job->once->len; i++)
        add_program(steps, job->once->pdata[i], FALSE);
    add_program(steps, job->line, TRUE);
    if (steps->len > AFE_FPGA_MAX_STEPS)
        return NULL;

    GArray *words = g_array_new(FALSE, FALSE, sizeof(guint16));
    add_settings(words, job);
    for (guint i = 0; i < steps->len; i++)
        add_step(words, &g_array_index(steps, Step, i), job->wiring);
    return words;
}

/* The pins are the data bus or one serial output, so they are adjacent. */
void afe_fpga_job_decode(const AfeFpgaJob *job, const guint16 *words, guint32 *reads)
{
    guint per_word = reads_per_word(job);
    guint width = (guint)__builtin_popcount(job->read_pins);
    guint first_pin = (guint)__builtin_ctz(job->read_pins);
    for (gsize i = 0; i < job->n_reads; i++) {
        guint32 bits = (guint32)words[i / per_word] >> i % per_word * width;
        reads[i] = bits << first_pin & job->read_pins;
    }
}
