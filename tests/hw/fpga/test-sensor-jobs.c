/* Every shipped sensor on every shipped chip that takes it: its lines all last one line period, and
 * fit in the bridge. */
#include "chip/pairing.h"
#include "chip/timing/sensor-line.h"
#include "hw/fpga/bridge.h"
#include "hw/fpga/job.h"

static void check_lines(const AfePairPins *pair, const AfeRegisters *registers,
                        const AfeReadout *readout)
{
    AfePace pace = {afe_readout_step_ns(readout), TRUE, AFE_FPGA_SERIAL_PULSE_NS, .split = TRUE};
    g_autoptr(AfeSensorLine) line = afe_sensor_line_new(pair, registers, readout, &pace);
    g_autoptr(AfeProgram) frame = afe_program_new(afe_sensor_line_chip(line), &pace);
    gboolean reads = !pair->chip.write_only;
    afe_program_add_frame(frame, &(AfeSerialFrame){.read = reads, .address = 1, .value = 0x15},
                          reads);
    g_autoptr(GPtrArray) frames = g_ptr_array_new();
    g_ptr_array_add(frames, frame);

    g_autoptr(AfeProgram) capture = afe_sensor_line_capture(line);
    g_autoptr(AfeProgram) idle = afe_sensor_line_idle(line, NULL);
    g_autoptr(AfeProgram) writing = afe_sensor_line_idle(line, frames);
    double steps = readout->line_period_s * 1e9 / pace.step_ns;
    g_assert_cmpfloat_with_epsilon(afe_program_steps(capture), steps, 0.01);
    g_assert_cmpfloat_with_epsilon(afe_program_steps(idle), steps, 0.01);
    g_assert_cmpfloat_with_epsilon(afe_program_steps(writing), steps, 0.01);
    g_assert_cmpuint(writing->n_reads, ==, frame->n_reads);

    g_autoptr(AfeProgram) own = afe_program_new(&pair->chip, &pace);
    afe_program_add_line(
        own, registers, (gsize)afe_sensor_pixels(pair->sensor) * readout->layout.conversions, TRUE);
    g_assert_cmpuint(capture->n_reads, ==, own->n_reads);

    frames->pdata[0] = writing;
    guint size =
        MAX(afe_fpga_job_size(&(AfeFpgaJob){.line = capture}),
            afe_fpga_job_size(&(AfeFpgaJob){.once = frames, .once_is_line = TRUE, .line = idle}));
    if (size > AFE_FPGA_MAX_STEPS)
        g_test_fail_printf("%s on %s, %g s: %u steps", pair->sensor->name, pair->chip.name,
                           readout->exposure_s, size);
}

static void check_exposures(const AfePairPins *pair, const AfeFpgaClock *clock)
{
    AfeRegisters registers = afe_chip_defaults(&pair->chip);
    g_assert_true(afe_pairing_choose_path(pair->sensor, &pair->chip, &registers, NULL));
    AfeReadout readout = {0};

    while (readout.exposure_s < 9) {
        AfeSensorSettings settings = {.exposure_s = readout.exposure_s * 1.1 + 3e-6};
        readout = afe_readout_plan(pair->sensor, &pair->chip, &registers,
                                   (AfeReadoutClock){clock->clock_hz, clock->divider}, &settings);
        g_assert_true(afe_readout_check_speed(&readout, &pair->chip, NULL));
        check_lines(pair, &registers, &readout);
    }
}

static void test_pairs(gconstpointer id)
{
    static const double bitstreams_hz[] = {54e6, 50.25e6, 48e6, 39.75e6, 36e6};
    g_autoptr(AfeSensor) sensor = afe_sensor_load(id, NULL);
    g_auto(GStrv) chips = afe_chip_list();
    guint checked = 0;
    for (GStrv name = chips; *name; name++) {
        g_autoptr(AfeChip) chip = afe_chip_load(*name, NULL);
        double clock_hz = 0;
        AfePairPins pair;
        if (!afe_pairing_check(sensor, chip, &clock_hz, NULL))
            continue;
        g_assert_true(afe_pair_pins_init(&pair, chip, sensor, NULL));
        for (gsize i = 0; i < G_N_ELEMENTS(bitstreams_hz); i++) {
            AfeFpgaClock clock;
            if (!afe_fpga_clock_choose_for_sensor(&clock, chip, sensor, bitstreams_hz[i], clock_hz,
                                                  NULL))
                continue;
            check_exposures(&pair, &clock);
            checked++;
        }
    }
    g_assert_cmpuint(checked, >=, 3 * G_N_ELEMENTS(bitstreams_hz));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_auto(GStrv) sensors = afe_sensor_list();
    for (GStrv id = sensors; *id; id++) {
        g_autofree char *path = g_strconcat("/sensor-jobs/", *id, NULL);
        g_test_add_data_func(path, *id, test_pairs);
    }
    return g_test_run();
}
