/* The listener stores one word for each edge of the board's clock: the pins as they stood just
 * before it. The clock's lane is 1 if the line pin has turned active since the word before. The
 * protocol is the bridge's, and its job has one step:
 *
 *     79–64  how many periods to time
 *     63     wait for a line
 *     62     the line pin's active level
 *     61     count lines afresh
 *     59–48  at which of twelve lines in turn to start
 *     47–24  the clock pin, as a mask
 *     23–0   the line pin, as a mask
 *
 * Status words 8 to 13 are the flags (from bit 0: clocked, warmed up, triggered, edge lost, runt
 * pulse), the periods recorded, the shortest and the longest period, and the timed periods' total
 * in two words. */
#include "hw/fpga/listener.h"

#include "base/i18n.h"
#include "hw/fpga/link.h"
#include "hw/fpga/pmod.h"

#include <string.h>

#define LANES 16
#define NO_PORT 31
/* The record starts up to this many edges before the line, and always with a rising one. */
#define EDGES_BEFORE 32
#define TURNS 12

#define JOB_NEEDS_LINE 0x8000
#define JOB_LINE_ACTIVE_HIGH 0x4000
#define JOB_AFRESH 0x2000

enum {
    STATUS_FLAGS,
    STATUS_PERIODS,
    STATUS_SHORTEST,
    STATUS_LONGEST,
    STATUS_TOTAL_HIGH,
    STATUS_TOTAL_LOW,
    STATUS_WORDS,
};
#define FLAG_CLOCKED 0x01
#define FLAG_WARM 0x02
#define FLAG_TRIGGERED 0x04
#define FLAG_LOST 0x08
#define FLAG_RUNT 0x10

#define FIRST_PAUSE_S 50e-6
#define LONGEST_PAUSE_S 2e-3
/* A computer that was held up must not take that for a board that has stopped. */
#define LEAST_POLLS 16

typedef struct {
    AfeTap tap;
    AfeFpgaLink *link;
    guint32 pins;
    gboolean counting; /* the gateware has our pins, and has counted lines since */
} Listener;

static guint32 port_mask(const AfeTap *tap, int pin)
{
    return afe_tap_has_pin(tap, pin) ? 1U << tap->map.probe[pin] : 0;
}

static guint turns_of(const AfeBurstRequest *wanted)
{
    guint turns = 0;
    for (guint turn = wanted->first_row; turn < TURNS; turn += wanted->round_lines)
        turns |= 1U << turn;
    return turns;
}

/* The first and last period of a burst may lie in a blank. */
static guint16 timed_periods(guint64 edges)
{
    return (guint16)MAX(edges / 2 - MIN(edges / 2, EDGES_BEFORE / 2), 1);
}

static GArray *encode_job(const Listener *listener, const AfeBurstRequest *wanted, guint64 edges)
{
    const AfeTap *tap = &listener->tap;
    const AfeTiming *timing = &tap->chip->timing;
    guint8 lanes[LANES];
    memset(lanes, NO_PORT, sizeof lanes);
    guint lane = 0;
    for (guint32 pins = listener->pins; pins; pins &= pins - 1)
        lanes[lane++] = (guint8)tap->map.probe[__builtin_ctz(pins)];

    guint32 clock = port_mask(tap, timing->clock);
    guint32 line = port_mask(tap, timing->line);
    const guint16 settings[] = {0, 0, 0, (guint16)(edges + EDGES_BEFORE - 1)};
    const guint16 step[] = {
        timed_periods(edges),
        (guint16)((line ? JOB_NEEDS_LINE : 0) |
                  (timing->line_active_high ? JOB_LINE_ACTIVE_HIGH : 0) |
                  (listener->counting ? 0 : JOB_AFRESH) | turns_of(wanted)),
        (guint16)(clock >> 8),
        (guint16)(clock << 8 | line >> 16),
        (guint16)line,
    };
    GArray *words = g_array_new(FALSE, FALSE, sizeof(guint16));
    g_array_append_vals(words, settings, G_N_ELEMENTS(settings));
    for (int high = LANES - 1; high > 0; high -= 2)
        g_array_append_vals(words, &(guint16){(guint16)(lanes[high] << 8 | lanes[high - 1])}, 1);
    return g_array_append_vals(words, step, G_N_ELEMENTS(step));
}

static gboolean fail_stalled(AfeTap *tap, guint flags, GError **error)
{
    if (flags & FLAG_LOST)
        return afe_tap_fail_too_fast(tap, error);
    if (flags & FLAG_CLOCKED && flags & FLAG_WARM && !(flags & FLAG_TRIGGERED))
        return afe_tap_fail_no_line(tap, error);
    return afe_tap_fail_no_clock(tap, tap->chip->timing.clock, error);
}

/* Until the memory is full, and `status` is final. */
static gboolean wait_for_burst(Listener *listener, guint16 *status, GCancellable *cancellable,
                               GError **error)
{
    gint64 progress_us = g_get_monotonic_time();
    guint polls = 0;
    guint16 periods = 0;
    for (double waited_s = 0;;) {
        gboolean done = !afe_fpga_link_status(listener->link)->busy;
        gboolean late = polls++ > LEAST_POLLS && (double)(g_get_monotonic_time() - progress_us) >
                                                     AFE_TAP_PATIENCE_S * G_USEC_PER_SEC;
        double pause_s = done ? 0 : CLAMP(waited_s / 8, FIRST_PAUSE_S, LONGEST_PAUSE_S);
        waited_s += pause_s;
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !afe_fpga_link_poll(listener->link, pause_s, status, STATUS_WORDS, error))
            return FALSE;
        if (done)
            return TRUE;
        if (status[STATUS_PERIODS] != periods) {
            periods = status[STATUS_PERIODS];
            progress_us = g_get_monotonic_time();
            polls = 0;
        } else if (late) {
            return fail_stalled(&listener->tap, status[STATUS_FLAGS], error);
        }
    }
}

/* The clock's lane holds the mark of a line's start, since the edges take turns. */
static void feed(const Listener *listener, AfeBurst *burst, const guint16 *words, gsize count)
{
    guint32 clock = afe_pin_mask(listener->tap.chip->timing.clock);
    /* Without a line to wait for, the words before the trigger have not been timed. */
    gsize first = burst->wanted.has_line_pin ? 0 : EDGES_BEFORE;
    for (gsize i = first; i < count && !afe_burst_is_over(burst); i++) {
        guint32 levels = 0;
        guint word = words[i];
        for (guint32 pins = listener->pins; pins; pins &= pins - 1, word >>= 1)
            levels |= (word & 1) << __builtin_ctz(pins);
        afe_burst_feed(burst, (levels & ~clock) | (i % 2 ? clock : 0),
                       burst->wanted.has_line_pin && levels & clock);
    }
}

static gboolean listener_record(AfeTap *tap, AfeBurst *burst, guint64 edges,
                                GCancellable *cancellable, GError **error)
{
    Listener *listener = (Listener *)tap;
    AfeFpgaLink *link = listener->link;
    g_autoptr(GArray) job = encode_job(listener, &burst->wanted, edges);
    guint16 status[STATUS_WORDS];
    gsize count = edges + EDGES_BEFORE;
    g_autofree guint16 *words = g_new(guint16, count);
    if ((afe_fpga_link_status(link)->busy && !afe_fpga_link_stop(link, error)) ||
        !afe_fpga_link_load(link, job, 0, error))
        return FALSE;
    listener->counting = TRUE;
    if (!wait_for_burst(listener, status, cancellable, error))
        return FALSE;
    if (status[STATUS_FLAGS] & FLAG_LOST)
        return afe_tap_fail_too_fast(tap, error);
    if (!afe_fpga_link_read(link, words, count, cancellable, error))
        return FALSE;

    afe_burst_start(burst);
    feed(listener, burst, words, count);
    double tick_s = 1 / afe_fpga_link_status(link)->clock_hz;
    double total = status[STATUS_TOTAL_HIGH] * 65536.0 + status[STATUS_TOTAL_LOW];
    burst->clock = (AfeClockPeriods){
        .mean_s = total / timed_periods(edges) * tick_s,
        .shortest_s = status[STATUS_SHORTEST] * tick_s,
        .longest_s = status[STATUS_LONGEST] * tick_s,
        .resolution_s = tick_s,
        .has_runt = (status[STATUS_FLAGS] & FLAG_RUNT) != 0,
    };
    return TRUE;
}

static gboolean listener_close(AfeTap *tap, GError **error)
{
    g_autofree Listener *listener = (Listener *)tap;
    g_free(tap->name);
    return !listener->link || afe_fpga_link_close(listener->link, error);
}

/* With --control, the wiring file is the module's. */
gboolean afe_fpga_listener_map_pins(AfeTap *tap, const AfeDeviceOptions *options, GError **error)
{
    const AfeChip *chip = tap->chip;
    AfeWiring wiring;
    if (!afe_fpga_wiring_load(&wiring, chip, options->control ? NULL : options->wiring_path,
                              error) ||
        !afe_tap_map_pins(tap, afe_fpga_ports, options->pins, wiring.port, error))
        return FALSE;
    guint32 pins = afe_probe_map_pins(&tap->map);
    if (!afe_tap_has_pin(tap, chip->timing.clock) || __builtin_popcount(pins) > LANES)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The listener needs the clock %s, and records at most %d pins."),
                        chip->pins.names[chip->timing.clock], LANES);
    return TRUE;
}

static gboolean start(Listener *listener, const char *serial, GError **error)
{
    AfeFpgaLink *link = listener->link = afe_fpga_link_open_listener(serial, error);
    if (!link)
        return FALSE;
    listener->pins = afe_probe_map_pins(&listener->tap.map);
    listener->tap.name = g_strconcat(afe_fpga_link_name(link), ":listen", NULL);
    listener->tap.sample_period_s = 0.5 / afe_fpga_link_status(link)->clock_hz;
    return afe_fpga_link_stop(link, error) && afe_fpga_link_test(link, error);
}

AfeTap *afe_fpga_listener_open(const AfeChip *chip, const char *serial,
                               const AfeDeviceOptions *options, GError **error)
{
    Listener *listener = g_new0(Listener, 1);
    listener->tap = (AfeTap){.chip = chip,
                             .most_edges = AFE_FPGA_MEMORY_WORDS - EDGES_BEFORE,
                             .counts_lines = TRUE,
                             .record = listener_record,
                             .close = listener_close};
    if (afe_fpga_listener_map_pins(&listener->tap, options, error) &&
        start(listener, serial, error))
        return &listener->tap;
    listener_close(&listener->tap, NULL);
    return NULL;
}
