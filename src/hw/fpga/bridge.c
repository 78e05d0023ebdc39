#include "hw/fpga/bridge.h"

#include "base/i18n.h"
#include "hw/fpga/job.h"

#define MAX_PIXELS 65536
#define RESTING_PIXELS 64
#define RESTING_CYCLES 8

/* How long to wait for a program that is not this connection's, or that nobody wants any more. */
#define PATIENCE_S 0.5

static double seconds_of(const AfeFpgaBridge *bridge, const AfeProgram *program)
{
    return afe_fpga_program_steps(program) * bridge->clock.step_ns * 1e-9;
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
        .divider = bridge->clock.divider,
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
    AfeProgram *line = afe_program_new(bridge->chip, &bridge->pace);
    if (bridge->pace.clocks && registers)
        afe_program_add_line(line, registers, RESTING_PIXELS, FALSE);
    else
        afe_program_add_idle(line, RESTING_CYCLES);
    set_line(bridge, line, afe_chip_round_lines(bridge->chip));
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
    double line_s = seconds_of(bridge, job->line);
    bridge->job_s = bridge->round_s + seconds + afe_fpga_reads_per_word(job->read_pins) * line_s;
    bridge->round_s = job->round_lines * line_s;
    return afe_fpga_link_wait(bridge->link, bridge->job_s, cancellable, error) &&
           (job->n_reads == 0 || store_reads(bridge, job, reads, cancellable, error));
}

/* The programs from `first` on that fit in one job beside the line, and at least one. */
static GPtrArray *take_batch(const AfeFpgaBridge *bridge, const GPtrArray *programs, guint first)
{
    GPtrArray *batch = g_ptr_array_new();
    guint size = afe_fpga_program_size(bridge->line, TRUE);
    for (guint i = first; i < programs->len; i++) {
        size += afe_fpga_program_size(programs->pdata[i], FALSE);
        if (size > AFE_FPGA_MAX_STEPS && i > first)
            break;
        g_ptr_array_add(batch, programs->pdata[i]);
    }
    return batch;
}

static gboolean play_batch(AfeFpgaBridge *bridge, const GPtrArray *batch, guint32 **reads,
                           GError **error)
{
    AfeFpgaJob job = new_job(bridge);
    job.once = batch;
    job.read_pins = afe_pin_mask(bridge->chip->serial.data_out);
    job.sample_point = afe_fpga_reply_point(&bridge->clock, bridge->delay_ns);
    double seconds = 0;
    for (guint i = 0; i < batch->len; i++) {
        job.n_reads += ((const AfeProgram *)batch->pdata[i])->n_reads;
        seconds += seconds_of(bridge, batch->pdata[i]);
    }
    if (job.n_reads == 0)
        seconds += seconds_of(bridge, job.line);

    if (!run(bridge, &job, seconds, *reads, NULL, error))
        return FALSE;
    for (guint i = 0; i < batch->len; i++) {
        const AfeProgram *program = batch->pdata[i];
        afe_pin_trace_add(bridge->trace, program, *reads);
        *reads += program->n_reads;
    }
    return TRUE;
}

gboolean afe_fpga_bridge_play(AfeFpgaBridge *bridge, const GPtrArray *programs, guint32 *reads,
                              GError **error)
{
    for (guint done = 0; done < programs->len;) {
        g_autoptr(GPtrArray) batch = take_batch(bridge, programs, done);
        if (!play_batch(bridge, batch, &reads, error))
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

gboolean afe_fpga_bridge_finish(AfeFpgaBridge *bridge, const AfeRegisters *registers,
                                GError **error)
{
    if (!bridge->line)
        return TRUE;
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
    double seconds = (double)(job.skip_lines + lines) * seconds_of(bridge, line);
    if (!run(bridge, &job, seconds, reads, cancellable, error))
        return FALSE;
    for (gsize i = 0; i < lines; i++) {
        const guint32 *own = reads + i * line->n_reads;
        afe_pin_trace_add(bridge->trace, line, own);
        afe_program_assemble(timing, own, capture->pixels,
                             capture->samples + (first + i) * capture->pixels);
    }
    return TRUE;
}

gboolean afe_fpga_bridge_capture(AfeFpgaBridge *bridge, AfeCapture *capture, gboolean clamp,
                                 GCancellable *cancellable, GError **error)
{
    const AfeChip *chip = bridge->chip;
    AfeProgram *line = afe_program_new(chip, &bridge->pace);
    afe_program_add_line(line, &capture->registers, capture->pixels, clamp);
    /* A pattern that a register restarts need keep its phase only for this capture. */
    set_line(bridge, line,
             chip->timing.restart ? capture->pattern.n_lines : afe_chip_round_lines(chip));

    gsize burst = reads_per_burst(bridge) / line->n_reads;
    for (gsize first = 0; first < capture->lines; first += burst)
        if (!capture_burst(bridge, capture, first, MIN(burst, capture->lines - first), cancellable,
                           error))
            return FALSE;
    capture->sample_rate_hz =
        afe_chip_sample_rate_hz(chip, &capture->registers, bridge->clock.clock_hz);
    return TRUE;
}
