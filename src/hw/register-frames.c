#include "hw/register-frames.h"

static GPtrArray *programs_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)afe_program_free);
}

static void add_frame(GPtrArray *programs, const AfeFrames *frames, AfeSerialFrame frame,
                      gboolean listen)
{
    AfeProgram *program = afe_program_new(frames->chip, &frames->pace);
    frame.chip_address = frames->address;
    afe_program_add_frame(program, &frame, listen);
    g_ptr_array_add(programs, program);
}

gboolean afe_frames_write(const AfeFrames *frames, const AfeRegisterValue *writes, gsize count,
                          GError **error)
{
    g_autoptr(GPtrArray) programs = programs_new();
    for (gsize i = 0; i < count; i++)
        add_frame(programs, frames,
                  (AfeSerialFrame){.address = writes[i].address, .value = writes[i].value}, FALSE);
    guint32 no_reads = 0;
    return frames->play(frames->bridge, programs, &no_reads, error);
}

/* Where replies come a frame late, one frame more fetches the last. It repeats the last address,
 * since any other might be a factory test register. */
gboolean afe_frames_read(const AfeFrames *frames, AfeRegisterValue *reads, gsize count,
                         GError **error)
{
    if (count == 0)
        return TRUE;
    g_autoptr(GPtrArray) programs = programs_new();
    gsize lag = frames->chip->serial.reply == AFE_REPLY_NEXT_FRAME;
    for (gsize i = 0; i < count + lag; i++)
        add_frame(programs, frames,
                  (AfeSerialFrame){.read = TRUE, .address = reads[MIN(i, count - 1)].address},
                  i >= lag);

    guint width = frames->chip->serial.data.width;
    g_autofree guint32 *bits = g_new0(guint32, count * width);
    if (!frames->play(frames->bridge, programs, bits, error))
        return FALSE;
    for (gsize i = 0; i < count; i++)
        reads[i].value = afe_program_reply(frames->chip, bits + i * width);
    return TRUE;
}
