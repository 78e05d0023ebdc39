#include "io/capture/logic/plain-bus.h"

/* Noise that returns to a code this often, but never stays on one, has lost its repeats. */
#define MANY_RETURNS 20
/* An export of changes may also repeat a row at the trigger and at the end. */
#define STRAY_REPEATS 2
#define MIN_JUDGED_SAMPLES 100
#define REVERSED_FACTOR 8
#define MAX_WAITING (1u << 24)

void afe_plain_bus_name_pins(AfePins *pins, guint bits)
{
    static const char *const data[AFE_FILE_MAX_BITS] = {"D0",  "D1",  "D2",  "D3", "D4",  "D5",
                                                        "D6",  "D7",  "D8",  "D9", "D10", "D11",
                                                        "D12", "D13", "D14", "D15"};
    *pins = (AfePins){.count = bits + 2, .n_data = bits};
    for (guint pin = 0; pin < bits; pin++)
        pins->names[pin] = data[pin];
    pins->names[bits] = "CLK";
    pins->names[bits + 1] = "EN";
}

static void refuse_changes(const AfePlainBus *bus, const char *clock, GError **error)
{
    afe_file_info_set_error(
        bus->framer->source->info, "pins", error,
        _("This recording holds only the moments at which a pin changes, so repeated codes are "
          "lost. In --pins, give %s a probe, or the converter’s rate, as in %s=10MHz."),
        clock, clock);
}

gboolean afe_plain_bus_start(AfePlainBus *bus, const AfeProbeMap *map, const char *clock,
                             GError **error)
{
    bus->shortest_step = INFINITY;
    bus->shortest_run = G_MAXUINT64;
    bus->recent[0] = bus->recent[1] = AFE_BUS_NO_SAMPLE;
    if (map->rate_hz > 0 && bus->time.seconds == 0)
        return afe_file_source_fail(bus->framer->source, "pins", error,
                                    _("%s cannot be a rate: the recording has no time in seconds."),
                                    clock);
    if (map->rate_hz > 0)
        bus->period = 1 / (map->rate_hz * bus->time.seconds);
    if (bus->strobe >= 0 || bus->period > 0 || bus->time.every_sample)
        return TRUE;
    refuse_changes(bus, clock, error);
    return FALSE;
}

static int reverse_bits(int code, guint width)
{
    guint reversed = 0;
    for (guint bit = 0; bit < width; bit++)
        reversed = reversed << 1 | ((guint)code >> bit & 1);
    return (int)reversed;
}

static void note_code(AfePlainBus *bus, int code)
{
    int last = bus->recent[0];
    if (code == last) {
        bus->run++;
        bus->repeats++;
        return;
    }
    if (bus->recent[1] != AFE_BUS_NO_SAMPLE)
        bus->shortest_run = MIN(bus->shortest_run, bus->run);
    if (last != AFE_BUS_NO_SAMPLE) {
        bus->returns += code == bus->recent[1] && ABS(code - last) <= 1 << bus->width >> 4;
        bus->moving |= (guint)(code ^ last);
        bus->travel[0] += ABS(code - last);
        bus->travel[1] += ABS(reverse_bits(code, bus->width) - reverse_bits(last, bus->width));
    }
    bus->recent[1] = last;
    bus->recent[0] = code;
    bus->run = 1;
}

static guint32 data_mask(const AfePlainBus *bus)
{
    return ((1u << bus->width) - 1) << bus->first_pin;
}

static void take_sample(AfePlainBus *bus, double time)
{
    AfePinLevels levels = bus->levels;
    if (bus->enable >= 0 && !((levels.high & ~levels.unknown) >> bus->enable & 1))
        return;
    if (bus->samples++ == 0) {
        bus->first_sample_time = time;
    } else {
        bus->shortest_step = MIN(bus->shortest_step, time - bus->last_sample_time);
        bus->longest_step = MAX(bus->longest_step, time - bus->last_sample_time);
    }
    bus->last_sample_time = time;
    int code = levels.unknown & data_mask(bus)
                   ? AFE_BUS_NO_SAMPLE
                   : (int)((levels.high & data_mask(bus)) >> bus->first_pin);
    if (code != AFE_BUS_NO_SAMPLE)
        note_code(bus, code);
    afe_framer_listener.sample(code, TRUE, bus->framer);
}

/* In the middle of each period. A change marks a period's start, so the two clocks cannot drift
 * apart; bits that change a moment apart fall between two reads. */
static void read_until(AfePlainBus *bus, double time)
{
    AfeFramer *framer = bus->framer;
    double due = ceil((time - bus->first_time) / bus->period - 0.5);
    if (due + framer->ready->len > MAX_WAITING && !framer->error)
        afe_file_info_set_error(
            framer->source->info, "pins", &framer->error,
            _("The bus stands still for millions of samples. Check the rate in --pins."));
    for (guint i = 0; !framer->error && i < due; i++)
        take_sample(bus, (double)bus->slots++ * bus->period);
    if (due > 0)
        bus->first_time = time;
}

void afe_plain_bus_feed(AfePlainBus *bus, double time, AfePinLevels levels)
{
    gboolean is_first = bus->feeds++ == 0;
    gboolean changes = !is_first && ((levels.high ^ bus->levels.high) & data_mask(bus));
    bus->changes += changes;
    if (is_first)
        bus->first_time = time;
    if (bus->strobe >= 0) {
        guint32 rises = levels.high & ~bus->levels.high & ~(levels.unknown | bus->levels.unknown);
        if (!is_first && rises >> bus->strobe & 1) {
            bus->edges++;
            bus->close_calls += changes;
            take_sample(bus, time);
        }
    } else if (bus->period > 0 && changes) {
        read_until(bus, time);
    }
    bus->levels = levels;
    if (bus->strobe < 0 && bus->period == 0)
        take_sample(bus, time);
}

static gboolean is_even(const AfePlainBus *bus)
{
    return bus->longest_step <= 1.5 * bus->shortest_step + bus->time.sample_period;
}

static void check_rows(const AfePlainBus *bus, const char *clock, GError **error)
{
    const AfeFileSource *source = bus->framer->source;
    if (source->options->layout == AFE_LAYOUT_STREAM)
        return;
    if (bus->repeats <= STRAY_REPEATS && (!is_even(bus) || bus->returns >= MANY_RETURNS))
        refuse_changes(bus, clock, error);
    else if (bus->returns >= MANY_RETURNS && bus->shortest_run > 1)
        afe_file_info_set_error(
            source->info, "pins", error,
            _("Every code lasts %llu samples or more, so the analyser ran faster than the "
              "converter. In --pins, give %s a probe, or the converter’s rate, as in %s=10MHz."),
            (unsigned long long)bus->shortest_run, clock, clock);
    afe_error_offer(error, "layout", "stream", _("Each row is one sample"));
}

void afe_plain_bus_finish(AfePlainBus *bus, double time, const char *clock)
{
    AfeFileInfo *info = bus->framer->source->info;
    GError **error = &bus->framer->error;
    if (bus->period > 0)
        read_until(bus, MAX(time, bus->first_time + bus->period));
    else if (bus->strobe < 0 && !*error)
        check_rows(bus, clock, error);
    if (!*error && bus->samples >= MIN_JUDGED_SAMPLES && __builtin_popcount(bus->moving) > 2 &&
        bus->travel[0] > REVERSED_FACTOR * bus->travel[1])
        afe_file_info_set_error(info, "pins", error,
                                _("The codes are far smoother with the bits in reverse order. In "
                                  "--pins, data=FIRST..LAST starts at the lowest bit."));
    if (2 * bus->close_calls > bus->changes && bus->samples > 0)
        afe_file_info_warn(info,
                           _("The data changes with the edge of %s, and was read just before it. "
                             "If the first sample is wrong, use the other edge."),
                           clock);
    double span_s = (bus->last_sample_time - bus->first_sample_time) * bus->time.seconds;
    if (span_s > 0 && is_even(bus))
        info->sample_rate_hz = (double)(bus->samples - 1) / span_s;
}
