#include "hw/listen/lines.h"

#include "base/i18n.h"
#include "hw/listen/checks.h"

#define FIRST_SURVEY_EDGES 2048
#define SURVEY_GROWTH 4
/* Without a line pin there is no end to find. */
#define RECORD_PIXELS 16384
/* A line pin that is active for fewer pixels, and for less than half the line, is a start pulse. */
#define LEAST_FRAME 64
#define TIMED_PIXELS 4096
/* A line's start is found up to a cycle late, and its last sample may be read a cycle later. */
#define SPARE_CYCLES 3
/* The survey timed more periods than a short capture does, so its clock stands unless it moved. */
#define SAME_CLOCK 0.01

static gboolean has_line_pin(const AfeBoardLines *board)
{
    return afe_tap_has_pin(board->tap, board->tap->chip->timing.line);
}

static void begin(AfeBurst *burst, const AfeBoardLines *board, const AfeRegisters *registers,
                  gsize lines, gsize pixels)
{
    burst->wanted = (AfeBurstRequest){.chip = board->tap->chip,
                                      .registers = registers,
                                      .has_line_pin = has_line_pin(board),
                                      .lines = lines,
                                      .pixels = pixels,
                                      .least_frame = board->least_frame,
                                      .round_lines = 1};
    afe_burst_start(burst);
}

static double edges_per_pixel(const AfeBoardLines *board, const AfeBurst *burst)
{
    const AfeBus *bus = &burst->bus;
    return (double)(bus->halves_per_cycle + board->spare_edges) / bus->timing->samples_per_cycle;
}

static guint64 edges_of_line(const AfeBoardLines *board, const AfeBurst *burst)
{
    guint spare = (burst->bus.lead + SPARE_CYCLES) * burst->bus.timing->samples_per_cycle;
    return (guint64)ceil((double)(burst->wanted.pixels + spare) * edges_per_pixel(board, burst));
}

static void learn(AfeBoardLines *board, const AfeBurst *burst)
{
    const AfeBus *bus = &burst->bus;
    board->spare_edges = (guint)fmax(bus->longest_cycle - bus->halves_per_cycle, 0);
    if (burst->line_edges > 0)
        board->line_edges = burst->line_edges;
}

static gboolean fail_short_line(AfeTap *tap, gsize pixels, GError **error)
{
    return afe_tap_fail(tap, tap->chip->timing.line, error,
                        _("A line ended after %zu pixels. Check the wire for glitches, and --pins. "
                          "If the board has changed its lines, connect again."),
                        pixels);
}

static gboolean fail_no_samples(AfeTap *tap, const AfeBurst *burst, GError **error)
{
    return burst->cut_short ? fail_short_line(tap, burst->framed, error)
                            : afe_tap_fail_no_clock(tap, tap->chip->timing.cycle_pin, error);
}

static gboolean find_length(AfeBoardLines *board, const AfeRegisters *registers,
                            GCancellable *cancellable, GError **error)
{
    AfeTap *tap = board->tap;
    AfeBurst burst;
    board->least_frame = LEAST_FRAME;
    begin(&burst, board, registers, 1, has_line_pin(board) ? G_MAXSIZE : RECORD_PIXELS);
    for (guint64 edges = FIRST_SURVEY_EDGES;; edges = MIN(edges * SURVEY_GROWTH, tap->most_edges)) {
        if (!tap->record(tap, &burst, edges, cancellable, error) ||
            !afe_burst_check(&burst, tap, board->stated_hz, error))
            return FALSE;
        if (afe_burst_is_over(&burst) || edges == tap->most_edges || !has_line_pin(board))
            break;
    }
    learn(board, &burst);
    gsize room = (gsize)((double)tap->most_edges / edges_per_pixel(board, &burst)) -
                 (gsize)(burst.bus.lead + SPARE_CYCLES + 1) * burst.bus.timing->samples_per_cycle;
    gboolean frames = burst.framed >= LEAST_FRAME || 2 * burst.framed >= burst.pixels;
    gsize length = frames ? burst.framed : burst.pixels;
    board->least_frame = frames ? 0 : G_MAXSIZE;
    if (!has_line_pin(board) && (burst.lines > 0 || burst.pixels > 0))
        length = RECORD_PIXELS;
    /* A line period that is no whole number of cycles makes some lines a cycle shorter. */
    else if (length > burst.framed || !burst.cut_short)
        length -= MIN(length, burst.bus.timing->samples_per_cycle);
    board->pixels = MIN(length, room);
    return board->pixels > 0 || fail_no_samples(tap, &burst, error);
}

/* Gives at least one line. */
static gboolean record(AfeBoardLines *board, AfeBurst *burst, GCancellable *cancellable,
                       GError **error)
{
    AfeTap *tap = board->tap;
    guint64 line = edges_of_line(board, burst);
    guint64 period = has_line_pin(board) && board->line_edges ? board->line_edges + 2 : 2 * line;
    guint64 edges = line + MIN(burst->wanted.lines - 1, tap->most_edges / period) * period;
    if (!tap->record(tap, burst, MIN(edges, tap->most_edges), cancellable, error))
        return FALSE;
    learn(board, burst);
    if (!afe_burst_check(burst, tap, board->stated_hz, error))
        return FALSE;
    if (burst->lines == 0 || burst->cut_short)
        return fail_no_samples(tap, burst, error);
    /* A glitch beyond the wanted pixels cuts no line short, but starts a false one. */
    double least = (double)burst->least_line_edges / edges_per_pixel(board, burst);
    return !has_line_pin(board) || least >= (double)board->pixels ||
           fail_short_line(tap, (gsize)least, error);
}

gboolean afe_board_lines_survey(AfeBoardLines *board, const AfeRegisters *registers,
                                GCancellable *cancellable, GError **error)
{
    if (!find_length(board, registers, cancellable, error))
        return FALSE;
    AfeBurst burst;
    begin(&burst, board, registers, 1, MIN(board->pixels, TIMED_PIXELS));
    if (!record(board, &burst, cancellable, error))
        return FALSE;
    board->clock_hz = afe_burst_clock_hz(&burst);
    board->risk = afe_burst_describe_risk(&burst, board->tap, board->stated_hz);
    board->has_close_calls = burst.bus.close_calls > 0;
    return TRUE;
}

gboolean afe_board_lines_hide_channels(const AfeBoardLines *board, const AfeRegisters *registers)
{
    const AfeChip *chip = board->tap->chip;
    AfePattern pattern = afe_chip_pattern(chip, registers);
    afe_pattern_shorten(&pattern);
    return pattern.n_lines > 1 ||
           (!has_line_pin(board) &&
            afe_chip_timing(chip, registers)->samples_per_cycle % pattern.n_pixels[0] != 0);
}

static double rate_hz(const AfeBoardLines *board, const AfeBurst *burst)
{
    double clock_hz = afe_burst_clock_hz(burst);
    if (fabs(clock_hz / board->clock_hz - 1) < SAME_CLOCK)
        clock_hz = board->clock_hz;
    return (isnan(burst->clock.mean_s) && board->stated_hz > 0 ? board->stated_hz : clock_hz) *
           afe_burst_samples_per_clock(burst);
}

/* Whether a second line would be split into other channels than the first. */
static gboolean check_channels(const AfeBoardLines *board, const AfeCapture *capture, gsize done,
                               GError **error)
{
    if (done == 0 || !afe_board_lines_hide_channels(board, &capture->registers) ||
        (has_line_pin(board) && board->tap->counts_lines))
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("%s cannot keep the channels apart over so many lines. Take fewer, and give "
                      "the line pin a probe."),
                    board->tap->name);
}

gboolean afe_board_lines_capture(AfeBoardLines *board, AfeCapture *capture,
                                 GCancellable *cancellable, GError **error)
{
    gboolean even = TRUE;
    for (gsize done = 0; done < capture->lines;) {
        gboolean alone =
            board->one_by_one ||
            (!has_line_pin(board) && afe_board_lines_hide_channels(board, &capture->registers));
        AfeBurst burst;
        begin(&burst, board, &capture->registers, alone ? 1 : capture->lines - done,
              capture->pixels);
        burst.wanted.samples = capture->samples + done * capture->pixels;
        burst.wanted.round_lines = capture->pattern.n_lines;
        burst.wanted.first_row = (guint)(done % capture->pattern.n_lines);
        if (!check_channels(board, capture, done, error) ||
            !record(board, &burst, cancellable, error))
            return FALSE;
        /* Such a tap times the blanks too, where a pause does no harm but would hide a glitch. */
        if (board->tap->counts_lines && burst.wanted.lines > 1 &&
            isnan(afe_burst_clock_hz(&burst))) {
            board->one_by_one = TRUE;
            continue;
        }
        capture->sample_rate_hz = even ? rate_hz(board, &burst) : NAN;
        even = !isnan(capture->sample_rate_hz);
        done += burst.lines;
    }
    return TRUE;
}
