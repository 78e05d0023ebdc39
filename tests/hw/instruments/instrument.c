#include "instrument.h"

#include <math.h>
#include <string.h>

#define HIGH_IMPEDANCE 9.9e37

struct Instrument {
    char *identity;
    char *name;
    gboolean rigol;
    InstrumentOutputFunc on_output;
    gpointer user_data;
    GSocketListener *listener;
    GCancellable *stop;
    GThread *thread;

    GMutex lock;            /* for all below */
    InstrumentOutput state; /* open-circuit volts; the amplitude is kept during DC */
    gboolean high_impedance;
    GQueue errors;
    guint lines;
    InstrumentFault fault;
    const char *fault_text;
    guint fault_skip;
};

static const char *const shape_names[] = {"DC", "SIN", "RAMP", "SQU"};

static void reset(Instrument *self)
{
    self->high_impedance = FALSE;
    self->state = (InstrumentOutput){
        .shape = INSTRUMENT_SINE,
        .amplitude_vpp = self->rigol ? 10 : 0.2,
        .frequency_hz = 1e3,
        .symmetry = self->rigol ? 0.5 : 1,
    };
}

static void queue_error(Instrument *self, const char *entry)
{
    g_queue_push_tail(&self->errors, g_strdup(entry));
}

/* Both makes take the nearest value in range, but only a Keysight says so. */
static double limit(Instrument *self, double value, double min, double max)
{
    if (!self->rigol && (value < min || value > max))
        queue_error(self, "-222,\"Data out of range\"");
    return CLAMP(value, min, max);
}

static double max_hz(const Instrument *self)
{
    return self->state.shape != INSTRUMENT_RAMP ? 30e6 : self->rigol ? 500e3 : 200e3;
}

static double volts_per_setting(const Instrument *self)
{
    return self->high_impedance ? 1 : 2;
}

static void set_frequency(Instrument *self, double hz)
{
    self->state.frequency_hz = limit(self, hz, 1e-6, max_hz(self));
}

static void set_amplitude(Instrument *self, double setting)
{
    self->state.amplitude_vpp = limit(self, setting * volts_per_setting(self), 0.002, 20);
}

static void set_level(Instrument *self, double setting)
{
    double room_v = 10 - (self->state.shape == INSTRUMENT_DC ? 0 : self->state.amplitude_vpp / 2);
    double level_v = limit(self, setting * volts_per_setting(self), -room_v, room_v);
    /* Four digits. */
    double step_v = fabs(level_v) >= 1 ? 1e-3 : 1e-4;
    self->state.level_v = round(level_v / step_v) * step_v;
}

static gboolean set_shape(Instrument *self, const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(shape_names); i++) {
        if (g_str_equal(name, shape_names[i])) {
            self->state.shape = (InstrumentShape)i;
            set_frequency(self, self->state.frequency_hz);
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean apply(Instrument *self, const char *shape, const char *arguments)
{
    g_auto(GStrv) numbers = g_strsplit(arguments, ",", -1);
    if (g_strv_length(numbers) < 3 || !set_shape(self, shape))
        return FALSE;
    if (self->state.shape != INSTRUMENT_DC) {
        set_frequency(self, g_ascii_strtod(numbers[0], NULL));
        set_amplitude(self, g_ascii_strtod(numbers[1], NULL));
    }
    set_level(self, g_ascii_strtod(numbers[2], NULL));
    self->state.on |= !self->rigol;
    return TRUE;
}

static gboolean obey(Instrument *self, const char *header, const char *argument)
{
    double number = g_ascii_strtod(argument, NULL);
    if (g_str_equal(header, "*RST"))
        reset(self);
    else if (g_str_equal(header, "*CLS"))
        g_queue_clear_full(&self->errors, g_free);
    else if (g_str_equal(header, "OUTP1"))
        self->state.on = g_str_equal(argument, "ON");
    else if (g_str_equal(header, "OUTP1:LOAD"))
        self->high_impedance = g_str_equal(argument, "INF");
    else if (g_str_equal(header, "SOUR1:FREQ"))
        set_frequency(self, number);
    else if (g_str_equal(header, "SOUR1:VOLT"))
        set_amplitude(self, number);
    else if (g_str_equal(header, "SOUR1:VOLT:OFFS"))
        set_level(self, number);
    else if (g_str_equal(header, "SOUR1:FUNC:RAMP:SYMM"))
        self->state.symmetry = number / 100;
    else if (g_str_equal(header, "SOUR1:FUNC"))
        return set_shape(self, argument);
    else if (g_str_has_prefix(header, "SOUR1:APPL:"))
        return apply(self, header + strlen("SOUR1:APPL:"), argument);
    else
        return g_str_equal(header, "SOUR1:VOLT:UNIT") && g_str_equal(argument, "VPP");
    return TRUE;
}

static char *describe_signal(const Instrument *self)
{
    const char *shape = shape_names[self->state.shape];
    double hz = self->state.frequency_hz;
    double vpp = self->state.amplitude_vpp / volts_per_setting(self);
    double level = self->state.level_v / volts_per_setting(self);
    if (!self->rigol)
        return g_strdup_printf("\"%s %+.15E,%+.13E,%+.13E\"", shape, hz, vpp, level);
    if (self->state.shape == INSTRUMENT_DC)
        return g_strdup_printf("\"DC,DEF,DEF,%E\"", level);
    return g_strdup_printf("\"%s,%E,%E,%E,0.000000E+00\"", shape, hz, vpp, level);
}

static char *answer(Instrument *self, const char *query)
{
    static const char *const states[2][2] = {{"0", "1"}, {"OFF", "ON"}};
    if (g_str_equal(query, "*IDN?"))
        return g_strdup(self->identity);
    if (g_str_equal(query, "SYST:ERR?") && self->errors.length > 0)
        return g_queue_pop_head(&self->errors);
    if (g_str_equal(query, "SYST:ERR?"))
        return g_strdup(self->rigol ? "0,\"No error\"" : "+0,\"No error\"");
    if (g_str_equal(query, "OUTP1?"))
        return g_strdup(states[self->rigol][self->state.on]);
    if (g_str_equal(query, "OUTP1:LOAD?"))
        return g_strdup_printf("%+E", self->high_impedance ? HIGH_IMPEDANCE : 50);
    if (g_str_equal(query, "SOUR1:FREQ? MAX"))
        return g_strdup_printf("%+E", max_hz(self));
    return g_str_equal(query, "SOUR1:APPL?") ? describe_signal(self) : NULL;
}

static InstrumentOutput output_of(const Instrument *self)
{
    InstrumentOutput output = self->state;
    if (output.shape == INSTRUMENT_DC)
        output.amplitude_vpp = 0;
    return output;
}

/* Returns the reply, or NULL. */
static char *execute(Instrument *self, const char *line)
{
    line += *line == ':';
    char *reply = answer(self, line);
    if (reply)
        return reply;
    g_auto(GStrv) parts = g_strsplit(line, " ", 2);
    if (!parts[0] || !obey(self, parts[0], parts[1] ? parts[1] : ""))
        queue_error(self, "-113,\"Undefined header\"");
    InstrumentOutput output = output_of(self);
    if (self->on_output)
        self->on_output(&output, self->user_data);
    return NULL;
}

/* Returns FALSE to hang up. */
static gboolean receive(Instrument *self, const char *line, char **reply)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    self->lines++;
    if (!self->fault_text || !strstr(line, self->fault_text) || self->fault_skip-- > 0) {
        *reply = execute(self, line);
        return TRUE;
    }
    self->fault_text = NULL;
    if (self->fault == INSTRUMENT_REFUSES)
        queue_error(self, "-221,\"Settings conflict\"");
    else if (self->fault == INSTRUMENT_BABBLES)
        *reply = g_strdup("\033[2J\xff");
    else if (self->fault == INSTRUMENT_FLOODS)
        *reply = g_strnfill(20000, 'x');
    else if (self->fault == INSTRUMENT_DIES)
        g_cancellable_cancel(self->stop);
    return self->fault != INSTRUMENT_HANGS_UP && self->fault != INSTRUMENT_DIES;
}

static void converse(Instrument *self, GIOStream *connection)
{
    g_autoptr(GDataInputStream) input =
        g_data_input_stream_new(g_io_stream_get_input_stream(connection));
    for (;;) {
        g_autofree char *line = g_data_input_stream_read_line(input, NULL, self->stop, NULL);
        g_autofree char *reply = NULL;
        if (!line || !receive(self, line, &reply))
            return;
        if (reply)
            g_output_stream_printf(g_io_stream_get_output_stream(connection), NULL, self->stop,
                                   NULL, "%s\n", reply);
    }
}

static gpointer serve(gpointer data)
{
    Instrument *self = data;
    while (!g_cancellable_is_cancelled(self->stop)) {
        g_autoptr(GSocketConnection) connection =
            g_socket_listener_accept(self->listener, NULL, self->stop, NULL);
        if (connection)
            converse(self, G_IO_STREAM(connection));
    }
    g_socket_listener_close(self->listener);
    return NULL;
}

static guint listen_on_loopback(GSocketListener *listener)
{
    g_autoptr(GSocketAddress) any_port = g_inet_socket_address_new_from_string("127.0.0.1", 0);
    g_autoptr(GSocketAddress) bound = NULL;
    g_autoptr(GError) error = NULL;
    g_socket_listener_add_address(listener, any_port, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP,
                                  NULL, &bound, &error);
    g_assert_no_error(error);
    return g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound));
}

Instrument *instrument_start(const char *identity, InstrumentOutputFunc on_output,
                             gpointer user_data)
{
    Instrument *self = g_new0(Instrument, 1);
    self->identity = g_strdup(identity);
    self->rigol = g_ascii_strncasecmp(identity, "Rigol", strlen("Rigol")) == 0;
    self->on_output = on_output;
    self->user_data = user_data;
    g_mutex_init(&self->lock);
    reset(self);
    self->state.on = TRUE;
    queue_error(self, "-410,\"Query INTERRUPTED\"");

    self->listener = g_socket_listener_new();
    self->name = g_strdup_printf("scpi:127.0.0.1:%u", listen_on_loopback(self->listener));
    self->stop = g_cancellable_new();
    self->thread = g_thread_new("instrument", serve, self);
    return self;
}

void instrument_stop(Instrument *instrument)
{
    g_cancellable_cancel(instrument->stop);
    g_thread_join(instrument->thread);
    g_object_unref(instrument->stop);
    g_object_unref(instrument->listener);
    g_queue_clear_full(&instrument->errors, g_free);
    g_mutex_clear(&instrument->lock);
    g_free(instrument->identity);
    g_free(instrument->name);
    g_free(instrument);
}

const char *instrument_name(const Instrument *instrument)
{
    return instrument->name;
}

InstrumentOutput instrument_output(Instrument *instrument)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&instrument->lock);
    return output_of(instrument);
}

guint instrument_line_count(Instrument *instrument)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&instrument->lock);
    return instrument->lines;
}

void instrument_plant_fault(Instrument *instrument, InstrumentFault fault, const char *text,
                            guint skip)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&instrument->lock);
    instrument->fault = fault;
    instrument->fault_text = text;
    instrument->fault_skip = skip;
}

void instrument_press(Instrument *instrument, const char *command)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&instrument->lock);
    g_free(execute(instrument, command));
}
