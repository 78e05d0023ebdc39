/* A job, as gateware/bridge.v takes it. It plays from step 0, and repeats its line until the next
 * job. It is busy until it has recorded its last word or, if it records nothing, until its first
 * line ends. Pins count from P1A1 (0) to P2_10 (23).
 *
 *     Setting  Bits
 *     0        15–0  the owner's tag, by which a connection knows its own chip and wiring
 *     1        15–8  clocks in a step, less one
 *              7–4   lines in a round, less one
 *              3–0   lines to skip before recording
 *     2        15    record
 *              10–8  pin samples in a word, less one
 *              4–0   the sample point: half clocks after the step ends, plus 4
 *     3        15–0  the last address to record
 *     4–11           a byte for each bit of a word, bit 15 first: the sample (3 bits), the pin (5)
 *
 * A step is 80 bits in five words. Bits 76 and 75 need FEATURE_NESTING (link.c).
 *
 *     79     sample the pins as this step ends
 *     78     go back to the target, `count` times; what repeats has at least two steps
 *     77     end of the line: go back to the target; a line has at least four steps
 *     76     this repeat has its own counter, and may hold others; the step before says so too
 *     75     go on at the target
 *     72–64  the target
 *     63–48  `count`, which the step before must hold too
 *     47–24  the pins that are driven
 *     23–0   their levels */
#include "hw/fpga/job.h"

#include "hw/fpga/clock.h"

#include <string.h>

#define MAX_REPEATS 65536
#define MAX_READS_PER_WORD 8
#define NO_PIN 31

#define STEP_SAMPLES 0x8000
#define STEP_REPEATS 0x4000
#define STEP_ENDS_LINE 0x2000
#define STEP_OUTER 0x1000
#define STEP_JUMPS 0x0800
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

/* Makes the steps from `first` on play `passes` times. The bridge reads the count a step ahead, so
 * the last two must be no part of another repeat. */
static void repeat_steps(GArray *steps, guint first, gsize passes, guint level)
{
    Step *last = &g_array_index(steps, Step, steps->len - 1);
    last->flags |= STEP_REPEATS | level;
    last->target = first;
    last[-1].flags |= level;
    last[-1].count = last->count = (guint)passes - 1;
}

static void add_repeated(GArray *steps, const AfeState *states, guint length, gsize repeats)
{
    guint copies = length == 1 ? 2 : 1;
    while (repeats >= 2 * copies) {
        guint first = steps->len;
        gsize passes = MIN(repeats / copies, MAX_REPEATS);
        for (guint i = 0; i < copies; i++)
            add_states(steps, states, length);
        repeat_steps(steps, first, passes, 0);
        repeats -= passes * copies;
    }
    for (; repeats > 0; repeats--)
        add_states(steps, states, length);
}

/* The same, but ending in two steps that are no part of a repeat. */
static void add_open_ended(GArray *steps, const AfeState *states, guint length, gsize repeats)
{
    gsize last = MIN(length == 1 ? 2 : 1, repeats);
    add_repeated(steps, states, length, repeats - last);
    for (; last > 0; last--)
        add_states(steps, states, length);
}

/* Only a sensor's exposure is long enough for this. Returns the repeats that are left. */
static gsize add_long_wait(GArray *steps, const AfeState *states, guint length, gsize repeats)
{
    gsize passes = MIN(repeats / MAX_REPEATS, MAX_REPEATS);
    if (passes <= 2)
        return repeats;
    guint first = steps->len;
    add_open_ended(steps, states, length, MAX_REPEATS);
    repeat_steps(steps, first, passes, STEP_OUTER);
    return repeats - passes * MAX_REPEATS;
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

static const AfeProgramBlock *block_of(const AfeProgram *program, guint index)
{
    return &g_array_index(program->blocks, AfeProgramBlock, index);
}

static const AfeState *states_of(const AfeProgram *program, const AfeProgramBlock *block)
{
    return &g_array_index(program->states, AfeState, block->first);
}

static void add_group(GArray *steps, const AfeProgram *program, const AfeProgramBlock *last)
{
    guint first = steps->len;
    for (const AfeProgramBlock *block = last + 1 - last->group; block <= last; block++)
        (block == last ? add_open_ended : add_repeated)(steps, states_of(program, block),
                                                        block->length, block->repeats);
    repeat_steps(steps, first, last->passes, STEP_OUTER);
}

static const AfeProgramBlock *group_from(const AfeProgram *program, guint first)
{
    for (guint i = first; i < program->blocks->len; i++) {
        const AfeProgramBlock *block = block_of(program, i);
        if (block->group == i + 1 - first)
            return block;
    }
    return NULL;
}

/* The blocks from `first` up to `end`. With `open_ended`, the last step is no part of a repeat,
 * since a step has only one target; those blocks do not end with a group. */
static void add_blocks(GArray *steps, const AfeProgram *program, guint first, guint end,
                       gboolean open_ended)
{
    for (guint i = first; i < end; i++) {
        const AfeProgramBlock *block = block_of(program, i);
        const AfeProgramBlock *group = group_from(program, i);
        const AfeState *states = states_of(program, block);
        gsize last = open_ended && i == end - 1;
        if (group) {
            add_group(steps, program, group);
            i += group->group - 1;
        } else if (block->repeats > 1 || last) {
            add_repeated(steps, states, block->length,
                         add_long_wait(steps, states, block->length, block->repeats - last));
            add_repeated(steps, states, block->length, last);
        } else {
            add_folded(steps, states, block->length, afe_program_idle_steps(program));
        }
    }
}

static gboolean same_from_end(const AfeProgram *a, const AfeProgram *b, guint back)
{
    const AfeProgramBlock *x = block_of(a, a->blocks->len - back);
    const AfeProgramBlock *y = block_of(b, b->blocks->len - back);
    return x->length == y->length && x->repeats == y->repeats && x->group == y->group &&
           x->passes == y->passes &&
           memcmp(states_of(a, x), states_of(b, y), x->length * sizeof(AfeState)) == 0;
}

/* How many blocks at the end of `once` the line has too, and can play for it. */
static guint count_shared(const AfeProgram *once, const AfeProgram *line)
{
    guint shared = 0;
    for (guint back = 1, left = 0;
         back < MIN(once->blocks->len, line->blocks->len) && same_from_end(once, line, back);
         back++) {
        const AfeProgramBlock *block = block_of(once, once->blocks->len - back);
        left = left > 0 ? left - 1 : MAX(block->group, 1) - 1;
        if (left == 0 && block[-1].group == 0)
            shared = back;
    }
    return shared;
}

static void aim(GArray *steps, guint step, guint flag, guint target)
{
    g_array_index(steps, Step, step).flags |= flag;
    g_array_index(steps, Step, step).target = target;
}

static GArray *steps_of(const AfeFpgaJob *job)
{
    GArray *steps = g_array_new(FALSE, FALSE, sizeof(Step));
    guint shared = job->once_is_line ? count_shared(job->once->pdata[0], job->line) : 0;
    for (guint i = 0; job->once && i < job->once->len; i++) {
        const AfeProgram *once = job->once->pdata[i];
        add_blocks(steps, once, 0, once->blocks->len - shared, job->once_is_line);
    }
    guint first = steps->len, blocks = job->line->blocks->len;
    add_blocks(steps, job->line, 0, blocks - shared, shared == 0);
    if (job->once_is_line)
        aim(steps, first - 1, shared ? STEP_JUMPS : STEP_ENDS_LINE, shared ? steps->len : first);
    add_blocks(steps, job->line, blocks - shared, blocks, TRUE);
    aim(steps, steps->len - 1, STEP_ENDS_LINE, first);
    return steps;
}

guint afe_fpga_job_size(const AfeFpgaJob *job)
{
    g_autoptr(GArray) steps = steps_of(job);
    return steps->len;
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
    AfeState ports = afe_wiring_drive(wiring, &step->state);
    add_word(words, step->flags | step->target);
    add_word(words, step->count);
    add_word(words, ports.driven >> 8);
    add_word(words, ports.driven << 8 | ports.levels >> 16);
    add_word(words, ports.levels);
}

GArray *afe_fpga_job_encode(const AfeFpgaJob *job)
{
    g_autoptr(GArray) steps = steps_of(job);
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
