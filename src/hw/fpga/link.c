#include "hw/fpga/link.h"

#include "base/i18n.h"
#include "hw/fpga/frame.h"

#include <math.h>

#define MAGIC 0xafeb
#define VERSION 1
#define LISTENER_VERSION 0x0101
#define LISTENER_STATUS 8

/* These two keep their places in every version. */
#define IDENTITY_WORDS 2
enum {
    STATUS_MAGIC,
    STATUS_VERSION,
    STATUS_CLOCK_HIGH,
    STATUS_CLOCK_LOW,
    STATUS_ACCEPTED,
    STATUS_OWNER,
    STATUS_FLAGS,
    STATUS_WORDS,
};
#define FLAG_RUNNING 0x1
#define FLAG_BUSY 0x2

/* The first bitstreams have a zero here. */
#define STATUS_FEATURES 7
#define FEATURE_NESTING 0x1

/* LOAD's address. */
#define ONLY_WHILE_RUNNING 1

#define BLOCK_WORDS 8192

/* Word n of the test pattern is n times this. The test reads some words from each of the four
 * memories, with their first and last. */
#define PATTERN_STEP 0x9e37
#define TEST_WORDS 128
#define TEST_STRIDE (AFE_FPGA_MEMORY_WORDS / 4)

#define SHORTEST_PAUSE_S 50e-6
#define LONGEST_PAUSE_S 20e-3

static const double speeds_hz[] = {30e6, 15e6, 10e6, 6e6, 3e6, 1e6};
#define SLOWEST (G_N_ELEMENTS(speeds_hz) - 1)

struct AfeFpgaLink {
    AfeMpsse *mpsse;
    AfeFpgaStatus status;
    gboolean listener;
    gsize speed;
    double usual_s;   /* how much longer the last command should keep the bridge busy */
    gboolean playing; /* a job of ours, so the bridge must be running */
    gboolean settled; /* the test has found the speed, so a fault from now on is news */
};

const char *afe_fpga_link_name(const AfeFpgaLink *link)
{
    return afe_mpsse_name(link->mpsse);
}

const AfeFpgaStatus *afe_fpga_link_status(const AfeFpgaLink *link)
{
    return &link->status;
}

static void set_speed(AfeFpgaLink *link, gsize speed)
{
    link->speed = speed;
    afe_mpsse_set_clock(link->mpsse, speeds_hz[speed]);
}

static gboolean fail_corrupt(const AfeFpgaLink *link, GError **error)
{
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("%s: Blocks between the computer and the bridge stay corrupt, even at "
                      "%g MHz. Plug the board in again, and try another USB cable or port."),
                    afe_fpga_link_name(link), speeds_hz[SLOWEST] / 1e6);
}

/* Gets ready to repeat a frame. One fault may be chance; a second in a row slows the link down. */
static gboolean recover(AfeFpgaLink *link, guint *faults, GError **error)
{
    if (++*faults > 1 && link->speed == SLOWEST)
        return fail_corrupt(link, error);
    if (*faults > 1)
        set_speed(link, link->speed + 1);
    if (link->settled)
        g_message(_("%s: A block was corrupt, and is sent again at %g MHz."),
                  afe_fpga_link_name(link), speeds_hz[link->speed] / 1e6);
    return TRUE;
}

static AfeFpgaStatus status_of(const guint16 *words)
{
    return (AfeFpgaStatus){
        .clock_hz = words[STATUS_CLOCK_HIGH] * 65536.0 + words[STATUS_CLOCK_LOW],
        .accepted = words[STATUS_ACCEPTED],
        .owner = words[STATUS_OWNER],
        .running = (words[STATUS_FLAGS] & FLAG_RUNNING) != 0,
        .busy = (words[STATUS_FLAGS] & FLAG_BUSY) != 0,
    };
}

/* Runs what is queued, and then asks for `block`, unless that is NULL, and for the status. */
static gboolean ask(AfeFpgaLink *link, const AfeFpgaHeader *block, guint16 *payload,
                    AfeFpgaStatus *status, GError **error)
{
    const AfeFpgaHeader header = {AFE_FPGA_STATUS, 0, STATUS_WORDS};
    guint faults = 0;
    do {
        if (block)
            afe_fpga_frame_ask(link->mpsse, block);
        afe_fpga_frame_ask(link->mpsse, &header);
        g_autoptr(GBytes) replies = afe_mpsse_run(link->mpsse, NULL, error);
        if (!replies)
            return FALSE;
        const guint8 *bytes = g_bytes_get_data(replies, NULL);
        guint16 words[STATUS_WORDS];
        if ((!block || afe_fpga_frame_take(&bytes, block, payload)) &&
            afe_fpga_frame_take(&bytes, &header, words)) {
            *status = status_of(words);
            return TRUE;
        }
    } while (recover(link, &faults, error));
    return FALSE;
}

/* Takes a status in which only `busy` has changed without our doing. Any other is left, so that
 * the link keeps failing: the chip may have been changed since the bridge let go of it. */
static gboolean follow(AfeFpgaLink *link, const AfeFpgaStatus *status, guint commands,
                       GError **error)
{
    if (status->accepted != (guint16)(link->status.accepted + commands) ||
        (link->playing && !status->running))
        return afe_fail(
            error, AFE_ERROR_DEVICE,
            _("%s: The bridge has released its pins: its button was pressed, or it lost "
              "its power or its clock. Connect again."),
            afe_fpga_link_name(link));
    link->status = *status;
    return TRUE;
}

static gboolean ask_and_follow(AfeFpgaLink *link, const AfeFpgaHeader *block, guint16 *payload,
                               GError **error)
{
    AfeFpgaStatus status;
    return ask(link, block, payload, &status, error) && follow(link, &status, 0, error);
}

/* The adapter does the waiting, by clocking with nothing selected. So the next frame follows on
 * time, and a computer that is held up cannot take that for a bridge that is late. */
static double queue_pause(AfeFpgaLink *link, double seconds)
{
    seconds = CLAMP(seconds, SHORTEST_PAUSE_S, LONGEST_PAUSE_S);
    gsize size = (gsize)ceil(seconds * afe_mpsse_set_clock(link->mpsse, speeds_hz[SLOWEST]) / 8);
    g_autofree guint8 *zeros = g_malloc0(size);
    afe_mpsse_shift(link->mpsse, zeros, size, FALSE);
    set_speed(link, link->speed);
    return seconds;
}

/* The bridge's count shows whether a command arrived, so none takes effect twice. */
static gboolean command(AfeFpgaLink *link, const AfeFpgaHeader *header, const guint16 *payload,
                        double usual_s, GError **error)
{
    guint faults = 0;
    do {
        AfeFpgaStatus status;
        afe_fpga_frame_send(link->mpsse, header, payload);
        link->usual_s = usual_s - queue_pause(link, usual_s);
        if (!ask(link, NULL, NULL, &status, error))
            return FALSE;
        if (status.accepted != link->status.accepted) {
            link->playing |= header->command == AFE_FPGA_LOAD;
            return follow(link, &status, 1, error);
        }
        if (!follow(link, &status, 0, error))
            return FALSE;
    } while (recover(link, &faults, error));
    return FALSE;
}

gboolean afe_fpga_link_load(AfeFpgaLink *link, const GArray *words, double usual_s, GError **error)
{
    AfeFpgaHeader header = {AFE_FPGA_LOAD, link->playing ? ONLY_WHILE_RUNNING : 0,
                            (guint16)words->len};
    return command(link, &header, &g_array_index(words, guint16, 0), usual_s, error);
}

gboolean afe_fpga_link_stop(AfeFpgaLink *link, GError **error)
{
    link->playing = FALSE;
    return command(link, &(AfeFpgaHeader){AFE_FPGA_STOP, 0, 0}, NULL, 0, error);
}

gboolean afe_fpga_link_wait(AfeFpgaLink *link, double most_s, GCancellable *cancellable,
                            GError **error)
{
    for (double waited_s = 0; link->status.busy;) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        if (waited_s > most_s)
            return afe_fail(error, AFE_ERROR_DEVICE,
                            _("%s: The bridge does not finish its program. Plug the board in "
                              "again."),
                            afe_fpga_link_name(link));
        double left_s = link->usual_s - waited_s;
        waited_s += queue_pause(link, left_s > 0 ? left_s : -left_s / 2);
        if (!ask_and_follow(link, NULL, NULL, error))
            return FALSE;
    }
    return TRUE;
}

gboolean afe_fpga_link_poll(AfeFpgaLink *link, double pause_s, guint16 *words, guint16 count,
                            GError **error)
{
    queue_pause(link, pause_s);
    return ask_and_follow(link, &(AfeFpgaHeader){AFE_FPGA_STATUS, LISTENER_STATUS, count}, words,
                          error);
}

gboolean afe_fpga_link_check_nesting(AfeFpgaLink *link, GError **error)
{
    guint16 features = 0;
    if (!ask_and_follow(link, &(AfeFpgaHeader){AFE_FPGA_STATUS, STATUS_FEATURES, 1}, &features,
                        error))
        return FALSE;
    return (features & FEATURE_NESTING) ||
           afe_fail(error, AFE_ERROR_DEVICE,
                    _("%s: the bitstream is too old to clock a sensor. Flash one that this "
                      "release’s gateware/build-bitstream builds."),
                    afe_fpga_link_name(link));
}

gboolean afe_fpga_link_read(AfeFpgaLink *link, guint16 *words, gsize count,
                            GCancellable *cancellable, GError **error)
{
    for (gsize done = 0; done < count; done += BLOCK_WORDS) {
        AfeFpgaHeader header = {AFE_FPGA_READ, (guint16)done,
                                (guint16)MIN(count - done, BLOCK_WORDS)};
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !ask_and_follow(link, &header, words + done, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_pattern(AfeFpgaLink *link, guint16 address, GError **error)
{
    guint16 words[TEST_WORDS];
    if (!ask_and_follow(link, &(AfeFpgaHeader){AFE_FPGA_READ, address, TEST_WORDS}, words, error))
        return FALSE;
    for (guint i = 0; i < TEST_WORDS; i++, address++) {
        guint16 expected = (guint16)((guint)address * PATTERN_STEP);
        if (words[i] != expected)
            return afe_fail(error, AFE_ERROR_DEVICE,
                            _("%s: The bridge fails its memory test: word %u reads 0x%04x, not "
                              "0x%04x. Flash the bitstream again, or try another board."),
                            afe_fpga_link_name(link), address, words[i], expected);
    }
    return TRUE;
}

gboolean afe_fpga_link_test(AfeFpgaLink *link, GError **error)
{
    double fill_s = AFE_FPGA_MEMORY_WORDS / link->status.clock_hz;
    if (!command(link, &(AfeFpgaHeader){AFE_FPGA_FILL, 0, 0}, NULL, fill_s, error) ||
        !afe_fpga_link_wait(link, fill_s, NULL, error))
        return FALSE;
    for (int address = 0; address < AFE_FPGA_MEMORY_WORDS; address += TEST_STRIDE)
        if (!check_pattern(link, (guint16)(address - TEST_WORDS / 2), error))
            return FALSE;
    link->settled = TRUE;
    return TRUE;
}

static gboolean read_identity(AfeFpgaLink *link, guint16 *words, gboolean *intact, GError **error)
{
    const AfeFpgaHeader header = {AFE_FPGA_STATUS, 0, IDENTITY_WORDS};
    afe_fpga_frame_ask(link->mpsse, &header);
    g_autoptr(GBytes) replies = afe_mpsse_run(link->mpsse, NULL, error);
    if (!replies)
        return FALSE;
    const guint8 *bytes = g_bytes_get_data(replies, NULL);
    *intact = afe_fpga_frame_take(&bytes, &header, words);
    return TRUE;
}

/* The high byte of the version tells the two designs apart. */
static gboolean check_design(const AfeFpgaLink *link, guint version, GError **error)
{
    if (link->listener && version != LISTENER_VERSION)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: This bitstream cannot listen. Unplug your board, since the capture "
                          "bridge drives its pins. Then flash listener.bin, which "
                          "“gateware/build-bitstream listener” builds."),
                        afe_fpga_link_name(link));
    if (!link->listener && version >> 8 == LISTENER_VERSION >> 8)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: This bitstream only listens. Use the device “fpga:listen”, or flash "
                          "the capture bridge, which gateware/build-bitstream builds."),
                        afe_fpga_link_name(link));
    return TRUE;
}

/* At the slowest speed, where a reply without the magic word cannot be blamed on the link. */
static gboolean identify(AfeFpgaLink *link, GError **error)
{
    guint16 words[IDENTITY_WORDS] = {0};
    gboolean intact = FALSE;
    set_speed(link, SLOWEST);
    for (int i = 0; i < 3 && !intact; i++)
        if (!read_identity(link, words, &intact, error))
            return FALSE;
    if (words[STATUS_MAGIC] != MAGIC)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The capture bridge does not answer. Flash its bitstream, which "
                          "gateware/build-bitstream builds. The board must be an iCEBreaker of "
                          "version 1.0e or later."),
                        afe_fpga_link_name(link));
    if (!intact)
        return fail_corrupt(link, error);
    if (!check_design(link, words[STATUS_VERSION], error))
        return FALSE;
    if (!link->listener && words[STATUS_VERSION] != VERSION)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The bitstream is of version %u, and this program needs version %u. "
                          "Flash the one that its gateware/build-bitstream builds."),
                        afe_fpga_link_name(link), words[STATUS_VERSION], VERSION);
    set_speed(link, 0);
    return ask(link, NULL, NULL, &link->status, error);
}

static gboolean connect_bridge(AfeFpgaLink *link, GError **error)
{
    gboolean configured = FALSE;
    if (!afe_fpga_frame_connect(link->mpsse, &configured, error))
        return FALSE;
    if (!configured)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The FPGA has no bitstream. Build the capture bridge’s with "
                          "gateware/build-bitstream, and flash it with iceprog."),
                        afe_fpga_link_name(link));
    return identify(link, error);
}

static AfeFpgaLink *open_link(const char *serial, gboolean listener, GError **error)
{
    AfeMpsseRequest request = {
        .scheme = "fpga", .serial = serial, .pins = AFE_FPGA_LINK_PINS, .bridge = TRUE};
    AfeMpsse *mpsse = afe_mpsse_open(&request, error);
    if (!mpsse)
        return NULL;
    AfeFpgaLink *link = g_new0(AfeFpgaLink, 1);
    link->mpsse = mpsse;
    link->listener = listener;
    if (connect_bridge(link, error))
        return link;
    afe_fpga_link_close(link, NULL);
    return NULL;
}

AfeFpgaLink *afe_fpga_link_open(const char *serial, GError **error)
{
    return open_link(serial, FALSE, error);
}

AfeFpgaLink *afe_fpga_link_open_listener(const char *serial, GError **error)
{
    return open_link(serial, TRUE, error);
}

gboolean afe_fpga_link_close(AfeFpgaLink *link, GError **error)
{
    gboolean closed = afe_mpsse_close(link->mpsse, error);
    g_free(link);
    return closed;
}
