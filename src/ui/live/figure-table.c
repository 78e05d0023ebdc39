#include "ui/live/figure-table.h"

#include "base/i18n.h"
#include "ui/widgets/widgets.h"

#include <math.h>

#define VIEW(view) (1U << (view))
#define NOISE VIEW(AFE_LIVE_VIEW_NOISE)
#define LEVELS (VIEW(AFE_LIVE_VIEW_SCOPE) | VIEW(AFE_LIVE_VIEW_HISTOGRAM))

static const struct {
    const char *title;
    const char *tooltip;
    guint views;
    int decimals; /* -1: none for whole codes, and two for an average */
} columns[AFE_N_FIGURES] = {
    [AFE_FIGURE_MEAN] = {N_("Mean"), N_("The mean code"), LEVELS, 2},
    [AFE_FIGURE_RMS] = {N_("AC RMS"),
                        N_("The standard deviation in LSB: the mean is removed. It is noise only "
                           "where the signal is flat."),
                        LEVELS, 2},
    [AFE_FIGURE_PEAK_TO_PEAK] = {N_("Peak-to-peak"), N_("The highest code minus the lowest"),
                                 LEVELS, -1},
    [AFE_FIGURE_MIN] = {N_("Min"), N_("The lowest code"), LEVELS, -1},
    [AFE_FIGURE_MAX] = {N_("Max"), N_("The highest code"), LEVELS, -1},
    [AFE_FIGURE_CURSOR_A] = {N_("At A"), N_("The channel’s pixel nearest to cursor A"),
                             VIEW(AFE_LIVE_VIEW_SCOPE), -1},
    [AFE_FIGURE_CURSOR_B] = {N_("At B"), N_("The channel’s pixel nearest to cursor B"),
                             VIEW(AFE_LIVE_VIEW_SCOPE), -1},
    [AFE_FIGURE_CURSOR_DIFFERENCE] = {N_("B − A"), N_("The difference in LSB"),
                                      VIEW(AFE_LIVE_VIEW_SCOPE), -1},
    [AFE_FIGURE_SAMPLES] = {N_("Samples"), N_("The number of samples used"),
                            VIEW(AFE_LIVE_VIEW_HISTOGRAM), 0},
    [AFE_FIGURE_CLIPPED] = {N_("Clipped"), N_("Samples at the lowest or the highest code"), LEVELS,
                            0},
    [AFE_FIGURE_TONE_HZ] =
        {N_("Tone"), N_("The tone’s frequency, aliased into the channel’s first Nyquist zone"),
         VIEW(AFE_LIVE_VIEW_SPECTRUM), 0},
    [AFE_FIGURE_TONE_DBFS] = {N_("Level (dBFS)"),
                              N_("The tone’s level relative to a full-scale sine"),
                              VIEW(AFE_LIVE_VIEW_SPECTRUM), 2},
    [AFE_FIGURE_SNR_DB] = {N_("SNR (dB)"), N_("Signal to noise ratio"),
                           VIEW(AFE_LIVE_VIEW_SPECTRUM), 1},
    [AFE_FIGURE_SINAD_DB] = {N_("SINAD (dB)"), N_("Signal to noise and distortion ratio"),
                             VIEW(AFE_LIVE_VIEW_SPECTRUM), 1},
    [AFE_FIGURE_THD_DB] = {N_("THD (dB)"), N_("Total harmonic distortion"),
                           VIEW(AFE_LIVE_VIEW_SPECTRUM), 1},
    [AFE_FIGURE_SFDR_DB] = {N_("SFDR (dB)"), N_("Spurious-free dynamic range"),
                            VIEW(AFE_LIVE_VIEW_SPECTRUM), 1},
    [AFE_FIGURE_ENOB] = {N_("ENOB"), N_("Effective number of bits"), VIEW(AFE_LIVE_VIEW_SPECTRUM),
                         2},
    [AFE_FIGURE_NOISE] = {N_("Noise"), N_("The temporal noise of the latest lines, in LSB rms"),
                          NOISE, 2},
    [AFE_FIGURE_FLOOR_DB] = {N_("Floor (dB)"), N_("The rms noise relative to full scale."), NOISE,
                             1},
    [AFE_FIGURE_ROW_NOISE] = {N_("Row noise"),
                              N_("The part of the noise that a line’s pixels share."), NOISE, 2},
    [AFE_FIGURE_PIXEL_NOISE] = {N_("Pixel noise"),
                                N_("The part of the noise that a line’s pixels do not share."),
                                NOISE, 2},
    [AFE_FIGURE_FIXED_PATTERN] =
        {N_("Fixed pattern"), N_("The spread of the pixels’ mean levels, less the temporal noise."),
         NOISE, 2},
    [AFE_FIGURE_SPUR] = {N_("Strongest tone"), N_("The strongest tone’s level, in LSB rms"), NOISE,
                         2},
    [AFE_FIGURE_SPUR_FREQUENCY] = {N_("Frequency"),
                                   N_("The frequency of the strongest tone at a steady input."),
                                   NOISE, 0},
};

struct _AfeFigureTable {
    GtkGrid parent;
    AfeLive *live;
    /* What the rows and columns were built for. */
    AfeFrameChannel channels[AFE_MAX_CHANNELS];
    guint used;
    gboolean cursors;
};

G_DEFINE_FINAL_TYPE(AfeFigureTable, afe_figure_table, GTK_TYPE_GRID)

static GtkWidget *cell_at(AfeFigureTable *self, int figure, guint channel)
{
    return gtk_grid_get_child_at(GTK_GRID(self), figure + 1, (int)channel + 1);
}

static void on_toggled(AfeFigureTable *self, GtkCheckButton *button)
{
    int row = 0;
    guint hidden = 0;
    gtk_grid_query_child(GTK_GRID(self), GTK_WIDGET(button), NULL, &row, NULL, NULL);
    g_object_get(self->live, "hidden", &hidden, NULL);
    guint bit = 1U << (row - 1);
    g_object_set(self->live, "hidden",
                 gtk_check_button_get_active(button) ? hidden & ~bit : hidden | bit, NULL);
}

static void add_switch(AfeFigureTable *self, guint channel)
{
    const AfeFrameChannel *about = &self->channels[channel];
    GtkWidget *button = gtk_check_button_new();
    GtkWidget *label = gtk_label_new(NULL);
    g_autofree char *name = g_strdup_printf(_("Show %s"), about->label);
    afe_label_set_channel(GTK_LABEL(label), about->label, about->colour);
    gtk_check_button_set_child(GTK_CHECK_BUTTON(button), label);
    afe_widget_set_label(button, name);
    gtk_grid_attach(GTK_GRID(self), button, 0, (int)channel + 1, 1, 1);
    afe_follow(button, "toggled", on_toggled, self);
}

static void add_column(AfeFigureTable *self, int figure)
{
    const char *title = _(columns[figure].title);
    GtkWidget *heading = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 1.0F,
                                      "tooltip-text", _(columns[figure].tooltip), NULL);
    gtk_widget_add_css_class(heading, "caption-heading");
    gtk_grid_attach(GTK_GRID(self), heading, figure + 1, 0, 1, 1);
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        if (!(self->used >> channel & 1))
            continue;
        GtkWidget *cell = g_object_new(GTK_TYPE_LABEL, "xalign", 1.0F, "width-chars", 8, NULL);
        g_autofree char *about = g_strdup_printf("%s, %s", self->channels[channel].label, title);
        gtk_widget_add_css_class(cell, "numeric");
        gtk_accessible_update_property(GTK_ACCESSIBLE(cell), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                       about, -1);
        gtk_grid_attach(GTK_GRID(self), cell, figure + 1, (int)channel + 1, 1, 1);
    }
}

static void build(AfeFigureTable *self, const AfeLiveReading *reading, gboolean cursors)
{
    guint used = reading ? afe_pattern_channels(&reading->frame->pattern) : 0;
    gboolean same = used == self->used && cursors == self->cursors;
    for (guint i = 0; reading && i < reading->frame->n_channels; i++) {
        same &= g_str_equal(self->channels[i].label, reading->frame->channels[i].label);
        self->channels[i] = reading->frame->channels[i];
    }
    if (same)
        return;
    self->used = used;
    self->cursors = cursors;
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self)));)
        gtk_grid_remove(GTK_GRID(self), child);

    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        if (used >> channel & 1)
            add_switch(self, channel);
    for (int figure = 0; reading && figure < AFE_N_FIGURES; figure++) {
        gboolean at_cursor =
            figure >= AFE_FIGURE_CURSOR_A && figure <= AFE_FIGURE_CURSOR_DIFFERENCE;
        if (columns[figure].views & VIEW(reading->view) && (cursors || !at_cursor))
            add_column(self, figure);
    }
}

static char *format(const AfeLiveReading *reading, guint channel, int figure)
{
    double value = reading->figures[channel][figure];
    if (!isfinite(value))
        return g_strdup("–");
    if (figure == AFE_FIGURE_SPUR_FREQUENCY)
        return g_strdup(reading->spur_frequencies[channel]);
    if (figure == AFE_FIGURE_TONE_HZ)
        return g_strdup_printf("%.2f kHz", value / 1000);
    int decimals = columns[figure].decimals;
    return g_strdup_printf("%.*f", decimals >= 0 ? decimals : reading->averaged > 1 ? 2 : 0, value);
}

static void fill_row(AfeFigureTable *self, const AfeLiveReading *reading, guint channel)
{
    for (int figure = 0; figure < AFE_N_FIGURES; figure++) {
        GtkWidget *cell = cell_at(self, figure, channel);
        if (!cell)
            continue;
        g_autofree char *text = format(reading, channel, figure);
        afe_label_update(GTK_LABEL(cell), text);
        if (figure == AFE_FIGURE_CLIPPED)
            afe_widget_set_class(cell, "error", reading->figures[channel][figure] > 0);
    }
}

void afe_figure_table_update(AfeFigureTable *self, AfeLive *live)
{
    const AfeLiveReading *reading = afe_live_get_reading(live);
    gboolean cursors = FALSE;
    guint hidden = 0;
    self->live = live;
    g_object_get(live, "cursors", &cursors, "hidden", &hidden, NULL);
    build(self, reading, cursors);
    for (guint channel = 0; reading && channel < AFE_MAX_CHANNELS; channel++) {
        if (!(self->used >> channel & 1))
            continue;
        gtk_check_button_set_active(GTK_CHECK_BUTTON(cell_at(self, -1, channel)),
                                    !(hidden >> channel & 1));
        fill_row(self, reading, channel);
    }
}

static void afe_figure_table_class_init(AfeFigureTableClass *class G_GNUC_UNUSED)
{
}

static void afe_figure_table_init(AfeFigureTable *self)
{
    gtk_grid_set_column_spacing(GTK_GRID(self), 14);
}
