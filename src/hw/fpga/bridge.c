#include "hw/fpga/bridge.h"

#include "base/i18n.h"
#include "hw/fpga/job.h"

#define MAX_PIXELS 65536
#define RESTING_PIXELS 64
#define RESTING_CYCLES 8

/* A burst cannot be cancelled, so one of slow lines is kept this short. */
#define LONGEST_BURST_S 0.5

/* How long to wait for a program that is not this connection's, or that nobody wants any more. */
#define PATIENCE_S 0.5

static double seconds_of(const AfeProgram *program)
{
    return afe_program_steps(program) * program->pace.step_ns * 1e-9;
}

/* Tells whether a running program drives the pins that this connection would. */
static guint16 owner_tag(const AfeFpgaBridge *bridge)
{
    guint hash = g_str_hash(bridge->chip->id);
    for (guint pin = 0; pin < bridge->chip->pins.count; pin++)
        hash = hash * 31 + (guint)bridge->wiring.port[pin];
    return (guint16)(hash ^ hash >> 16);
}

static AfeFpgaJob new_job(const AfeFpgaBridge *bridge)
{
    return (AfeFpgaJob){
        .wiring = &bridge->wiring,
        .owner = owner_tag(bridge),
        .divider =
            bridge->clock.divider / (bridge->sensor_line ? bridge->readout.layout.substeps : 1),
        .line = bridge->line,
        .round_lines = bridge->round_lines,
    };
}

static void set_line(AfeFpgaBridge *bridge, AfeProgram *line, guint round_lines)
{
    afe_program_free(bridge->line);
    bridge->line = line;
    bridge->round_lines = round_lines;
}

void afe_fpga_bridge_rest(AfeFpgaBridge *bridge, const AfeRegisters *registers)
{
    if (bridge->sensor_line) {
        set_line(bridge, afe_sensor_line_idle(bridge->sensor_line, NULL), 1);
        return;
    }
    AfeProgram *line = afe_program_new(bridge->chip, &bridge->pace);
    if (bridge->pace.clocks && registers)
        afe_program_add_line(line, registers, RESTING_PIXELS, FALSE);
    else
        afe_program_add_idle(line, RESTING_CYCLES);
    set_line(bridge, line, afe_chip_round_lines(bridge->chip));
}

static AfePace sensor_pace(const AfeReadout *readout)
{
    return (AfePace){afe_readout_step_ns(readout), TRUE, AFE_FPGA_SERIAL_PULSE_NS, .split = TRUE};
}

const AfeChip *afe_fpga_bridge_program_chip(const AfeFpgaBridge *bridge, AfePace *pace)
{
    *pace = bridge->sensor_line ? sensor_pace(&bridge->readout) : bridge->pace;
    return bridge->sensor_line ? afe_sensor_line_chip(bridge->sensor_line) : bridge->chip;
}

static gboolean store_reads(AfeFpgaBridge *bridge, const AfeFpgaJob *job, guint32 *reads,
                            GCancellable *cancellable, GError **error)
{
    gsize count = afe_fpga_job_words(job);
    g_autofree guint16 *words = g_new(guint16, count);
    if (!afe_fpga_link_read(bridge->link, words, count, cancellable, error))
        return FALSE;
    afe_fpga_job_decode(job, words, reads);
    return TRUE;
}

/* `seconds` is how long the job takes from its start to its end. That is its last read, or with
 * nothing to record, the end of its first line. */
static gboolean run(AfeFpgaBridge *bridge, const AfeFpgaJob *job, double seconds, guint32 *reads,
                    GCancellable *cancellable, GError **error)
{
    g_autoptr(GArray) words = afe_fpga_job_encode(job);
    if (!words)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A line and a register frame of the %s need more than the bridge’s %d "
                          "steps. Give its chip file fewer phases or shorter cycles."),
                        bridge->chip->name, AFE_FPGA_MAX_STEPS);

    /* A capture that was cancelled may still be recording. */
    if (!afe_fpga_link_wait(bridge->link, bridge->job_s, cancellable, error) ||
        !afe_fpga_link_load(bridge->link, words, seconds, error))
        return FALSE;

    /* A last word that is not full takes reads from the lines that follow. */
    double line_s = seconds_of(job->line);
    bridge->job_s = bridge->round_s + seconds + afe_fpga_reads_per_word(job->read_pins) * line_s;
    bridge->round_s = job->round_lines * line_s;
    return afe_fpga_link_wait(bridge->link, bridge->job_s, cancellable, error) &&
           (job->n_reads == 0 || store_reads(bridge, job, reads, cancellable, error));
}

/* The one line that holds these programs, or NULL if they outlast it. */
static GPtrArray *in_sensor_line(const AfeFpgaBridge *bridge, const GPtrArray *batch)
{
    AfeProgram *line = afe_sensor_line_idle(bridge->sensor_line, batch);
    if (!line)
        return NULL;
    GPtrArray *once = g_ptr_array_new_with_free_func((GDestroyNotify)afe_program_free);
    g_ptr_array_add(once, line);
    return once;
}

static gboolean fits(const AfeFpgaBridge *bridge, const GPtrArray *batch)
{
    AfeFpgaJob job = new_job(bridge);
    job.once_is_line = bridge->sensor_line != NULL;
    g_autoptr(GPtrArray) once = job.once_is_line ? in_sensor_line(bridge, batch) : NULL;
    job.once = job.once_is_line ? once : batch;
    return job.once && afe_fpga_job_size(&job) <= AFE_FPGA_MAX_STEPS;
}

/* The programs from `first` on that fit in one job beside the line, and at least one. */
static GPtrArray *take_batch(const AfeFpgaBridge *bridge, const GPtrArray *programs, guint first)
{
    GPtrArray *batch = g_ptr_array_new();
    for (guint i = first; i < programs->len; i++) {
        g_ptr_array_add(batch, programs->pdata[i]);
        if (i > first && !fits(bridge, batch)) {
            g_ptr_array_set_size(batch, (int)batch->len - 1);
            break;
        }
    }
    return batch;
}

static gboolean play_batch(AfeFpgaBridge *bridge, const GPtrArray *batch, guint32 **reads,
                           GError **error)
{
    AfeFpgaJob job = new_job(bridge);
    job.once = batch;
    job.once_is_line = bridge->sensor_line != NULL;
    job.read_pins = afe_pin_mask(bridge->chip->serial.data_out);
    job.sample_point = afe_fpga_reply_point(&bridge->clock, bridge->delay_ns);
    double seconds = 0;
    for (guint i = 0; i < batch->len; i++) {
        job.n_reads += ((const AfeProgram *)batch->pdata[i])->n_reads;
        seconds += seconds_of(batch->pdata[i]);
    }
    if (job.n_reads == 0 && !job.once_is_line)
        seconds += seconds_of(job.line);

    if (!run(bridge, &job, seconds, *reads, NULL, error))
        return FALSE;
    for (guint i = 0; i < batch->len; i++) {
        const AfeProgram *program = batch->pdata[i];
        afe_pin_trace_add(bridge->trace, program, *reads);
        *reads += program->n_reads;
    }
    return TRUE;
}

static gboolean play_in_sensor_line(AfeFpgaBridge *bridge, const GPtrArray *batch, guint32 **reads,
                                    GError **error)
{
    g_autoptr(GPtrArray) once = in_sensor_line(bridge, batch);
    if (!once)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A register frame outlasts a line of the %s. Choose a longer exposure."),
                        bridge->pair->sensor->name);
    return play_batch(bridge, once, reads, error);
}

gboolean afe_fpga_bridge_play(AfeFpgaBridge *bridge, const GPtrArray *programs, guint32 *reads,
                              GError **error)
{
    if (bridge->sensor_line)
        afe_fpga_bridge_rest(bridge, NULL);
    for (guint done = 0; done < programs->len;) {
        g_autoptr(GPtrArray) batch = take_batch(bridge, programs, done);
        if (!(bridge->sensor_line ? play_in_sensor_line : play_batch)(bridge, batch, &reads, error))
            return FALSE;
        done += batch->len;
    }
    return TRUE;
}

gboolean afe_fpga_bridge_play_one(AfeFpgaBridge *bridge, AfeProgram *program, GError **error)
{
    g_autoptr(GPtrArray) programs = g_ptr_array_new();
    g_ptr_array_add(programs, program);
    guint32 no_reads = 0;
    return afe_fpga_bridge_play(bridge, programs, &no_reads, error);
}

static gboolean take_over(AfeFpgaBridge *bridge, double patience_s, GError **error)
{
    g_autoptr(AfeProgram) takeover = afe_program_new(bridge->chip, &bridge->pace);
    afe_program_add_takeover(takeover);
    bridge->round_s = bridge->job_s = patience_s;
    return afe_fpga_bridge_play_one(bridge, takeover, error);
}

gboolean afe_fpga_bridge_start(AfeFpgaBridge *bridge, GError **error)
{
    /* Until the registers are known, a gated pin must stay low. Only a line pin needs lines. */
    AfeRegisters defaults = afe_chip_defaults(bridge->chip);
    afe_fpga_bridge_rest(bridge, bridge->chip->timing.line < 0 ? NULL : &defaults);

    /* A connection that was killed can leave very long lines behind. They are cut short. */
    const AfeFpgaStatus *status = afe_fpga_link_status(bridge->link);
    gboolean joined = status->running && status->owner == owner_tag(bridge) &&
                      take_over(bridge, PATIENCE_S, NULL);
    if ((joined || afe_fpga_link_stop(bridge->link, error)) &&
        afe_fpga_link_test(bridge->link, error) && (joined || take_over(bridge, 0, error)))
        return TRUE;
    set_line(bridge, NULL, 0);
    return FALSE;
}

static void stop_sensor(AfeFpgaBridge *bridge)
{
    set_line(bridge, NULL, 0);
    g_clear_pointer(&bridge->sensor_line, afe_sensor_line_free);
}

gboolean afe_fpga_bridge_finish(AfeFpgaBridge *bridge, const AfeRegisters *registers,
                                GError **error)
{
    if (!bridge->line)
        return TRUE;
    stop_sensor(bridge);
    afe_fpga_bridge_rest(bridge, registers);
    AfeFpgaJob job = new_job(bridge);
    g_autoptr(GArray) words = afe_fpga_job_encode(&job);

    /* A job that is still not done is left alone, since its line is as safe as any. */
    gboolean finished = TRUE;
    if (afe_fpga_link_wait(bridge->link, PATIENCE_S, NULL, NULL))
        finished = afe_fpga_link_load(bridge->link, words, 0, error);
    set_line(bridge, NULL, 0);
    return finished;
}

static gsize reads_per_burst(const AfeFpgaBridge *bridge)
{
    return (gsize)AFE_FPGA_MEMORY_WORDS *
           afe_fpga_reads_per_word(afe_pins_bus(&bridge->chip->pins));
}

static gsize pixels_per_burst(const AfeFpgaBridge *bridge, const AfeTiming *timing)
{
    guint64 steps = 0;
    for (guint i = 0; i < timing->n_reads; i++)
        steps |= G_GUINT64_CONSTANT(1) << timing->reads[i].step;
    return reads_per_burst(bridge) / (gsize)__builtin_popcountll(steps) * timing->samples_per_cycle;
}

gsize afe_fpga_bridge_max_pixels(const AfeFpgaBridge *bridge)
{
    const AfeChip *chip = bridge->chip;
    gsize pixels = MIN(MAX_PIXELS, pixels_per_burst(bridge, &chip->timing));
    for (guint i = 0; i < chip->n_timings; i++)
        pixels = MIN(pixels, pixels_per_burst(bridge, &chip->timings[i]));
    return pixels;
}

static gboolean capture_burst(AfeFpgaBridge *bridge, AfeCapture *capture, gsize first, gsize lines,
                              GCancellable *cancellable, GError **error)
{
    const AfeProgram *line = bridge->line;
    const AfeTiming *timing = afe_chip_timing(bridge->chip, &capture->registers);
    AfeFpgaJob job = new_job(bridge);
    job.n_reads = lines * line->n_reads;
    job.skip_lines = (guint)(first % capture->pattern.n_lines);
    job.read_pins = afe_pins_bus(&bridge->chip->pins);
    job.sample_point = afe_fpga_data_point(&bridge->clock, timing, bridge->delay_ns).half_clocks;

    g_autofree guint32 *reads = g_new(guint32, job.n_reads);
    double seconds = (double)(job.skip_lines + lines) * seconds_of(line);
    if (!run(bridge, &job, seconds, reads, cancellable, error))
        return FALSE;
    for (gsize i = 0; i < lines; i++) {
        const guint32 *own = reads + i * line->n_reads;
        afe_pin_trace_add(bridge->trace, line, own);
        guint16 *samples = capture->samples + (first + i) * capture->pixels;
        if (bridge->sensor_line)
            afe_sensor_line_assemble(bridge->sensor_line, own, samples);
        else
            afe_program_assemble(timing, own, capture->pixels, samples);
    }
    return TRUE;
}

static gboolean join_sensor_line(AfeFpgaBridge *bridge, const AfeSensorLine *before, GError **error)
{
    g_autoptr(AfeProgram) join = afe_sensor_line_join(bridge->sensor_line, before);
    g_autoptr(GPtrArray) once = g_ptr_array_new();
    g_ptr_array_add(once, join);
    afe_fpga_bridge_rest(bridge, NULL);
    AfeFpgaJob job = new_job(bridge);
    job.once = once;
    return run(bridge, &job, seconds_of(join) + seconds_of(job.line), NULL, NULL, error);
}

/* The first line after a change has a mixed exposure, and the second may hold what it left behind.
 * One passes here, and the other as the capture's job waits for its turn. */
static AfeProgram *new_sensor_line(AfeFpgaBridge *bridge, const AfeCapture *capture, GError **error)
{
    const AfeReadout *readout = &capture->readout;
    AfePace pace = sensor_pace(readout);
    g_autoptr(AfeSensorLine) before = g_steal_pointer(&bridge->sensor_line);
    gboolean same = before && afe_readout_same_timing(readout, &bridge->readout);
    set_line(bridge, NULL, 0);
    bridge->readout = *readout;
    bridge->sensor_line = afe_sensor_line_new(bridge->pair, &capture->registers, readout, &pace);
    if (!same && !join_sensor_line(bridge, before, error))
        return NULL;
    return afe_sensor_line_capture(bridge->sensor_line);
}

static AfeProgram *new_plain_line(AfeFpgaBridge *bridge, const AfeCapture *capture, gboolean clamp)
{
    stop_sensor(bridge);
    AfeProgram *line = afe_program_new(bridge->chip, &bridge->pace);
    afe_program_add_line(line, &capture->registers, capture->pixels, clamp);
    return line;
}

gboolean afe_fpga_bridge_capture(AfeFpgaBridge *bridge, AfeCapture *capture, gboolean clamp,
                                 GCancellable *cancellable, GError **error)
{
    const AfeChip *chip = bridge->chip;
    const AfeReadout *readout = &capture->readout;
    AfeProgram *line = readout->sensor ? new_sensor_line(bridge, capture, error)
                                       : new_plain_line(bridge, capture, clamp);
    if (!line)
        return FALSE;
    /* A pattern that a register restarts need keep its phase only for this capture. */
    set_line(bridge, line,
             chip->timing.restart ? capture->pattern.n_lines : afe_chip_round_lines(chip));

    gsize burst = reads_per_burst(bridge) / line->n_reads;
    if (readout->sensor && burst == 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("In this mode a line of the %s does not fit in the bridge’s memory."),
                        readout->sensor->name);
    if (readout->sensor)
        burst = MIN(burst, (gsize)ceil(LONGEST_BURST_S / readout->line_period_s));
    for (gsize first = 0; first < capture->lines; first += burst)
        if (!capture_burst(bridge, capture, first, MIN(burst, capture->lines - first), cancellable,
                           error))
            return FALSE;
    capture->sample_rate_hz = readout->sensor ? afe_readout_sample_rate_hz(readout)
                                              : afe_chip_sample_rate_hz(chip, &capture->registers,
                                                                        bridge->clock.clock_hz);
    return TRUE;
}
