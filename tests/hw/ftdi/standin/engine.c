/* Every command takes the least time that its bytes allow, and acts at the worst moment: pins
 * change as a command ends, and are read as one starts. */
#include "engine.h"

#include "standin.h"

#include <string.h>

#define BYTE_NS (1e3 / 60)
#define PACKET_PAYLOAD 510

#define SCK 0x01U
#define DO 0x02U
#define DI 0x04U
#define RTS 0x04U
#define DTR 0x10U

#define WRITE_ON_FALL 0x01
#define BITS 0x02
#define READ_ON_FALL 0x04
#define LSB_FIRST 0x08
#define WRITES 0x10
#define READS 0x20

void (*standin_second_drive)(double now_ns, guint16 levels, guint16 outputs);
guint16 (*standin_second_sense)(double now_ns);

static void drive(Engine *engine)
{
    const EngineState *state = engine->state;
    (engine->is_second ? standin_second_drive : standin_target_drive)(
        *engine->now_ns, (guint16)(state->levels | ~state->outputs), (guint16)state->outputs);
}

static guint sense(Engine *engine)
{
    const EngineState *state = engine->state;
    guint levels =
        (engine->is_second ? standin_second_sense : standin_target_sense)(*engine->now_ns);
    return (levels & ~state->outputs) | (state->levels & state->outputs);
}

static void drive_as_uart(Engine *engine)
{
    EngineState *state = engine->state;
    state->outputs = SCK | RTS | DTR;
    state->levels = SCK | (state->modem & 1 ? 0 : DTR) | (state->modem & 2 ? 0 : RTS);
    drive(engine);
}

void engine_attach(Engine *engine)
{
    static gboolean opened;
    if (!opened)
        standin_target_open(*engine->now_ns);
    opened = TRUE;
    if (engine->state->latency_ms == 0)
        engine->state->latency_ms = 16;
    engine_set_modem(engine, engine->state->modem);
}

void engine_set_modem(Engine *engine, guint32 modem)
{
    engine->state->modem = modem;
    if (engine->state->mode == ENGINE_MODE_UART)
        drive_as_uart(engine);
}

void engine_set_mode(Engine *engine, guint mode, guint8 outputs)
{
    EngineState *state = engine->state;
    state->mode = mode;
    state->shift_bytes = 0;
    state->n_commands = 0;
    if (mode == ENGINE_MODE_UART) {
        state->undivided = state->loopback = FALSE;
        drive_as_uart(engine);
    } else {
        state->outputs = outputs;
        state->levels = 0;
        drive(engine);
    }
}

void engine_purge(Engine *engine, gboolean commands, gboolean replies)
{
    if (commands)
        engine->state->n_commands = 0;
    if (replies)
        engine->state->n_replies = engine->state->n_released = 0;
}

static gboolean has_room(const Engine *engine, gsize size)
{
    return engine->state->n_replies + size <= engine->buffer_size;
}

static void reply(Engine *engine, guint value)
{
    engine->state->replies[engine->state->n_replies++] = (guint8)value;
}

static void set_pin(EngineState *state, guint pin, gboolean high)
{
    state->levels = high ? state->levels | pin : state->levels & ~pin;
}

/* An edge reads the input as it was before that edge. */
static guint clock_edge(Engine *engine, guint8 opcode, int next_bit, guint in)
{
    EngineState *state = engine->state;
    *engine->now_ns += (1 + state->divisor) * BYTE_NS * (state->undivided ? 1 : 5);
    gboolean falls = (state->levels & SCK) != 0;
    if (opcode & READS && falls == ((opcode & READ_ON_FALL) != 0)) {
        guint bit = state->loopback ? (state->levels & DO) != 0 : (sense(engine) & DI) != 0;
        in = opcode & LSB_FIRST ? in >> 1 | bit << 7 : in << 1 | bit;
    }
    state->levels ^= SCK;
    if (next_bit >= 0)
        set_pin(state, DO, next_bit);
    drive(engine);
    return in;
}

static int bit_of(guint8 opcode, guint out, guint index)
{
    return (int)(out >> (opcode & LSB_FIRST ? index : 7 - index) & 1);
}

static void shift_bits(Engine *engine, guint8 opcode, guint out, guint count)
{
    EngineState *state = engine->state;
    gboolean first_edge_writes = ((state->levels & SCK) != 0) == (opcode & WRITE_ON_FALL);
    guint in = 0;
    for (guint i = 0; i < count; i++) {
        int bit = opcode & WRITES ? bit_of(opcode, out, i) : -1;
        if (bit >= 0 && !first_edge_writes && bit != ((state->levels & DO) != 0)) {
            set_pin(state, DO, bit);
            drive(engine);
        }
        in = clock_edge(engine, opcode, first_edge_writes ? bit : -1, in);
        in = clock_edge(engine, opcode, -1, in);
    }
    if (opcode & READS)
        reply(engine, in);
}

static gsize length_of(guint8 opcode)
{
    if (opcode < 0x40 && opcode & (READS | WRITES))
        return opcode & BITS && !(opcode & WRITES) ? 2 : 3;
    return opcode == 0x80 || opcode == 0x82 || opcode == 0x86 || opcode == 0x9e ? 3 : 1;
}

static void set_pins(Engine *engine, const guint8 *command)
{
    EngineState *state = engine->state;
    guint shift = command[0] == 0x82 ? 8 : 0;
    *engine->now_ns += engine->set_pins_ns - 3 * BYTE_NS;
    if (shift && !engine->has_high_pins) {
        standin_violation(*engine->now_ns, "this adapter has no ACBUS pins to set");
        return;
    }
    guint32 levels = (state->levels & ~(0xffU << shift)) | (guint32)command[1] << shift;
    guint32 outputs = (state->outputs & ~(0xffU << shift)) | (guint32)command[2] << shift;
    if (levels == state->levels && outputs == state->outputs)
        return;
    state->levels = levels;
    state->outputs = outputs;
    drive(engine);
}

static void execute(Engine *engine, const guint8 *command)
{
    EngineState *state = engine->state;
    guint8 opcode = command[0];
    *engine->now_ns += (double)length_of(opcode) * BYTE_NS;
    switch (opcode) {
    case 0x80:
    case 0x82:
        set_pins(engine, command);
        return;
    case 0x81:
    case 0x83:
        reply(engine, sense(engine) >> (opcode == 0x83 ? 8 : 0));
        return;
    case 0x84:
    case 0x85:
        state->loopback = opcode == 0x84;
        return;
    case 0x86:
        state->divisor = command[1] | (guint32)command[2] << 8;
        return;
    case 0x87:
        state->n_released = state->n_replies;
        return;
    case 0x8a:
    case 0x8b:
        state->undivided = opcode == 0x8a;
        return;
    case 0x8d: /* three-phase clocking off */
    case 0x97: /* adaptive clocking off */
        return;
    default:
        break;
    }

    if (opcode >= 0x40 || !(opcode & (READS | WRITES))) {
        if (opcode != 0xaa && opcode != 0xab)
            standin_violation(*engine->now_ns, "MPSSE opcode 0x%02x is not modelled", opcode);
        reply(engine, 0xfa);
        reply(engine, opcode);
    } else if (opcode & BITS) {
        shift_bits(engine, opcode, opcode & WRITES ? command[2] : 0, (command[1] & 7U) + 1);
    } else {
        state->shift_opcode = opcode;
        state->shift_bytes = (command[1] | (gsize)command[2] << 8) + 1;
    }
}

/* Until the commands run out or the replies have no room. */
static void run(Engine *engine)
{
    EngineState *state = engine->state;
    const guint8 *next = state->commands;
    const guint8 *end = next + state->n_commands;
    while (has_room(engine, 2)) {
        if (state->shift_bytes > 0) {
            if (state->shift_opcode & WRITES && next == end)
                break;
            shift_bits(engine, state->shift_opcode, state->shift_opcode & WRITES ? *next++ : 0, 8);
            state->shift_bytes--;
        } else if (next < end && length_of(*next) <= (gsize)(end - next)) {
            execute(engine, next);
            next += length_of(*next);
        } else {
            break;
        }
    }
    state->n_commands = (gsize)(end - next);
    memmove(state->commands, next, state->n_commands);
}

gsize engine_write(Engine *engine, const guint8 *bytes, gsize size)
{
    EngineState *state = engine->state;
    if (state->mode != ENGINE_MODE_MPSSE) {
        standin_violation(*engine->now_ns, "bytes were sent outside MPSSE mode");
        return size;
    }
    gsize taken = 0;
    while (taken < size && state->n_commands < engine->buffer_size) {
        gsize part = MIN(size - taken, engine->buffer_size - state->n_commands);
        memcpy(state->commands + state->n_commands, bytes + taken, part);
        state->n_commands += part;
        taken += part;
        run(engine);
    }
    return taken;
}

gsize engine_read(Engine *engine, guint8 *bytes, gsize size)
{
    EngineState *state = engine->state;
    if (state->n_released == 0 && state->n_replies < PACKET_PAYLOAD)
        *engine->now_ns += state->latency_ms * 1e6;
    size = MIN(size, state->n_replies);
    memcpy(bytes, state->replies, size);
    state->n_replies -= size;
    state->n_released -= MIN(size, state->n_released);
    memmove(state->replies, state->replies + size, state->n_replies);
    if (state->mode == ENGINE_MODE_MPSSE)
        run(engine);
    return size;
}
