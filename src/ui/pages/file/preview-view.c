#include "ui/pages/file/preview-view.h"

#include "base/i18n.h"
#include "bench/files/wording.h"
#include "result/format.h"
#include "ui/plot/plot-view.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/grid-view.h"

#define MAX_COLUMNS 12
#define MAX_ROWS 3
#define CYCLES_IN_VIEW 20
#define MAX_WRITES 1000

struct _AfePreviewView {
    GtkBox parent;
    AfeQuestionView *question;
    GtkBox *warnings;
    GtkGrid *facts;
    GtkWidget *table_frame;
    GtkGrid *table;
    AfeGridView *writes;
    AfePlotView *plot;
};

G_DEFINE_FINAL_TYPE(AfePreviewView, afe_preview_view, GTK_TYPE_BOX)

static void put_cell(AfePreviewView *self, guint column, guint row, const char *text,
                     const char *class)
{
    g_autofree char *line = afe_format_line(text);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", line, "xalign", 1.0F, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 24, "width-chars",
                                    (int)MIN(g_utf8_strlen(line, -1), 24), NULL);
    gtk_widget_add_css_class(label, class);
    gtk_grid_attach(self->table, label, (int)column, (int)row, 1, 1);
}

static void show_column(AfePreviewView *self, const AfeFileInfo *info, guint index)
{
    const AfeColumn *column = afe_file_info_column(info, index);
    const char *class = column->used ? "read" : "dim-label";
    g_autofree char *name = column->name ? g_strdup_printf("%u “%s”", index + 1, column->name)
                                         : g_strdup_printf("%u", index + 1);
    const char *kind = afe_translate(afe_column_kinds[column->kind].label);
    g_autofree char *role = g_strconcat(column->used ? "✓ " : "", kind, NULL);
    put_cell(self, index, 0, name, "heading");
    put_cell(self, index, 1, role, class);
    for (guint row = 0; row < MIN(info->rows->len, MAX_ROWS); row++) {
        GStrv cells = info->rows->pdata[row];
        if (index < g_strv_length(cells))
            put_cell(self, index, row + 2, cells[index], class);
    }
}

static void show_table(AfePreviewView *self, const AfeFileInfo *info)
{
    guint columns = info->columns->len;
    for (guint i = 0; i < MIN(columns, MAX_COLUMNS); i++)
        show_column(self, info, i);
    if (columns > MAX_COLUMNS)
        put_cell(self, MAX_COLUMNS, 0, "…", "heading");
}

static AfePlot *plot_histogram(const AfePreview *preview)
{
    AfePlot *plot = afe_plot_new(_("Histogram"), _("Code"), NULL, _("Samples"), NULL);
    AfeSeries *series = afe_plot_add_series(plot, "", afe_plot_channel_colour(NULL, 0),
                                            (gsize)1 << preview->info->bits);
    series->style = AFE_SERIES_STEPS;
    for (gsize code = 0; code < series->length; code++) {
        series->x[code] = (double)code;
        series->y[code] = (double)preview->histogram[code];
    }
    return plot;
}

/* A series for each channel, so that a wrong split shows at a glance. */
static void add_channel(AfePlot *plot, const AfePreview *preview, guint index)
{
    const AfeChannel *channel = preview->info->chip ? &preview->info->chip->channels[index] : NULL;
    gsize pixels = MIN(preview->pixels, AFE_PREVIEW_SAMPLES);
    gsize count = afe_pattern_count(&preview->pattern, preview->first_line, index, pixels);
    if (count == 0)
        return;
    AfeSeries *series =
        afe_plot_add_series(plot, channel ? afe_translate(channel->label) : "",
                            afe_plot_channel_colour(channel ? channel->name : NULL, index), count);
    for (gsize i = 0, point = 0; i < pixels; i++) {
        if (afe_pattern_channel(&preview->pattern, preview->first_line, i) != index)
            continue;
        series->x[point] = (double)i;
        series->y[point++] = preview->samples[i];
    }
}

static AfePlot *plot_samples(const AfePreview *preview)
{
    const AfeFileInfo *info = preview->info;
    AfePlot *plot = afe_plot_new(info->pixels ? _("First line") : _("First samples"),
                                 info->pixels ? _("Pixel") : _("Sample"), NULL, _("Code"), NULL);
    for (guint i = 0; i < (info->chip ? info->chip->n_channels : 1); i++)
        add_channel(plot, preview, i);
    return plot;
}

/* Where the series has risen through its middle so many times, or else its end. */
static double end_of_cycles(const AfeSeries *series, double *span)
{
    double low = INFINITY, high = -INFINITY;
    for (gsize i = 0; i < series->length; i++) {
        low = MIN(low, series->y[i]);
        high = MAX(high, series->y[i]);
    }
    *span = high - low;
    gsize i = 0;
    gboolean below = FALSE;
    for (guint cycles = 0; i + 1 < series->length && cycles < CYCLES_IN_VIEW; i++) {
        gboolean above = series->y[i] > low + 0.6 * *span;
        cycles += below && above;
        below = !above && (below || series->y[i] < low + 0.4 * *span);
    }
    return series->x[i];
}

/* Thousands of cycles would be drawn as a solid block. */
static void zoom_to_cycles(AfePreviewView *self, const AfePlot *plot)
{
    double widest = 0, end = 0;
    for (guint i = 0; i < plot->series->len; i++) {
        double span = 0, last = end_of_cycles(plot->series->pdata[i], &span);
        end = span > widest ? last : end;
        widest = MAX(widest, span);
    }
    if (end > 0)
        afe_plot_view_set_x_range(self->plot, (AfeAxisRange){0, end});
}

static void show_plot(AfePreviewView *self, const AfePreview *preview, AfeSignalShape shape)
{
    g_autoptr(AfePlot) plot = preview->samples ? plot_samples(preview) : plot_histogram(preview);
    plot->simulated = preview->info->simulated;
    afe_plot_view_set_plot(self->plot, plot);
    if (preview->samples && afe_suggest_test(shape) != AFE_ANALYZE_NOISE &&
        shape != AFE_SHAPE_IMAGE_SERIES)
        zoom_to_cycles(self, plot);
}

/* `advice` is as "bits=12 justify=left". */
static GtkWidget *new_advice(const char *advice)
{
    g_auto(GStrv) pairs = g_strsplit_set(advice, "= ", -1);
    g_autofree char *first = afe_wording_answer(pairs[0], pairs[1], NULL);
    g_autofree char *label = g_strconcat(first, pairs[2] ? ", …" : "", NULL);
    GtkWidget *button = afe_answer_button_new(label, (const char *const *)pairs);
    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    return button;
}

static void add_warning(AfePreviewView *self, const char *warning)
{
    g_autofree char *words = afe_wording_text(warning);
    g_autofree char *text = g_strconcat("⚠ ", words, NULL);
    GtkBox *row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    gtk_widget_add_css_class(GTK_WIDGET(row), "caution");
    gtk_box_append(row, g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, "hexpand", TRUE,
                                     "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL));
    g_auto(GStrv) advice = afe_wording_advice(warning);
    for (GStrv each = advice; *each; each++)
        gtk_box_append(row, new_advice(*each));
    gtk_box_append(self->warnings, GTK_WIDGET(row));
}

AfeQuestionView *afe_preview_view_get_question(AfePreviewView *self)
{
    return self->question;
}

void afe_preview_view_show(AfePreviewView *self, const AfeGuess *guess)
{
    const AfePreview *preview = guess ? guess->preview : NULL;
    afe_box_remove_all(self->warnings);
    gtk_widget_set_visible(GTK_WIDGET(self->warnings), FALSE);
    afe_grid_remove_all(self->facts);
    afe_grid_remove_all(self->table);
    gtk_widget_set_visible(self->table_frame, preview && preview->info->columns->len > 0);
    const AfeWriteLog *log = preview ? preview->info->writes : NULL;
    gtk_widget_set_visible(GTK_WIDGET(self->writes), log && log->n_writes > 0);
    afe_grid_view_set_grid(self->writes, log ? afe_grid_writes(log, MAX_WRITES) : NULL);
    afe_plot_view_set_plot(self->plot, NULL);
    if (!preview)
        return;

    /* One question at a time: what a guess is warned of can wait until it is settled. */
    const GPtrArray *warnings = preview->info->warnings;
    for (guint i = 0; !guess->question && i < warnings->len; i++) {
        add_warning(self, warnings->pdata[i]);
        gtk_widget_set_visible(GTK_WIDGET(self->warnings), TRUE);
    }
    afe_facts_fill(self->facts, preview->facts, 2);
    show_table(self, preview->info);
    if (preview->histogram)
        show_plot(self, preview, guess->shape);
}

static void afe_preview_view_class_init(AfePreviewViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    afe_types_ensure(AFE_TYPE_GRID_VIEW, AFE_TYPE_PLOT_VIEW, AFE_TYPE_QUESTION_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("preview-view.ui"));
    afe_class_bind_children(widget_class, AfePreviewView, question, warnings, facts, table_frame,
                            table, writes, plot);
}

static void afe_preview_view_init(AfePreviewView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_grid_view_set_name(self->writes, _("Register writes"));
}
