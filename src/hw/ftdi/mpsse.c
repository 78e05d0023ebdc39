/* Opcodes are from FTDI's application note AN_108.
 *
 * The engine stops when its reply buffer is full, and a write that it does not take times out. So
 * the queue is cut into chunks whose replies fill at most half of that buffer, and one chunk is
 * written ahead of the one being read. Only libftdi's synchronous calls are used: its asynchronous
 * ones wait for ever on a silent adapter. */
#include "hw/ftdi/mpsse.h"

#include "base/i18n.h"
#include "hw/ftdi/usb.h"

#include <libusb.h>
#include <math.h>
#include <string.h>

#define BASE_CLOCK_HZ 30e6
#define LATENCY_MS 2
#define MAX_CHUNK_SIZE 16384
#define MAX_SHIFT_SIZE 65536
/* A chunk's shifting takes no longer than this, which is well inside the timeout. */
#define MAX_CHUNK_S 0.1

#define BAD_COMMAND 0xaa
#define BAD_COMMAND_REPLY 0xfa

typedef struct {
    gsize end;       /* in `commands` */
    gsize reply_end; /* in the run's replies */
} Chunk;

struct AfeMpsse {
    AfeUsbPort port;
    GError *fault;
    double clock_hz;
    guint16 keep_low;

    gboolean pins_known;
    guint16 levels;
    guint16 outputs;

    GByteArray *commands;
    GArray *chunks;
    Chunk cut; /* the end of the last whole chunk */
    gsize n_replies;
    gsize n_shifted; /* bytes, since the cut */
};

static void cut_chunk(AfeMpsse *mpsse)
{
    if (mpsse->commands->len == mpsse->cut.end)
        return;
    static const guint8 send_now = SEND_IMMEDIATE;
    if (mpsse->n_replies > mpsse->cut.reply_end)
        g_byte_array_append(mpsse->commands, &send_now, 1);
    mpsse->cut = (Chunk){mpsse->commands->len, mpsse->n_replies};
    mpsse->n_shifted = 0;
    g_array_append_val(mpsse->chunks, mpsse->cut);
}

static gsize reply_room(const AfeMpsse *mpsse)
{
    /* Each USB packet takes two status bytes from the buffer. */
    return mpsse->port.buffer_size / 2 - mpsse->port.buffer_size / 128;
}

static void queue(AfeMpsse *mpsse, const guint8 *command, guint size, gsize n_replies)
{
    if (mpsse->n_replies - mpsse->cut.reply_end + n_replies > reply_room(mpsse) ||
        mpsse->commands->len - mpsse->cut.end + size >= MAX_CHUNK_SIZE)
        cut_chunk(mpsse);
    g_byte_array_append(mpsse->commands, command, size);
    mpsse->n_replies += n_replies;
}

static void queue_pins(AfeMpsse *mpsse, gboolean high)
{
    guint shift = high ? 8 : 0;
    guint8 command[] = {high ? SET_BITS_HIGH : SET_BITS_LOW, (guint8)(mpsse->levels >> shift),
                        (guint8)(mpsse->outputs >> shift)};
    queue(mpsse, command, sizeof command, 0);
}

void afe_mpsse_set_pins(AfeMpsse *mpsse, guint16 levels, guint16 outputs)
{
    levels &= outputs;
    guint changed = (levels ^ mpsse->levels) | (outputs ^ mpsse->outputs);
    if (!mpsse->pins_known)
        changed = mpsse->port.pins;
    mpsse->levels = levels;
    mpsse->outputs = outputs;
    mpsse->pins_known = TRUE;
    if (changed & AFE_MPSSE_LOW_PINS || !changed)
        queue_pins(mpsse, FALSE);
    if (changed & AFE_MPSSE_HIGH_PINS)
        queue_pins(mpsse, TRUE);
}

void afe_mpsse_read_pins(AfeMpsse *mpsse, guint16 pins)
{
    if (pins & AFE_MPSSE_LOW_PINS)
        queue(mpsse, (const guint8[]){GET_BITS_LOW}, 1, 1);
    if (pins & AFE_MPSSE_HIGH_PINS)
        queue(mpsse, (const guint8[]){GET_BITS_HIGH}, 1, 1);
}

double afe_mpsse_set_clock(AfeMpsse *mpsse, double hz)
{
    guint divisor = (guint)CLAMP(ceil(BASE_CLOCK_HZ / hz) - 1, 0, G_MAXUINT16);
    queue(mpsse, (const guint8[]){TCK_DIVISOR, (guint8)divisor, (guint8)(divisor >> 8)}, 3, 0);
    mpsse->clock_hz = BASE_CLOCK_HZ / (1 + divisor);
    return mpsse->clock_hz;
}

void afe_mpsse_shift(AfeMpsse *mpsse, const guint8 *out, gsize size, gboolean read)
{
    gsize in_time = MAX(1, (gsize)(mpsse->clock_hz * MAX_CHUNK_S / 8));
    gsize most = MAX_SHIFT_SIZE;
    if (out)
        most = read ? reply_room(mpsse) : MAX_CHUNK_SIZE / 2;
    most = MIN(most, in_time);
    guint8 opcode = (out ? MPSSE_DO_WRITE | MPSSE_WRITE_NEG : 0) | (read ? MPSSE_DO_READ : 0);

    for (gsize done = 0; done < size;) {
        gsize part = MIN(size - done, most);
        if (mpsse->n_shifted + part > in_time)
            cut_chunk(mpsse);
        guint8 command[] = {opcode, (guint8)(part - 1), (guint8)((part - 1) >> 8)};
        queue(mpsse, command, sizeof command, read ? part : 0);
        if (out)
            g_byte_array_append(mpsse->commands, out + done, (guint)part);
        mpsse->n_shifted += part;
        done += part;
    }
}

static gboolean fail_transfer(const AfeMpsse *mpsse, int status, GError **error)
{
    /* libftdi hides why a write failed, so ask the adapter something that needs no engine. */
    guint8 latency = 0;
    if (status == LIBUSB_ERROR_NO_DEVICE ||
        (status != LIBUSB_ERROR_TIMEOUT && ftdi_get_latency_timer(mpsse->port.ftdi, &latency) < 0))
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The adapter was disconnected. Check the USB cable, and connect "
                          "again."),
                        mpsse->port.name);
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("%s: The adapter does not answer. Plug it in again, and try another USB "
                      "cable or port."),
                    mpsse->port.name);
}

static gboolean transmit(AfeMpsse *mpsse, const guint8 *bytes, gsize size, GError **error)
{
    int status = ftdi_write_data(mpsse->port.ftdi, bytes, (int)size);
    return status == (int)size || fail_transfer(mpsse, status, error);
}

/* A read may return any part of what is due, or nothing. */
static gboolean receive(AfeMpsse *mpsse, guint8 *bytes, gsize size, GError **error)
{
    gint64 deadline = g_get_monotonic_time() + AFE_USB_TIMEOUT_MS * G_TIME_SPAN_MILLISECOND;
    for (gsize done = 0; done < size;) {
        /* Taken before the read: a host that was held up must not blame the adapter. */
        gboolean late = g_get_monotonic_time() > deadline;
        int status = ftdi_read_data(mpsse->port.ftdi, bytes + done, (int)(size - done));
        if (status < 0)
            return fail_transfer(mpsse, status, error);
        if (status == 0 && late && done == 0)
            return fail_transfer(mpsse, LIBUSB_ERROR_TIMEOUT, error);
        if (status == 0 && late)
            return afe_fail(error, AFE_ERROR_DEVICE,
                            _("%s: Short read: the adapter sent only %zu of %zu bytes. Try another "
                              "USB cable or port."),
                            mpsse->port.name, done, size);
        done += (gsize)status;
    }
    return TRUE;
}

/* Stops early, with nothing left in the adapter, if cancelled. */
static gboolean exchange(AfeMpsse *mpsse, guint8 *replies, GCancellable *cancellable,
                         GError **error)
{
    Chunk sent = {0};
    gsize received = 0;
    for (guint i = 0; i < mpsse->chunks->len && !g_cancellable_is_cancelled(cancellable); i++) {
        Chunk chunk = g_array_index(mpsse->chunks, Chunk, i);
        if (!transmit(mpsse, mpsse->commands->data + sent.end, chunk.end - sent.end, error))
            return FALSE;
        gboolean oversized = chunk.reply_end - sent.reply_end > reply_room(mpsse);
        gsize due = oversized ? chunk.reply_end : sent.reply_end;
        if (!receive(mpsse, replies + received, due - received, error))
            return FALSE;
        received = due;
        sent = chunk;
    }
    return receive(mpsse, replies + received, sent.reply_end - received, error);
}

static void clear_queue(AfeMpsse *mpsse)
{
    g_byte_array_set_size(mpsse->commands, 0);
    g_array_set_size(mpsse->chunks, 0);
    mpsse->cut = (Chunk){0};
    mpsse->n_replies = 0;
    mpsse->n_shifted = 0;
}

GBytes *afe_mpsse_run(AfeMpsse *mpsse, GCancellable *cancellable, GError **error)
{
    /* The echo of a bad command ends every run. It shows that the engine got there, and that no
     * reply was lost or added on the way. */
    static const guint8 echo[] = {BAD_COMMAND_REPLY, BAD_COMMAND};
    gsize size = mpsse->n_replies;
    queue(mpsse, (const guint8[]){BAD_COMMAND}, 1, sizeof echo);
    cut_chunk(mpsse);

    g_autofree guint8 *replies = g_malloc0(size + sizeof echo);
    gboolean done = !mpsse->fault && exchange(mpsse, replies, cancellable, &mpsse->fault);
    clear_queue(mpsse);
    if (done && g_cancellable_set_error_if_cancelled(cancellable, error)) {
        mpsse->pins_known = FALSE;
        return NULL;
    }
    if (done && memcmp(replies + size, echo, sizeof echo) != 0)
        g_set_error(&mpsse->fault, AFE_ERROR, AFE_ERROR_DEVICE,
                    _("%s: The adapter’s replies are out of sync. Plug it in again, and try "
                      "another USB cable or port."),
                    mpsse->port.name);
    if (mpsse->fault) {
        g_propagate_error(error, g_error_copy(mpsse->fault));
        return NULL;
    }
    return g_bytes_new_take(g_steal_pointer(&replies), size);
}

/* Between the two modes the port is a UART, in which ADBUS2 is RTS# and ADBUS4 is DTR#. */
static gboolean restart_engine(AfeMpsse *mpsse)
{
    struct ftdi_context *ftdi = mpsse->port.ftdi;
    return ftdi_setdtr_rts(ftdi, mpsse->keep_low >> 4 & 1, mpsse->keep_low >> 2 & 1) == 0 &&
           ftdi_set_bitmode(ftdi, 0, BITMODE_RESET) == 0 &&
           ftdi_set_bitmode(ftdi, 0, BITMODE_MPSSE) == 0 && ftdi_tcioflush(ftdi) == 0;
}

static gboolean release_pins(AfeMpsse *mpsse, GError **error)
{
    /* The high pins first: they are the data bus, which the chip may take as the others float. */
    afe_mpsse_set_pins(mpsse, mpsse->levels, mpsse->outputs & AFE_MPSSE_LOW_PINS);
    afe_mpsse_set_pins(mpsse, 0, 0);
    g_autoptr(GBytes) replies = afe_mpsse_run(mpsse, NULL, error);
    return replies != NULL;
}

static gboolean start(AfeMpsse *mpsse, GError **error)
{
    struct ftdi_context *ftdi = mpsse->port.ftdi;
    if (ftdi_set_latency_timer(ftdi, LATENCY_MS) < 0 ||
        ftdi_write_data_set_chunksize(ftdi, 2 * MAX_CHUNK_SIZE) < 0 || !restart_engine(mpsse))
        return fail_transfer(mpsse, LIBUSB_ERROR_TIMEOUT, error);
    static const guint8 setup[] = {DIS_DIV_5, DIS_ADAPTIVE, DIS_3_PHASE, LOOPBACK_END};
    queue(mpsse, setup, sizeof setup, 0);
    afe_mpsse_set_clock(mpsse, 1e6);
    return release_pins(mpsse, error);
}

static void destroy(AfeMpsse *mpsse)
{
    afe_usb_clear(&mpsse->port);
    g_clear_error(&mpsse->fault);
    g_byte_array_unref(mpsse->commands);
    g_array_unref(mpsse->chunks);
    g_free(mpsse);
}

AfeMpsse *afe_mpsse_open(const AfeMpsseRequest *request, GError **error)
{
    AfeMpsse *mpsse = g_new0(AfeMpsse, 1);
    mpsse->keep_low = request->keep_low;
    mpsse->commands = g_byte_array_new();
    mpsse->chunks = g_array_new(FALSE, FALSE, sizeof(Chunk));
    if (afe_usb_open(&mpsse->port, request, error) && start(mpsse, error))
        return mpsse;
    destroy(mpsse);
    return NULL;
}

/* The engine is left running. As a UART, the port would drive pins that the chip drives too, and
 * could hold it in reset. */
gboolean afe_mpsse_close(AfeMpsse *mpsse, GError **error)
{
    clear_queue(mpsse);
    mpsse->pins_known = FALSE;
    gboolean released = release_pins(mpsse, error);
    if (!released) {
        /* Restarting makes every pin an input too, and works on an engine that is stuck. */
        mpsse->port.ftdi->usb_write_timeout = AFE_USB_TIMEOUT_MS / 4;
        restart_engine(mpsse);
    }
    destroy(mpsse);
    return released;
}

const char *afe_mpsse_name(const AfeMpsse *mpsse)
{
    return mpsse->port.name;
}
