#include "analog.h"

#include "sensor.h"
#include "standin.h"

#include <math.h>
#include <string.h>

#define BLACK_PIXELS 88
#define MAX_CODES 65536

typedef enum {
    KIND_REST,
    KIND_DC,
    KIND_SINE,
    KIND_RAMP,
    KIND_SQUARE,
    KIND_SENSOR,
    KIND_SEQUENCE,
} Kind;

static struct {
    char *path;
    guint transfer; /* when the file was last read */
    Kind kind;
    double level_v;
    double amplitude_vpp;
    double frequency_hz;
    double spread_v;

    guint bits;
    double noise_lsb;
    double shift_lsb[MAX_CODES + 1]; /* of each code's lower threshold */
    guint64 random;
} analog;

void analog_open(guint bits)
{
    analog.path = standin_path("input");
    analog.transfer = G_MAXUINT;
    analog.bits = bits;
    analog.noise_lsb = standin_number("board", "noise_lsb", 0.4);
    analog.random = 1;
    g_auto(GStrv) items = g_strsplit(standin_setting("board", "dnl", ""), ";", -1);
    for (GStrv item = items; *item; item++) {
        char *rest = NULL;
        guint64 code = g_ascii_strtoull(*item, &rest, 10);
        g_assert(*rest == ':' && code < MAX_CODES);
        analog.shift_lsb[code + 1] = g_ascii_strtod(rest + 1, NULL);
    }
}

static void read_input(void)
{
    static const char *const kinds[] = {"rest",   "dc",     "sine",    "ramp",
                                        "square", "sensor", "sequence"};
    analog.transfer = standin_transfers;
    g_autofree char *text = NULL;
    if (!g_file_get_contents(analog.path, &text, NULL, NULL))
        return;
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_has_prefix(text, kinds[i]))
            analog.kind = (Kind)i;
    char *next = text + strcspn(text, " ");
    analog.level_v = g_ascii_strtod(next, &next);
    analog.amplitude_vpp = g_ascii_strtod(next, &next);
    analog.frequency_hz = g_ascii_strtod(next, &next);
    analog.spread_v = g_ascii_strtod(next, &next);
}

double analog_signal(const Sampler *sampler, double now_ns)
{
    if (sensor_is_present())
        return sensor_signal(sampler, now_ns);
    if (analog.transfer != standin_transfers)
        read_input();
    if (analog.kind == KIND_SENSOR)
        return sampler->pixel < BLACK_PIXELS ? 0 : analog.level_v;
    if (analog.kind == KIND_REST || sampler->cancels_dc)
        return 0;

    double turns = now_ns * 1e-9 * analog.frequency_hz;
    double phase = turns - (double)(gint64)turns;
    double pin_v = analog.level_v + sampler->input * analog.spread_v;
    if (analog.kind == KIND_SINE)
        pin_v += analog.amplitude_vpp / 2 * sin(2 * G_PI * phase);
    else if (analog.kind == KIND_RAMP)
        pin_v += analog.amplitude_vpp * (fabs(2 * phase - 1) - 0.5);
    else if (analog.kind == KIND_SQUARE)
        pin_v += copysign(analog.amplitude_vpp / 2, 0.5 - phase);
    return sampler->polarity * (pin_v - sampler->zero_v);
}

/* The sum of four uniform numbers, scaled to a variance of 1. */
static double noise(void)
{
    analog.random += 0x9e3779b97f4a7c15U;
    guint64 bits = (analog.random ^ analog.random >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    bits ^= bits >> 31;
    guint64 sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum / 65535 - 2) * sqrt(3);
}

guint32 analog_convert(double lsb, guint channel, guint pixel)
{
    guint32 top = (1U << analog.bits) - 1;
    if (analog.kind == KIND_SEQUENCE)
        return channel << (analog.bits - 2) | (37 * pixel & top >> 2);

    lsb += analog.noise_lsb * noise();
    guint32 code = (guint32)CLAMP(lsb + 1, 0, top);
    while (code > 0 && lsb < code + analog.shift_lsb[code])
        code--;
    return code;
}
