#include "io/capture/logic/framer.h"

/* With no line start in so many samples, the recording is one record. */
#define MAX_OPENING (1u << 22)

static GArray *new_samples(void)
{
    return g_array_new(FALSE, FALSE, sizeof(int));
}

void afe_framer_init(AfeFramer *framer, AfeFileSource *source, const AfeBus *bus)
{
    *framer = (AfeFramer){.source = source,
                          .bus = bus,
                          .line = new_samples(),
                          .opening = new_samples(),
                          .ready = new_samples()};
}

void afe_framer_clear(AfeFramer *framer)
{
    g_array_unref(framer->line);
    g_array_unref(framer->opening);
    g_array_unref(framer->ready);
    g_clear_error(&framer->error);
}

static const char *line_pin(const AfeFramer *framer)
{
    const AfeChip *chip = framer->source->info->chip;
    return chip->pins.names[chip->timing.line];
}

static void give(AfeFramer *framer, GArray *samples, guint64 count)
{
    g_array_append_vals(framer->ready, samples->data, (guint)count);
    g_array_set_size(samples, 0);
}

static void close_line(AfeFramer *framer, gboolean by_end_of_file)
{
    AfeFileSource *source = framer->source;
    guint length = framer->line->len;
    gboolean first = source->pixels == 0;
    if (first)
        source->pixels = source->options->pixels ? source->options->pixels : length;

    if (by_end_of_file && !first && length < source->pixels) {
        afe_file_info_warn(source->info,
                           _("The recording ends within a line, which was left out."));
    } else if (length == 0 || length < source->pixels ||
               (length > source->pixels && !by_end_of_file)) {
        afe_file_info_set_error(
            source->info, "pixels", &framer->error,
            length == 0 ? _("%s frames no pixel in line %llu. If it only marks a line’s start, "
                            "give --pixels; otherwise check --pins.")
                        : _("%s frames lines of different lengths, from line %llu on, or shorter "
                            "ones than --pixels. Give --pixels with the shortest."),
            line_pin(framer), (unsigned long long)framer->starts);
    } else {
        /* A recording that the line pin triggered begins with a whole line. */
        if (first && framer->opening_length == framer->in_line &&
            framer->opening->len >= source->pixels)
            give(framer, framer->opening, source->pixels);
        give(framer, framer->line, source->pixels);
    }
}

static void on_line_start(gpointer data)
{
    AfeFramer *framer = data;
    if (framer->error)
        return;
    if (framer->unwanted_lines > 0) {
        framer->unwanted_lines--;
        return;
    }
    framer->stale = 0;
    if (framer->is_record) {
        afe_file_info_set_error(framer->source->info, "pins", &framer->error,
                                _("%s starts a line only after millions of samples. Add %s=none to "
                                  "--pins to read one record."),
                                line_pin(framer), line_pin(framer));
    } else if (framer->starts > 0) {
        close_line(framer, FALSE);
    } else {
        g_array_append_vals(framer->opening, framer->line->data, framer->line->len);
        /* A write may have cut into the line before. */
        framer->opening_length = framer->source->section.start > 0 ? G_MAXUINT64 : framer->in_line;
    }
    g_array_set_size(framer->line, 0);
    framer->in_line = 0;
    framer->starts++;
}

static void on_sample(int code, gboolean in_line, gpointer data)
{
    AfeFramer *framer = data;
    AfeFileSource *source = framer->source;
    if (framer->stale > 0) {
        framer->stale--;
        return;
    }
    guint64 pixels = framer->starts > 0 ? source->options->pixels : 0;
    /* A chip with a bus of its own goes on converting, so its line pin may be a short pulse. */
    gboolean runs_on = pixels && !framer->bus->floats;
    framer->in_line += in_line;
    if (framer->error || !(in_line || runs_on) || (pixels && framer->line->len == pixels))
        return;
    g_array_append_val(framer->is_record ? framer->ready : framer->line, code);
    if (framer->starts == 0 && framer->line->len == MAX_OPENING) {
        framer->is_record = TRUE;
        give(framer, framer->line, MAX_OPENING);
    }
    if (framer->line->len > AFE_FILE_MAX_PIXELS)
        afe_file_info_set_error(source->info, "pins", &framer->error,
                                _("A line is longer than the limit of %u pixels. Add %s=none to "
                                  "--pins to read one record."),
                                AFE_FILE_MAX_PIXELS, line_pin(framer));
}

const AfeBusListener afe_framer_listener = {on_line_start, on_sample};

void afe_framer_finish(AfeFramer *framer)
{
    /* A line alone in its file is one record, however it ends. */
    if (framer->starts == 0 || (framer->starts == 1 && framer->opening_length != framer->in_line &&
                                !framer->source->options->pixels))
        give(framer, framer->line, framer->line->len);
    else
        close_line(framer, TRUE);
}
