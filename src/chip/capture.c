#include "chip/capture.h"

AfeCapture *afe_capture_new(const AfeChip *chip, const AfeRegisters *registers, gsize lines,
                            gsize pixels)
{
    AfeCapture *capture = g_atomic_rc_box_new0(AfeCapture);
    capture->chip = afe_chip_ref(chip);
    capture->registers = *registers;
    capture->pattern = afe_chip_pattern(chip, registers);
    capture->lines = lines;
    capture->pixels = pixels;
    capture->samples = g_malloc_n(lines, pixels * sizeof(guint16));
    capture->sample_rate_hz = NAN;
    capture->start_s = NAN;
    capture->line_period_s = NAN;
    capture->time_error_s = NAN;
    capture->readout.map = afe_pixel_map_plain(chip->black_pixels, pixels);
    return capture;
}

void afe_capture_set_readout(AfeCapture *capture, const AfeReadout *readout)
{
    capture->readout = *readout;
    capture->readout.map = afe_pixel_map_cut(readout->map, capture->pixels);
    afe_sensor_ref(readout->sensor);
}

AfeCapture *afe_capture_ref(AfeCapture *capture)
{
    return g_atomic_rc_box_acquire(capture);
}

static void capture_clear(gpointer data)
{
    AfeCapture *capture = data;
    g_clear_pointer(&capture->chip, afe_chip_unref);
    if (capture->readout.sensor)
        afe_sensor_unref((AfeSensor *)capture->readout.sensor);
    g_free(capture->samples);
}

void afe_capture_unref(AfeCapture *capture)
{
    g_atomic_rc_box_release_full(capture, capture_clear);
}
