/* A sigrok session: a zip archive of a key file, "metadata", and of logic samples in pieces. */
#include "base/number.h"
#include "io/capture/logic/logic.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <unistd.h>

#define MAX_UNIT_SIZE 8
#define DEVICE "device 1"

typedef struct {
    AfeFileSource *source;
    struct archive *archive;
    char *stem; /* of the pieces' names */
    guint unit_size;
    guint8 bits[8 * MAX_UNIT_SIZE]; /* by column: the probe's bit in a sample */
    AfeProbeMap map;

    guint pieces;
    gboolean in_piece;
    guint8 buffer[AFE_FILE_MAX_HEADER_SIZE];
    gsize kept; /* bytes of a sample that the last read cut short */
    guint64 time;
    guint64 last;
} Session;

static void free_session(gpointer state)
{
    Session *session = state;
    g_clear_pointer(&session->archive, archive_read_free);
    g_free(session->stem);
    g_free(session);
}

static gboolean fail_damaged(const Session *session, GError **error)
{
    return afe_file_source_fail(session->source, NULL, error,
                                _("The sigrok session is damaged. Save it again."));
}

static gboolean rewind_archive(Session *session, GError **error)
{
    g_clear_pointer(&session->archive, archive_read_free);
    session->archive = archive_read_new();
    archive_read_support_format_zip_seekable(session->archive);
    lseek(session->source->fd, 0, SEEK_SET);
    return archive_read_open_fd(session->archive, session->source->fd, sizeof session->buffer) ==
               ARCHIVE_OK ||
           fail_damaged(session, error);
}

/* `name` is NULL after the last entry. */
static gboolean next_entry(Session *session, const char **name, GError **error)
{
    struct archive_entry *entry;
    int status = archive_read_next_header(session->archive, &entry);
    *name = NULL;
    if (status == ARCHIVE_EOF)
        return TRUE;
    if (status < ARCHIVE_WARN)
        return fail_damaged(session, error);
    *name = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "";
    return !g_cancellable_set_error_if_cancelled(session->source->cancellable, error);
}

static gboolean load_metadata(Session *session, GKeyFile *keys, GError **error)
{
    const char *name;
    do {
        if (!next_entry(session, &name, error))
            return FALSE;
        if (!name)
            return afe_file_source_fail(
                session->source, NULL, error,
                _("This is a zip archive, but not a sigrok session. Save a spreadsheet as CSV and "
                  "an array as .npy, or unpack the archive."));
    } while (!g_str_equal(name, "metadata"));
    gssize size = archive_read_data(session->archive, session->buffer, sizeof session->buffer);
    return (size > 0 && (gsize)size < sizeof session->buffer &&
            !memchr(session->buffer, '\0', size) &&
            g_key_file_load_from_data(keys, (char *)session->buffer, size, G_KEY_FILE_NONE,
                                      NULL)) ||
           fail_damaged(session, error);
}

static gboolean read_metadata(Session *session, AfeLogicTime *time, GError **error)
{
    g_autoptr(GKeyFile) keys = g_key_file_new();
    if (!load_metadata(session, keys, error))
        return FALSE;
    session->stem = g_key_file_get_value(keys, DEVICE, "capturefile", NULL);
    session->unit_size = g_key_file_get_integer(keys, DEVICE, "unitsize", NULL);
    if (!session->stem || session->unit_size == 0 || session->unit_size > MAX_UNIT_SIZE)
        return afe_file_source_fail(session->source, NULL, error,
                                    _("The sigrok session has no logic probes, or more than 64."));
    for (guint bit = 0; bit < 8 * session->unit_size; bit++) {
        g_autofree char *key = g_strdup_printf("probe%u", bit + 1);
        g_autofree char *name = g_key_file_get_value(keys, DEVICE, key, NULL);
        if (!name)
            continue;
        session->bits[session->source->info->columns->len] = (guint8)bit;
        afe_file_info_add_column(session->source->info, afe_printable(name, strlen(name)),
                                 AFE_COLUMN_PROBE);
    }
    g_autofree char *rate = g_key_file_get_value(keys, DEVICE, "samplerate", NULL);
    double hz;
    *time = (AfeLogicTime){.sample_period = 1, .every_sample = TRUE};
    if (rate && afe_number_parse_hz(rate, &hz) && hz > 0)
        time->seconds = 1 / hz;
    return TRUE;
}

static void feed_samples(AfeLogic *logic, Session *session, gsize size)
{
    gboolean every = afe_logic_wants_every_sample(logic);
    guint n_pins = session->map.count;
    gsize at = 0;
    for (; at + session->unit_size <= size; at += session->unit_size, session->time++) {
        guint64 sample = 0;
        for (guint i = 0; i < session->unit_size; i++)
            sample |= (guint64)session->buffer[at + i] << 8 * i;
        if (sample == session->last && session->time > 0 && !every)
            continue;
        session->last = sample;
        AfePinLevels levels = {0};
        for (guint pin = 0; pin < n_pins; pin++) {
            if (session->map.probe[pin] >= 0)
                levels.high |= (guint32)(sample >> session->bits[session->map.probe[pin]] & 1)
                               << pin;
        }
        afe_logic_feed(logic, (double)session->time, levels);
    }
    session->kept = size - at;
    memmove(session->buffer, session->buffer + at, session->kept);
}

static gboolean next_piece(AfeLogic *logic, Session *session, GError **error)
{
    const char *name;
    if (!next_entry(session, &name, error))
        return FALSE;
    if (!name) {
        afe_logic_end(logic, (double)session->time);
        return TRUE;
    }
    if (!g_str_has_prefix(name, session->stem))
        return TRUE;
    g_autofree char *expected = g_strdup_printf("%s-%u", session->stem, ++session->pieces);
    session->in_piece = TRUE;
    /* Old sessions have one piece, with no number. */
    return g_str_equal(name, expected) ||
           (session->pieces == 1 && g_str_equal(name, session->stem)) ||
           afe_file_source_fail(
               session->source, NULL, error,
               _("The pieces of the sigrok session are out of order, or one is missing. "
                 "Save it again with sigrok."));
}

static gboolean pump(AfeLogic *logic, gpointer state, GError **error)
{
    Session *session = state;
    if (!session->in_piece)
        return next_piece(logic, session, error);
    gssize size = archive_read_data(session->archive, session->buffer + session->kept,
                                    sizeof session->buffer - session->kept);
    if (size < 0)
        return fail_damaged(session, error);
    session->in_piece = size > 0;
    session->source->offset = MAX(lseek(session->source->fd, 0, SEEK_CUR), 0);
    feed_samples(logic, session, session->kept + size);
    return !g_cancellable_set_error_if_cancelled(session->source->cancellable, error);
}

static gboolean open_session(AfeFileSource *source, GError **error)
{
    Session *session = g_new0(Session, 1);
    session->source = source;
    AfeLogic *logic = afe_logic_new(source, pump, session, free_session);
    AfeLogicTime time = {0};
    return rewind_archive(session, error) && read_metadata(session, &time, error) &&
           rewind_archive(session, error) && afe_logic_start(logic, time, &session->map, error);
}

const AfeFormat afe_format_sigrok = {open_session, afe_logic_read, afe_logic_free};
