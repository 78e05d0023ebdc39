/* The link is SPI mode 0, in 16-bit words, most significant bit first. MISO changes just after the
 * rising edge of SCK.
 *
 *     to the bridge:    command  address  count  payload × count  CRC high  CRC low
 *     from the bridge:  command  address  count  –  –  payload × count  CRC high  CRC low
 *
 * The host always sends the first three words. The CRC is CRC-32/MPEG-2 over those and the payload,
 * as the bridge saw them. A command takes effect only if its CRC matches, and then raises the
 * status word `accepted` by one.
 *
 *     STATUS, READ  Give status words (link.c) or memory words, from `address` on.
 *     LOAD          Takes 12 words of settings and up to 512 steps (job.c), and starts that job
 *                   when the present round ends. Ignored while busy, and with `address` 1 also
 *                   while not running.
 *     FILL          Writes the test pattern. Ignored while busy.
 *     STOP          Releases the pins at once. */
#include "hw/fpga/frame.h"

/* ADBUS0 to ADBUS7 on an iCEBreaker. */
#define PIN_SCK 0x01
#define PIN_MOSI 0x02
#define PIN_SELECT 0x08
#define PIN_FLASH_SELECT 0x10
#define PIN_CDONE 0x40
#define PIN_CRESET 0x80
#define STAY_HIGH (PIN_FLASH_SELECT | PIN_CRESET)
#define OUTPUTS (PIN_SCK | PIN_MOSI | PIN_SELECT | STAY_HIGH)

/* The bridge needs four of its clocks to see the select line high: 119 ns at its slowest. */
#define DESELECT_NS 150.0

#define HEADER_SIZE 6
#define TURNAROUND_SIZE 4
#define CRC_SIZE 4
#define CRC_POLYNOMIAL 0x04c11db7U

static gpointer make_crc_table(gpointer data)
{
    guint32 *table = data;
    for (guint32 byte = 0; byte < 256; byte++) {
        guint32 crc = byte << 24;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc >> 31 ? CRC_POLYNOMIAL : 0);
        table[byte] = crc;
    }
    return table;
}

guint32 afe_fpga_crc(guint32 crc, const guint8 *bytes, gsize size)
{
    static guint32 table[256];
    static GOnce once = G_ONCE_INIT;
    g_once(&once, make_crc_table, table);
    for (gsize i = 0; i < size; i++)
        crc = crc << 8 ^ table[crc >> 24 ^ bytes[i]];
    return crc;
}

static void put_word(guint8 *bytes, guint word)
{
    bytes[0] = (guint8)(word >> 8);
    bytes[1] = (guint8)word;
}

static guint16 get_word(const guint8 *bytes)
{
    return (guint16)(bytes[0] << 8 | bytes[1]);
}

static void put_header(guint8 *bytes, const AfeFpgaHeader *header)
{
    put_word(bytes, header->command);
    put_word(bytes + 2, header->address);
    put_word(bytes + 4, header->count);
}

static void select_bridge(AfeMpsse *mpsse)
{
    afe_mpsse_set_pins(mpsse, STAY_HIGH, OUTPUTS);
}

static void deselect_bridge(AfeMpsse *mpsse)
{
    for (int i = 0; i * AFE_MPSSE_SET_PINS_NS < DESELECT_NS; i++)
        afe_mpsse_set_pins(mpsse, STAY_HIGH | PIN_SELECT, OUTPUTS);
}

gboolean afe_fpga_frame_connect(AfeMpsse *mpsse, gboolean *configured, GError **error)
{
    afe_mpsse_read_pins(mpsse, PIN_CDONE);
    g_autoptr(GBytes) replies = afe_mpsse_run(mpsse, NULL, error);
    if (!replies)
        return FALSE;
    const guint8 *levels = g_bytes_get_data(replies, NULL);
    *configured = (levels[0] & PIN_CDONE) != 0;
    if (*configured)
        deselect_bridge(mpsse);
    return TRUE;
}

void afe_fpga_frame_send(AfeMpsse *mpsse, const AfeFpgaHeader *header, const guint16 *payload)
{
    gsize size = HEADER_SIZE + 2 * (gsize)header->count;
    g_autofree guint8 *bytes = g_malloc(size + CRC_SIZE);
    put_header(bytes, header);
    for (gsize i = 0; i < header->count; i++)
        put_word(bytes + HEADER_SIZE + 2 * i, payload[i]);
    guint32 crc = afe_fpga_crc(AFE_FPGA_CRC_START, bytes, size);
    put_word(bytes + size, crc >> 16);
    put_word(bytes + size + 2, crc);

    select_bridge(mpsse);
    afe_mpsse_shift(mpsse, bytes, size + CRC_SIZE, FALSE);
    deselect_bridge(mpsse);
}

void afe_fpga_frame_ask(AfeMpsse *mpsse, const AfeFpgaHeader *header)
{
    guint8 bytes[HEADER_SIZE + TURNAROUND_SIZE] = {0};
    put_header(bytes, header);
    select_bridge(mpsse);
    afe_mpsse_shift(mpsse, bytes, sizeof bytes, FALSE);
    afe_mpsse_shift(mpsse, NULL, 2 * (gsize)header->count + CRC_SIZE, TRUE);
    deselect_bridge(mpsse);
}

/* The bridge's CRC covers the header as it arrived there, so the reply to a garbled one fails. */
gboolean afe_fpga_frame_take(const guint8 **replies, const AfeFpgaHeader *header, guint16 *payload)
{
    const guint8 *bytes = *replies;
    gsize size = 2 * (gsize)header->count + CRC_SIZE;
    *replies += size;
    for (gsize i = 0; i < header->count; i++)
        payload[i] = get_word(bytes + 2 * i);

    guint8 sent[HEADER_SIZE];
    put_header(sent, header);
    /* Bytes followed by their own CRC have a CRC of zero. */
    return afe_fpga_crc(afe_fpga_crc(AFE_FPGA_CRC_START, sent, sizeof sent), bytes, size) == 0;
}
