/* The gateware at its pins, with programs that no chip has. What it plays is compared with
 * afe_program_play(), and what it records with the inputs at the times that job.c states.
 * The same tests run on the Verilog and on the netlist that yosys makes of it. */
#include "hw/fpga/clock.h"
#include "hw/fpga/frame.h"
#include "hw/fpga/job.h"
#include "simulator.h"

#define PINS 24
#define ALL_PINS 0xffffffU
#define CLOCK_HZ 54000000
#define MEMORY_WORDS 65536

enum {
    STATUS_ACCEPTED = 4,
    STATUS_OWNER,
    STATUS_FLAGS,
};
#define RUNNING 1
#define BUSY 2

typedef struct {
    guint32 levels;
    guint32 driven;
} Output;

static FpgaPins fpga;
static guint64 half_clocks;
static GArray *outputs; /* after each rising clock edge; edge n is half clock 2n */
static AfeChip chip;    /* programs need one, though these have no use for it */
static AfeWiring wiring;

static guint32 input_at(guint64 half_clock)
{
    guint64 mixed = (half_clock + 1) * G_GUINT64_CONSTANT(0x9e3779b97f4a7c15);
    return (guint32)(((mixed ^ mixed >> 29) * G_GUINT64_CONSTANT(0xbf58476d1ce4e5b9)) >> 40);
}

static void run_half_clocks(gsize count)
{
    for (; count > 0; count--, half_clocks++) {
        fpga.pins = input_at(half_clocks);
        simulator_eval(&fpga);
        fpga.clk = half_clocks % 2 == 0;
        simulator_eval(&fpga);
        if (fpga.clk)
            g_array_append_val(outputs, ((Output){fpga.levels & fpga.driven, fpga.driven}));
    }
}

/* 18 clocks a word, as with the slowest bitstream on the fastest link. */
static guint16 shift_word(guint word)
{
    guint reply = 0;
    for (int bit = 15; bit >= 0; bit--) {
        reply = reply << 1 | (fpga.miso ? 1 : 0);
        fpga.mosi = (word >> bit & 1) != 0;
        fpga.sck = FALSE;
        run_half_clocks(bit % 4 == 0 ? 2 : 1);
        fpga.sck = TRUE;
        run_half_clocks(1);
    }
    fpga.sck = FALSE;
    return (guint16)reply;
}

static void set_select(gboolean select)
{
    fpga.select = select;
    run_half_clocks(select ? 2 : 10);
}

static guint32 crc_of_word(guint32 crc, guint word)
{
    return afe_fpga_crc(crc, (const guint8[]){(guint8)(word >> 8), (guint8)word}, 2);
}

/* `wrong_bit` is flipped on the way, if the frame has one of that number. */
static void send_damaged(guint command, const GArray *payload, gsize wrong_bit)
{
    guint count = payload ? payload->len : 0;
    guint32 crc = AFE_FPGA_CRC_START;
    set_select(TRUE);
    for (guint i = 0; i < 3 + count + 2; i++) {
        const guint header[] = {command, 0, count};
        guint word = i < 3 ? header[i] : crc >> 16;
        if (i >= 3 && i < 3 + count)
            word = g_array_index(payload, guint16, i - 3);
        crc = crc_of_word(crc, word);
        shift_word(word ^ (wrong_bit / 16 == i ? 1U << wrong_bit % 16 : 0));
    }
    set_select(FALSE);
}

static void send_frame(guint command, const GArray *payload)
{
    send_damaged(command, payload, G_MAXSIZE);
}

static void ask(guint command, guint address, guint count, guint16 *words)
{
    const guint header[] = {command, address, count, 0, 0};
    guint32 crc = AFE_FPGA_CRC_START;
    set_select(TRUE);
    for (guint i = 0; i < G_N_ELEMENTS(header); i++) {
        shift_word(header[i]);
        crc = i < 3 ? crc_of_word(crc, header[i]) : crc;
    }
    for (guint i = 0; i < count; i++)
        crc = crc_of_word(crc, words[i] = shift_word(0));
    g_assert_cmphex(shift_word(0), ==, crc >> 16);
    g_assert_cmphex(shift_word(0), ==, crc & 0xffff);
    set_select(FALSE);
}

static guint status(guint address)
{
    guint16 word = 0;
    ask(AFE_FPGA_STATUS, address, 1, &word);
    return word;
}

static void wait_until_done(void)
{
    for (int polls = 0; status(STATUS_FLAGS) & BUSY; polls++)
        g_assert_cmpint(polls, <, 5000);
}

static void power_up(void)
{
    fpga = (FpgaPins){0};
    half_clocks = 0;
    g_array_set_size(outputs, 0);
    simulator_configure(CLOCK_HZ);
    run_half_clocks(20);

    /* Chip pin n is on port 7n mod 24. Pin 23 is always driven, and shows when a job starts. */
    wiring.wired = ALL_PINS;
    for (int pin = 0; pin < PINS; pin++)
        wiring.port[pin] = pin * 7 % PINS;
}

/* Blocks of one to five states. Some repeat, also in a group, and some only look as if they did.
 * The inputs, which are the first `n_inputs` pins, are never driven. */
static AfeProgram *random_program(guint n_inputs, gboolean samples)
{
    AfeProgram *program = afe_program_new(&chip, &(AfePace){.step_ns = 1});
    for (int block = 0; block < 6; block++) {
        AfeState states[5];
        guint length = (guint)g_test_rand_int_range(1, 6);
        for (guint i = 0; i < length; i++) {
            states[i].driven =
                ((guint32)g_test_rand_int() | 1U << 23) & ALL_PINS << n_inputs & ALL_PINS;
            states[i].levels = (guint32)g_test_rand_int() & states[i].driven;
            states[i].sample = samples && (block == 0 || g_test_rand_bit());
            if (i > 0 && block % 2)
                states[i] = states[0];
        }
        afe_program_add_block(program, states, length, (gsize)g_test_rand_int_range(1, 7));
        /* A group ends in at least two steps. */
        if (block == 3 && length > 1)
            afe_program_repeat_blocks(program, 1, (gsize)g_test_rand_int_range(2, 4));
    }
    return program;
}

static AfeFpgaJob job_of(const AfeProgram *line, guint divider)
{
    return (AfeFpgaJob){.wiring = &wiring, .divider = divider, .line = line, .round_lines = 1};
}

static void load(const AfeFpgaJob *job)
{
    g_autoptr(GArray) words = afe_fpga_job_encode(job);
    send_frame(AFE_FPGA_LOAD, words);
}

static void add_state(const AfeState *state, gpointer states)
{
    g_array_append_val(states, *state);
}

static GArray *states_of(const AfeProgram *program)
{
    GArray *states = g_array_new(FALSE, FALSE, sizeof(AfeState));
    afe_program_play(program, add_state, states);
    return states;
}

/* Moves `*clock` past the program if that is what the pins show from there. */
static gboolean follows(gsize *clock, const AfeProgram *program, guint divider)
{
    g_autoptr(GArray) states = states_of(program);
    if (*clock + states->len * divider > outputs->len)
        return FALSE;
    for (gsize i = 0; i < states->len * divider; i++) {
        const AfeState *state = &g_array_index(states, AfeState, i / divider);
        const Output *output = &g_array_index(outputs, Output, *clock + i);
        if (output->driven != afe_wiring_to_ports(&wiring, state->driven) ||
            output->levels != afe_wiring_to_ports(&wiring, state->levels))
            return FALSE;
    }
    *clock += states->len * divider;
    return TRUE;
}

static gsize first_driven_clock(void)
{
    gsize clock = 0;
    while (clock < outputs->len && g_array_index(outputs, Output, clock).driven == 0)
        clock++;
    return clock;
}

static void test_identity(void)
{
    power_up();
    guint16 words[7];
    ask(AFE_FPGA_STATUS, 0, 7, words);
    const guint16 expected[] = {0xafeb, 1, CLOCK_HZ >> 16, CLOCK_HZ & 0xffff, 0, 0, 0};
    g_assert_cmpmem(words, sizeof words, expected, sizeof expected);
    g_assert_false(fpga.psram_selected);
    g_assert_cmpuint(first_driven_clock(), ==, outputs->len);
}

static void test_pattern(void)
{
    power_up();
    send_frame(AFE_FPGA_FILL, NULL);
    g_assert_cmpuint(status(STATUS_FLAGS), ==, BUSY);
    wait_until_done();
    for (guint address = 0; address < MEMORY_WORDS; address += MEMORY_WORDS / 8) {
        guint16 words[8];
        ask(AFE_FPGA_READ, (guint16)(address - 4), 8, words);
        for (guint i = 0; i < 8; i++)
            g_assert_cmphex(words[i], ==, ((address - 4 + i) * 0x9e37) & 0xffff);
    }
    g_assert_cmpuint(first_driven_clock(), ==, outputs->len);
}

/* Each job takes over from the last without a gap, and only after whole rounds of lines. */
static void test_jobs(gconstpointer data)
{
    guint divider = GPOINTER_TO_UINT(data);
    power_up();
    g_autoptr(GPtrArray) programs =
        g_ptr_array_new_with_free_func((GDestroyNotify)afe_program_free);
    const guint rounds[] = {3, 1, 2, 12, 1};
    for (guint i = 0; i < G_N_ELEMENTS(rounds); i++) {
        g_autoptr(GPtrArray) once = g_ptr_array_new();
        g_ptr_array_add(programs, random_program(0, FALSE));
        g_ptr_array_add(programs, random_program(0, FALSE));
        g_ptr_array_add(once, programs->pdata[2 * i]);
        AfeFpgaJob job = job_of(programs->pdata[2 * i + 1], divider);
        job.once = once;
        job.round_lines = rounds[i];
        job.owner = (guint16)(0xa500 + i);
        load(&job);
        wait_until_done();
        g_assert_cmpuint(status(STATUS_ACCEPTED), ==, i + 1);
        g_assert_cmphex(status(STATUS_OWNER), ==, job.owner);
    }
    g_assert_true(status(STATUS_FLAGS) & RUNNING);
    g_assert_false(fpga.psram_selected);

    gsize clock = first_driven_clock();
    for (guint i = 0; i < G_N_ELEMENTS(rounds); i++) {
        g_assert_true(follows(&clock, programs->pdata[2 * i], divider));
        guint lines = 0;
        while (follows(&clock, programs->pdata[2 * i + 1], divider))
            lines++;
        g_assert_cmpuint(lines, >, 0);
        g_assert_cmpuint(lines % rounds[i], ==, 0);
    }
}

static void check_recording(guint n_inputs, int sample_point, guint divider)
{
    power_up();
    g_autoptr(AfeProgram) line = random_program(n_inputs, TRUE);
    AfeFpgaJob job = job_of(line, divider);
    job.n_reads = line->n_reads + 3;
    job.skip_lines = (guint)g_test_rand_int_range(0, 4);
    job.read_pins = (1U << n_inputs) - 1;
    job.sample_point = sample_point;
    load(&job);
    wait_until_done();

    g_autofree guint16 *words = g_new(guint16, job.n_reads);
    g_autofree guint32 *reads = g_new(guint32, job.n_reads);
    ask(AFE_FPGA_READ, 0, (guint)afe_fpga_job_words(&job), words);
    afe_fpga_job_decode(&job, words, reads);

    g_autoptr(GArray) states = states_of(line);
    gsize step = (gsize)job.skip_lines * states->len;
    for (gsize i = 0; i < job.n_reads; step++) {
        if (!g_array_index(states, AfeState, step % states->len).sample)
            continue;
        guint64 end = 2 * (first_driven_clock() + (step + 1) * divider);
        guint32 pins = afe_wiring_to_pins(&wiring, input_at(end + (guint64)sample_point));
        g_assert_cmphex(reads[i++], ==, pins & job.read_pins);
    }
}

static void test_sample_points(void)
{
    const guint widths[] = {16, 14, 10, 8, 6, 5, 4, 1};
    for (int point = AFE_FPGA_EARLIEST_SAMPLE; point <= AFE_FPGA_LATEST_SAMPLE; point++)
        check_recording(widths[(point + 8) % 8], point, point % 3 == 0 ? 3 : 1);
}

/* More repeats than one count holds, and a burst that ends on the memory's last word. */
static void test_whole_memory(void)
{
    power_up();
    g_autoptr(AfeProgram) line = afe_program_new(&chip, &(AfePace){.step_ns = 1});
    afe_program_add_block(line, &(AfeState){.driven = 1U << 23, .sample = TRUE}, 1, 131079);
    afe_program_add_block(line, &(AfeState){.levels = 1U << 23, .driven = 1U << 23}, 1, 1);
    AfeFpgaJob job = job_of(line, 1);
    job.n_reads = 2 * MEMORY_WORDS;
    job.read_pins = 0xff;
    load(&job);
    wait_until_done();

    gsize first = first_driven_clock();
    for (guint address = 0; address < MEMORY_WORDS; address += (MEMORY_WORDS - 1) / 15) {
        guint16 word = 0;
        ask(AFE_FPGA_READ, address, 1, &word);
        for (guint read = 0; read < 2; read++) {
            guint32 pins = input_at(2 * (first + 2 * address + read + 1));
            g_assert_cmphex(word >> 8 * read & 0xff, ==, afe_wiring_to_pins(&wiring, pins) & 0xff);
        }
    }
    g_assert_true(follows(&first, line, 1));
}

/* A first line that ends like the others is stored only as far as it differs. */
static void test_first_line(void)
{
    power_up();
    g_autoptr(AfeProgram) line = random_program(0, FALSE);
    g_autoptr(AfeProgram) first = afe_program_new(&chip, &line->pace);
    g_array_append_vals(first->states, line->states->data, line->states->len);
    g_array_append_vals(first->blocks, line->blocks->data, line->blocks->len);
    g_array_index(first->blocks, AfeProgramBlock, 0).repeats += 4;
    g_autoptr(GPtrArray) once = g_ptr_array_new();
    g_ptr_array_add(once, first);
    AfeFpgaJob job = job_of(line, 1);
    job.once = once;
    guint written_out = afe_fpga_job_size(&job);
    job.once_is_line = TRUE;
    g_assert_cmpuint(afe_fpga_job_size(&job), <, written_out);
    load(&job);
    run_half_clocks(6000);

    gsize clock = first_driven_clock();
    g_assert_true(follows(&clock, first, 1) && follows(&clock, line, 1) &&
                  follows(&clock, line, 1));
}

/* More repeats than one counter holds, and then a job with shorter steps. */
static void test_long_wait(void)
{
    power_up();
    const AfeState states[] = {{1U << 23, 1U << 23, FALSE}, {0, 1U << 23, FALSE}};
    g_autoptr(AfeProgram) slow = random_program(0, FALSE);
    g_autoptr(AfeProgram) line = afe_program_new(&chip, &slow->pace);
    afe_program_add_block(line, states, 2, 3 * 65536 + 5);
    afe_program_add_block(line, states, 1, 3);
    AfeFpgaJob slow_job = job_of(slow, 3), job = job_of(line, 1);
    g_assert_cmpuint(afe_fpga_job_size(&job), <=, 10);
    load(&slow_job);
    wait_until_done();
    load(&job);
    run_half_clocks(2 * (gsize)afe_program_steps(line) + 6000);

    gsize clock = first_driven_clock();
    while (follows(&clock, slow, 3))
        continue;
    g_assert_true(follows(&clock, line, 1));
}

static void assert_only_lines(const AfeProgram *line)
{
    gsize clock = first_driven_clock();
    while (follows(&clock, line, 1))
        continue;
    g_assert_cmpuint(outputs->len - clock, <, (gsize)afe_program_steps(line));
}

static void test_corrupt_job(void)
{
    power_up();
    g_autoptr(AfeProgram) line = random_program(0, FALSE);
    g_autoptr(AfeProgram) other = afe_program_new(&chip, &line->pace);
    afe_program_add_block(other, &(AfeState){.driven = ALL_PINS}, 1, 4);
    AfeFpgaJob job = job_of(line, 1);
    load(&job);
    wait_until_done();

    job = job_of(other, 2);
    g_autoptr(GArray) words = afe_fpga_job_encode(&job);
    for (gsize bit = 0; bit < 16 * (gsize)(words->len + 5); bit += bit < 3 ? 1 : 15)
        send_damaged(AFE_FPGA_LOAD, words, bit);
    send_damaged(AFE_FPGA_STOP, NULL, 70);
    g_assert_cmpuint(status(STATUS_ACCEPTED), ==, 1);
    assert_only_lines(line);
}

static void test_busy(void)
{
    power_up();
    g_autoptr(AfeProgram) line = random_program(8, TRUE);
    g_autoptr(AfeProgram) other = random_program(0, FALSE);
    AfeFpgaJob job = job_of(line, 1);
    job.n_reads = MEMORY_WORDS;
    job.read_pins = 0xff;
    load(&job);
    job = job_of(other, 1);
    load(&job);
    send_frame(AFE_FPGA_FILL, NULL);
    g_assert_cmpuint(status(STATUS_ACCEPTED), ==, 1);
    g_assert_cmpuint(status(STATUS_FLAGS), ==, RUNNING | BUSY);
    assert_only_lines(line);
}

static void test_release(gconstpointer by_button)
{
    power_up();
    g_autoptr(AfeProgram) line = random_program(0, FALSE);
    AfeFpgaJob job = job_of(line, 1);
    for (int turn = 0; turn < 2; turn++) {
        g_array_set_size(outputs, 0);
        load(&job);
        wait_until_done();
        assert_only_lines(line);
        g_assert_cmphex(fpga.driven, !=, 0);

        fpga.button = by_button != NULL;
        if (!by_button)
            send_frame(AFE_FPGA_STOP, NULL);
        run_half_clocks(20);
        fpga.button = FALSE;
        g_assert_cmpuint(status(STATUS_FLAGS), ==, 0);
        g_assert_cmphex(fpga.driven, ==, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    outputs = g_array_new(FALSE, FALSE, sizeof(Output));
    g_test_add_func("/gateware/identity", test_identity);
    g_test_add_func("/gateware/pattern", test_pattern);
    g_test_add_data_func("/gateware/jobs/full-rate", GUINT_TO_POINTER(1), test_jobs);
    g_test_add_data_func("/gateware/jobs/half-rate", GUINT_TO_POINTER(2), test_jobs);
    g_test_add_data_func("/gateware/jobs/slow", GUINT_TO_POINTER(27), test_jobs);
    g_test_add_func("/gateware/sample-points", test_sample_points);
    g_test_add_func("/gateware/whole-memory", test_whole_memory);
    g_test_add_func("/gateware/first-line", test_first_line);
    g_test_add_func("/gateware/long-wait", test_long_wait);
    g_test_add_func("/gateware/corrupt-job", test_corrupt_job);
    g_test_add_func("/gateware/busy", test_busy);
    g_test_add_data_func("/gateware/release/command", NULL, test_release);
    g_test_add_data_func("/gateware/release/button", "button", test_release);
    return g_test_run();
}
