/* The target that is only wires, from the adapter to the board. bench.ini's [wires] names the
 * chip's pin on each of the adapter's. */
#include "board.h"
#include "standin.h"

static Board *board;
static int pins[16];
static guint32 pins_of_byte[2][256];

void standin_target_open(G_GNUC_UNUSED double now_ns)
{
    board = board_open(TRUE);
    for (guint port = 0; port < 16; port++) {
        g_autofree char *key = g_strdup_printf("%sBUS%u", port < 8 ? "AD" : "AC", port % 8);
        pins[port] = board_pin(board, standin_setting("wires", key, ""));
        for (guint byte = 0; byte < 256 && pins[port] >= 0; byte++)
            pins_of_byte[port / 8][byte] |= (byte >> port % 8 & 1) << pins[port];
    }
}

static guint32 pins_of(guint16 ports)
{
    return pins_of_byte[0][ports & 0xff] | pins_of_byte[1][ports >> 8];
}

void standin_target_drive(double now_ns, guint16 levels, guint16 outputs)
{
    board_drive(board, now_ns, pins_of(levels & outputs), pins_of(outputs));
}

guint16 standin_target_sense(double now_ns)
{
    guint32 levels = board_sense(board, now_ns);
    guint ports = 0;
    for (guint port = 0; port < 16; port++)
        ports |= (pins[port] < 0 ? 1 : levels >> pins[port] & 1) << port;
    return (guint16)ports;
}
