#include "hw/listen/listen.h"

#include "base/i18n.h"
#include "hw/adapters.h"
#include "hw/fpga/listener.h"
#include "hw/ftdi/module.h"
#include "hw/listen/lines.h"
#include "hw/sigrok/sigrok.h"

#include <string.h>

#define SUFFIX "listen"

typedef struct {
    AfeBoardLines board;
    gpointer control; /* the state of afe_ftdi_backend, or NULL */
} Listening;

typedef AfeTap *(*OpenTap)(const AfeChip *chip, const char *argument,
                           const AfeDeviceOptions *options, GError **error);

gboolean afe_fpga_argument_listens(const char *argument)
{
    const char *colon = strrchr(argument, ':');
    return g_ascii_strcasecmp(colon ? colon + 1 : argument, SUFFIX) == 0;
}

/* "" or what follows "ftdi:"; NULL for another device. */
static const char *control_serial(const char *name)
{
    gsize length = strlen(afe_ftdi_backend.scheme);
    if (strcspn(name, ":") != length || g_ascii_strncasecmp(name, afe_ftdi_backend.scheme, length))
        return NULL;
    return name[length] ? name + length + 1 : "";
}

gboolean afe_listen_check_options(const AfeChip *chip, const AfeDeviceOptions *options,
                                  GError **error)
{
    if (chip->timing.n_phases == 0)
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("The chip file of the %s describes no timing, so its bus cannot be read."),
            chip->name);
    if (!options->control && (options->reset || options->trace_path))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A device that only listens has no use for --reset or --trace without "
                          "--control."));
    if (!options->control)
        return TRUE;
    if (!control_serial(options->control))
        return afe_fail(error, AFE_ERROR_INPUT, _("--control takes ftdi[:SERIAL], not “%s”."),
                        options->control);
    if (options->assume)
        return afe_fail(error, AFE_ERROR_INPUT, _("Give either --control or --assume."));
    if (chip->serial.kind == AFE_SERIAL_BUS)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s takes its registers over the data bus, where --control would "
                          "fight your board. Give their values with --assume."),
                        chip->name);
    return TRUE;
}

/* The iCEBreaker is an FTDI adapter too, so a plain "ftdi" means the other one. */
static char *choose_adapter(const AfeTap *tap, const char *serial)
{
    g_autoptr(GPtrArray) adapters = *serial ? NULL : afe_adapters_list(NULL);
    for (guint i = 0; adapters && adapters->len == 2 && i < 2; i++) {
        g_autofree char *own =
            g_strconcat("fpga:", ((AfeAdapter *)adapters->pdata[i])->serial, ":" SUFFIX, NULL);
        if (g_str_equal(own, tap->name))
            return g_strdup(((AfeAdapter *)adapters->pdata[1 - i])->serial);
    }
    return g_strdup(serial);
}

static gboolean open_control(Listening *listening, const AfeDeviceOptions *options, GError **error)
{
    const AfeTap *tap = listening->board.tap;
    g_autofree char *serial = choose_adapter(tap, control_serial(options->control));
    listening->control = afe_ftdi_open_serial_port(tap->chip, serial, options, error);
    return listening->control != NULL;
}

static void add_sentence(GString *text, const char *sentence)
{
    if (sentence)
        g_string_append_printf(text, "%s%s", text->len ? " " : "", sentence);
}

static char *list_caveats(const Listening *listening, const AfeRegisters *registers)
{
    const AfeBoardLines *board = &listening->board;
    const AfeChip *chip = board->tap->chip;
    g_autoptr(GString) text = g_string_new(NULL);
    if (board->tap->made_up)
        add_sentence(text, _("This driver makes up its samples."));
    add_sentence(text, board->risk);
    if (board->has_close_calls) {
        g_autofree char *late = g_strdup_printf(
            _("%s changes together with the edge of %s that senses it, so the "
              "bus may have been read one clock late."),
            chip->pins.names[chip->timing.cycle_pin], chip->pins.names[chip->timing.clock]);
        add_sentence(text, late);
    }
    if (!listening->control)
        add_sentence(text, _("The registers were not read: they are the defaults, and what "
                             "--assume says."));
    if (afe_board_lines_hide_channels(board, registers))
        add_sentence(text, _("The pins do not show where the channels’ sequence starts, so their "
                             "names may be mixed up."));
    return text->len ? g_strdup(text->str) : NULL;
}

static gboolean listen_close(gpointer state, GError **error)
{
    g_autofree Listening *listening = state;
    AfeTap *tap = listening->board.tap;
    g_free(listening->board.risk);
    gboolean closed = !listening->control || afe_ftdi_backend.close(listening->control, error);
    return (!tap || tap->close(tap, closed ? error : NULL)) && closed;
}

static gpointer open_with(OpenTap open_tap, const AfeChip *chip, const char *argument,
                          const AfeDeviceOptions *options, AfeDeviceInfo *info, GError **error)
{
    if (!afe_listen_check_options(chip, options, error))
        return NULL;
    Listening *listening = g_new0(Listening, 1);
    AfeTap *tap = open_tap(chip, argument, options, error);
    listening->board = (AfeBoardLines){.tap = tap, .stated_hz = options->clock_hz};
    if (!tap || (options->control && !open_control(listening, options, error))) {
        listen_close(listening, NULL);
        return NULL;
    }
    info->name = g_strdup(tap->name);
    info->simulated = tap->made_up;
    info->listens = TRUE;
    info->assumes = !listening->control;
    info->clock_hz = NAN;
    return listening;
}

static gpointer open_fpga(const AfeChip *chip, const char *argument,
                          const AfeDeviceOptions *options, AfeDeviceInfo *info,
                          G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    const char *colon = strrchr(argument, ':');
    g_autofree char *serial = g_strndup(argument, colon ? (gsize)(colon - argument) : 0);
    return open_with(afe_fpga_listener_open, chip, serial, options, info, error);
}

gboolean afe_sigrok_argument_is_demo(const char *argument)
{
    g_autofree char *driver = g_ascii_strdown(argument, (gssize)strcspn(argument, ":"));
    return g_str_equal(driver, AFE_SIGROK_DEMO);
}

static gpointer open_sigrok(const AfeChip *chip, const char *argument,
                            const AfeDeviceOptions *options, AfeDeviceInfo *info,
                            G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    return open_with(afe_sigrok_open, chip, argument, options, info, error);
}

static gboolean listen_survey(gpointer state, const AfeRegisters *registers, AfeDeviceInfo *info,
                              GCancellable *cancellable, GError **error)
{
    Listening *listening = state;
    AfeBoardLines *board = &listening->board;
    if (!afe_board_lines_survey(board, registers, cancellable, error))
        return FALSE;
    info->clock_hz = board->clock_hz;
    info->max_pixels = board->pixels;
    info->caveat = list_caveats(listening, registers);
    info->no_tests = g_strdup(board->risk);
    if (!info->no_tests && afe_board_lines_hide_channels(board, registers))
        info->no_tests = g_strdup(_("The pins do not show which channel a sample belongs to."));
    return TRUE;
}

static guint32 listen_suspects(gpointer state)
{
    return ((Listening *)state)->board.tap->suspect;
}

static gboolean listen_write(gpointer state, const AfeRegisterValue *writes, gsize count,
                             GError **error)
{
    return afe_ftdi_backend.write(((Listening *)state)->control, writes, count, error);
}

static gboolean listen_read(gpointer state, AfeRegisterValue *reads, gsize count, GError **error)
{
    return afe_ftdi_backend.read(((Listening *)state)->control, reads, count, error);
}

static gboolean listen_capture(gpointer state, AfeCapture *capture, G_GNUC_UNUSED gboolean clamp,
                               GCancellable *cancellable, GError **error)
{
    return afe_board_lines_capture(&((Listening *)state)->board, capture, cancellable, error);
}

const AfeBackend afe_fpga_listen_backend = {
    .scheme = "fpga",
    .open = open_fpga,
    .close = listen_close,
    .write = listen_write,
    .read = listen_read,
    .survey = listen_survey,
    .suspects = listen_suspects,
    .capture = listen_capture,
};

const AfeBackend afe_sigrok_backend = {
    .scheme = "sigrok",
    .open = open_sigrok,
    .close = listen_close,
    .write = listen_write,
    .read = listen_read,
    .survey = listen_survey,
    .suspects = listen_suspects,
    .capture = listen_capture,
};
